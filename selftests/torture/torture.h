/* SPDX-License-Identifier: GPL-2.0 */
/* One lifetime of one disk, drawn from a seed. Whatever goes wrong aborts. */
#ifndef PCM_SELFTESTS_TORTURE_TORTURE_H
#define PCM_SELFTESTS_TORTURE_TORTURE_H

#include "core/shadow.h"

#define MOST_WORKERS 4

struct plan {
	char settings[PCM_CONFIG_SIZE];
	u32 workers;
	bool threaded; /* otherwise the workers take turns, and the seed fixes their order */
	u32 longest; /* request, in sectors */
	u32 operations; /* roughly how many the disk should last */
};

struct worker {
	const struct plan *plan;
	struct shadow shadow;
	u64 operations;
	u32 starved_for; /* operations during which allocations fail at random */
	bool jumped;
};

/* Draws settings until the core accepts them. */
struct pcm_device *draw_disk(struct plan *plan, u64 *random, u32 longest_life);

void do_operation(struct worker *worker);
/* Through a snapshot. */
struct pcm_device *copy_disk(struct pcm_device *dev);

/* Does some operations, whose wear must all be found in the cells. The others must be idle. */
void audit_wear(struct worker *worker);

/* Returns the number of operations. */
u64 live_one_life(u64 seed, u32 longest_life, bool verbose);

#endif
