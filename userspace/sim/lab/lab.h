/* SPDX-License-Identifier: GPL-2.0 */
/*
 * One run under a policy that hears corrected errors, on a disk in this process: the modelled
 * clock, the program if there is one, and the score. It is used by one thread.
 */
#ifndef PCM_SIM_LAB_H
#define PCM_SIM_LAB_H

#include "sim/lab/score.h"
#include "sim/lab/steward.h"

struct lab;

/* What drives the disk. */
struct lab_engine {
	double (*host_bytes)(const struct lab *lab);
	/* For real, even writes: the host does without a logical page that has no place. */
	void (*give_up_data)(struct lab *lab, u32 page);

	/* The rest are for fast-forward, whose disk holds no data, and is locked throughout. */

	/* Whether the data on a page, if it has any, could go elsewhere. */
	bool (*has_room)(const struct lab *lab, u32 page);
	bool (*holds_data)(const struct lab *lab, u32 page);
	/* Moves that data to @target, or to any page for PCM_NONE. Returns whether it could. */
	bool (*migrate)(struct lab *lab, u32 page, u32 target);
	/* Follows the policy, which has just acted on @page. */
	void (*settle)(struct lab *lab, u32 page);
	/* The share of its life that a page in service has left, or NaN. */
	double (*life_left)(const struct lab *lab, u32 page);
};

struct lab {
	struct pcm_device *dev;
	const struct agency *agency; /* may be NULL */
	double rate; /* of the host, in bytes a second; 0 for as fast as the chip can take them */
	bool even_writes;
	bool keeps_disk_time; /* as a live disk does, with no regard to @rate */

	const struct lab_engine *engine;
	void *context; /* the engine's */
	struct pcm_io *io; /* under fast-forward */

	struct steward steward;
	pcm_notify_fn *notify; /* the disk's own, which the lab stands in front of */
	void *notify_context;
	struct sacrifice *sacrifices;
	u32 sacrifice_count;
	long early_before; /* pages that a snapshot brought retired early */
	u64 migrations;
	bool clock_stopped; /* at its limit, under a policy that may have looked at it */
};

static inline bool lab_is_needed(const struct pcm_device *dev, const struct agency *agency)
{
	return agency || dev->policy.ops->corrected;
}

/* For a lab whose members up to @engine are set. @io is NULL for real writes. */
void lab_open(struct lab *lab, const struct lab_engine *engine, void *context, struct pcm_io *io);
/* Ends the program, and adds the early retirements to a @score that has the losses. */
void lab_close(struct lab *lab, struct score *score, double host_bytes);

/* Lets the program answer what has happened. Real writes need it after each request. */
static inline void lab_deliver(struct lab *lab)
{
	if (lab->steward.count)
		steward_deliver(&lab->steward);
}

/* Under fast-forward: stamps an error, has it acted on, and returns the patience with it. */
u64 lab_report(struct lab *lab, struct pcm_corrected *error);

#endif
