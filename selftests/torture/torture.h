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
	bool listens; /* for corrected errors */
	u32 longest; /* request, in sectors */
	u32 operations; /* roughly how many the disk should last */
};

struct tally {
	u64 operations;
	u64 scribbled; /* requests whose buffer changed after the disk had begun on it */
	u64 recorded, refused;
};

struct worker {
	const struct plan *plan;
	struct shadow shadow;
	struct tally tally;
	u32 starved_for; /* operations during which allocations fail at random */
	bool jumped;
};

/* Draws settings until the core accepts them. */
struct pcm_device *draw_disk(struct plan *plan, u64 *random, u32 longest_life);

void do_operation(struct worker *worker);
/* An operation that is a read, write, zeroing or discard. */
void do_io(struct worker *worker);
/* Through a snapshot. */
struct pcm_device *copy_disk(struct pcm_device *dev);

/* Takes SIGSEGV over, and passes real crashes on to the handler that it found. */
void scribble_init(void);
/* A read or write whose buffer changes in flight. */
void scribble(struct worker *worker);

void record_some_io(struct worker *worker);
void listen_to(struct pcm_device *dev);
u64 corrected_errors_heard(void);

/* Does some operations, whose wear must all be found in the cells. The others must be idle. */
void audit_wear(struct worker *worker);

/* Adds to @total. */
void live_one_life(u64 seed, u32 longest_life, bool verbose, struct tally *total);

#endif
