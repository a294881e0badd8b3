/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Fast-forward under a page policy. Time is counted in writes to each page in service.
 *
 * A page under its scheme ages alone, from fault to fault. Grouped pages depend on each
 * other, so they age together in short steps. Candidates and retired pages take no writes.
 * Locking: every call that is given a pcm_io needs the disk exclusive, except that several threads
 * may be in pcm_age_page_apart() for the one that has it so.
 */
#ifndef PCM_RETIRE_AGEING_H
#define PCM_RETIRE_AGEING_H

#include "core/encode/traffic.h"
#include "core/retire/retire.h"

/*
 * Under a remapper, pages compete for spare cells. A jump should then be no more than this part
 * of the page's age, or its calm if that is longer, so that their claims come in order.
 */
#define PCM_TURNS_PER_AGE 32

/* A grouped page's writes are owed until they could make a cell fail. */
struct pcm_page_clock {
	s64 owed;
	u64 safe;
};

struct pcm_ageing {
	struct pcm_policy *policy;
	struct pcm_fast_forward ff;
	struct pcm_page_clock *clocks; /* by page; NULL if the policy forms no groups */
	u64 step; /* for grouped pages */
};

int pcm_ageing_init(struct pcm_ageing *ageing, struct pcm_policy *policy, struct pcm_io *io,
		    u32 share);
/* The same for pcm_page_jump() alone, which is told of the traffic. */
int pcm_ageing_init_for_jumps(struct pcm_ageing *ageing, struct pcm_policy *policy);
/* A workspace for one more thread. */
int pcm_ageing_copy(struct pcm_ageing *copy, const struct pcm_ageing *ageing);
void pcm_ageing_exit(struct pcm_ageing *ageing);

static inline bool pcm_policy_forms_groups(const struct pcm_policy *policy)
{
	return policy->ops->exercise;
}

/* Gives a page to the policy, unless it has it already. The page's data finds another place. */
void pcm_page_give_up(struct pcm_policy *policy, struct pcm_io *io, u32 page);

/* Ages a page that is under its scheme, if it is, and keeps all data. */
void pcm_age_page(struct pcm_ageing *ageing, struct pcm_io *io, u32 page, u64 writes);

/* What pcm_age_page_apart() leaves to be done. It starts as zeros. */
struct pcm_aged_page {
	bool given_up;
	u32 slot;
	u64 *data; /* the slot's, if that is not back in the cells */
};

/* Whether a page's jump, and putting its data back, concern no other page and no listener. */
bool pcm_pages_age_apart(const struct pcm_ageing *ageing);
/* If so, these two do what pcm_age_page() does. The second takes a run of pages. */
void pcm_age_page_apart(struct pcm_ageing *ageing, struct pcm_io *io, u32 page, u64 writes,
			struct pcm_aged_page *aged);
void pcm_age_pages_finish(struct pcm_ageing *ageing, struct pcm_io *io, u32 first, u32 count,
			  const struct pcm_aged_page *aged);

/* Ages a page by a jump that the caller can see. The page must be under its scheme. */
void pcm_page_jump_evenly(struct pcm_ageing *ageing, struct pcm_io *io, u32 page,
			  struct pcm_jump *jump);

/* Ages a page in any state under a workload's @use, and keeps all data. NULL only describes it. */
void pcm_page_jump(struct pcm_ageing *ageing, struct pcm_io *io, u32 page,
		   const struct pcm_page_use *use, struct pcm_jump *jump);

/* Adds @writes to what a grouped page owes. Returns whether pcm_age_grouped() is due. */
bool pcm_group_clock_tick(struct pcm_ageing *ageing, u32 page, u64 writes);
/* Applies the writes that a page owes, and has the policy meet the new faults. */
void pcm_age_grouped(struct pcm_ageing *ageing, struct pcm_io *io, u32 page);

#endif
