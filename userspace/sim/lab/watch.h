/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The corrected errors of one page under fast-forward. Its life is tried out ahead, which lists
 * the faults that will be found, and each is reported when the page has come that far.
 *
 * How far a page has come is its wear, in any unit that the engine likes.
 */
#ifndef PCM_SIM_WATCH_H
#define PCM_SIM_WATCH_H

#include "core/recover/fast_forward.h"
#include "sim/lab/lab.h"

struct sighting {
	double wear;
	float error_chance; /* of each write, from then on */
	u32 page_faults, line_faults;
	u16 line;
	s16 margin;
};

/* Starts as zeros. */
struct watch {
	struct sighting *sightings;
	u32 count, next;
	bool is_cut; /* more will follow the last */

	struct sighting last; /* that was reported */
	double writes; /* of the page, at the last report */
	double reminder; /* the wear at which the policy wants the repeats; 0 if it does not */
};

/* Lists the faults that a jump finds in a watch, until watch_stop_listing(). */
struct watch_lister {
	struct watch *watch;
	struct pcm_fast_forward *ff;
	double wear, wear_each; /* of a sighting is the first, plus the second for each write */
	u32 most; /* to list at once */
};

void watch_start_listing(struct watch_lister *lister);
void watch_stop_listing(struct watch_lister *lister);
void watch_free(struct watch *watch);

/* The wear at which the next report is due, or infinity. */
double watch_due(const struct watch *watch);

/* Makes that report. The page has had @writes, and each now adds @wear_each. */
void watch_report(struct watch *watch, struct lab *lab, u32 page, double wear, double writes,
		  double wear_each);

#endif
