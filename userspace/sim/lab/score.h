/* SPDX-License-Identifier: GPL-2.0 */
/* How well a page policy did in one run; see Documentation/reference/policies/score.rst. */
#ifndef PCM_SIM_SCORE_H
#define PCM_SIM_SCORE_H

#include "core/disk/device.h"

#define SCORE_STEPS 50

struct score {
	double pages_retired_early, pages_retired_late;
	double uncorrectable_writes, uncorrectable_avoided;
	double capacity_given_up, bytes_moved;
	/* The share of all pages that have been retired early, at even steps from start to end. */
	double given_up_curve[SCORE_STEPS + 1];
};

/* A page that was retired early. */
struct sacrifice {
	u32 page;
	double bytes; /* that the host had written */
	double life_left; /* the share of its life; NaN until it is known */
};

/* For a run that took @lost pages out of normal service, and in which @failed_writes failed. */
void score_losses(struct score *score, double lost, double failed_writes);

/* Turns some of those losses into early ones. The run ended after @bytes. */
void score_sacrifices(struct score *score, const struct sacrifice *sacrifices, u32 count, u32 pages,
		      double bytes);

/*
 * Finds the life left in those pages that lack it, by wearing out the same pages of a twin chip:
 * as they have been worn, or @evenly. It stays NaN if the scheme has no forecast.
 */
void score_find_life_left(const struct pcm_device *dev, struct sacrifice *sacrifices, u32 count,
			  bool evenly);

#endif
