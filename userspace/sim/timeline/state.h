/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The timeline's own state. Time is the host's writes so far, each to one page. A page's dose is
 * the flips of its busiest bit, summed over whatever it has held: a measure of how soon to look
 * at it again, and never of when it fails.
 *
 * The chip holds no data of the workload's. The timeline keeps its own map of where that would
 * be, by the policies' rules, and the chip's policy decides what becomes of a failed page.
 */
#ifndef PCM_SIM_TIMELINE_STATE_H
#define PCM_SIM_TIMELINE_STATE_H

#include <math.h>

#include "sim/lab/watch.h"
#include "sim/life.h"
#include "sim/timeline/chip.h"
#include "sim/timeline/mix.h"
#include "sim/timeline/queue.h"

/* What a page's writes look like: one of these, or the number of a resident. */
#define SOURCE_EVEN (PCM_NONE - 1) /* whole pages of random data */
#define SOURCE_SPREAD (PCM_NONE - 2)
#define SOURCE_SEVERAL (PCM_NONE - 3)

/* A logical page that is followed from one physical page to the next. */
struct resident {
	const struct profile_page *page;
	double rate; /* its share of the host's writes */
	float dose; /* of one write */
	float losses; /* physical pages that it has worn out */
	u64 next_step; /* of the leveller, that may move it */
	float bytes; /* that one write sends to the medium */
	u32 source; /* its own number, SOURCE_EVEN or SOURCE_SPREAD */
	u32 slot;
	u32 place; /* PCM_NONE while its writes are part of the spread */
	u32 next; /* on the same place */
};

/*
 * Writes that fall evenly on many pages: those of a leveller's moves and of the pages that it
 * moves too often to matter singly, or those of discarded data that has no page of its own.
 */
struct spread {
	struct mix mix;
	struct use_buffer use; /* of @mix, on a page under its scheme */
	u32 source; /* SOURCE_SPREAD or SOURCE_EVEN */
	double dose, bytes; /* of one write */
	double rate; /* all of it, in writes for each of the host's */
	double rate_each; /* as last shared out among the members */
	double losses;
	u32 *members, count;
};

enum role {
	ROLE_FREE, /* in normal service */
	ROLE_HOLDER, /* in a group, with a slot or without */
	ROLE_MIRROR,
	ROLE_OUT
};

struct debt {
	u32 source;
	double writes;
};

/* A physical page. */
struct place {
	double since; /* its debts are complete up to this time */
	double dose, writes;
	double life_dose; /* of a foreseen page, as last tried out */
	double due_dose; /* at which to look at it again */
	double failure_dose; /* at which a write first fails, if the policy bears that */
	float slack; /* dose that it may take unseen, if its writes change */
	/* Wear that the chip has not been given. For a foreseen page that is all it has had. */
	struct debt *debts;
	u32 debt_count;
	float odd_writes; /* the part of a write that was left over */

	u32 slot, evicted; /* the one that it has, and the one that it last lost; or PCM_NONE */
	u32 residents; /* the first */
	u32 mirror;
	u32 member; /* its position in the spread, or PCM_NONE */
	u32 assumed; /* the source that @due_dose was worked out for */
	u8 role;
	bool listed; /* among the changes that are being followed */
	bool unseen; /* is due for a look at once */
	bool dying; /* fails at @due_dose */
	bool failing; /* has passed @failure_dose */
};

/* For one thread. */
struct workspace {
	struct mix mix;
	struct use_buffer use;
	struct pcm_io io;
	struct pcm_ageing ageing;
};

struct timeline {
	struct chip *chip;
	struct pcm_device *model;
	const struct sim_options *options;
	const struct profile *profile;
	struct sim_result *result;
	struct encoder_curve curve;
	struct workspace *workspace;
	int error;

	double now;
	double medium_bytes;
	bool levelled;
	/* Pages affect each other only by failing, so each one's life can be tried out ahead. */
	bool foresees;
	bool worn_out, stopped;

	struct resident *residents;
	u32 resident_count;
	struct spread spread;
	struct queue moves; /* of the residents, under a leveller */
	u64 steps; /* that the leveller has taken */
	bool pinned; /* the hottest page has been taken out of the spread */

	struct place *places;
	u32 place_count;
	struct queue looks;
	struct watch *watches; /* by place, if the chip has a lab */
	void (*note_capacity)(struct timeline *t); /* for after a policy's order */
	u32 failing;

	struct pcm_pool pool;
	u32 *place_of; /* by slot */
	u32 *resident_of; /* by slot, with no leveller */
	u64 *floating; /* slots that hold data only some of the time */
	u32 *vacancies, vacancy_count;
	u32 *homeless, homeless_count;
	u32 bound, needed; /* slots that have a page, and that must */
};

#define for_each_resident(resident, t, place)                                          \
	for (struct resident *resident = resident_at(t, (place)->residents); resident; \
	     resident = resident_at(t, resident->next))

static inline struct place new_place(enum role role, double now)
{
	return (struct place){ .since = now,
			       .failure_dose = INFINITY,
			       .slot = PCM_NONE,
			       .evicted = PCM_NONE,
			       .residents = PCM_NONE,
			       .mirror = PCM_NONE,
			       .member = PCM_NONE,
			       .assumed = PCM_NONE,
			       .role = role,
			       .unseen = true };
}

static inline struct resident *resident_at(const struct timeline *t, u32 number)
{
	return number == PCM_NONE ? NULL : &t->residents[number];
}

static inline double bytes_per_write(const struct timeline *t)
{
	return (double)t->profile->bytes / t->profile->writes;
}

/* At which the policy is next to hear of the page. */
static inline double report_dose(const struct timeline *t, u32 page)
{
	return t->watches ? watch_due(&t->watches[page]) : INFINITY;
}

#endif
