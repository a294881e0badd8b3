/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the policies that pair or group pages share. A failed page becomes a candidate, and
 * its data waits on a reserve page, which is any free one. Compatible candidates form a group
 * at once, and the data comes back. A group that meets a fault it cannot bear is disbanded.
 *
 * Invariants: every candidate is pending or in the pool of its tier. Every holder without a
 * tenant is a vacancy, unless its group is broken. A broken group has one pending member.
 * Settling ends, since a group is sound when formed and only a newly found fault breaks it.
 *
 * Locking: a read or a write in place takes its group's lock and no other. A request that
 * meets a failure pushes the page on @pending, and returns -EAGAIN. All else, settling the
 * pending pages included, needs the disk exclusive.
 */
#ifndef PCM_RETIRE_GROUPS_GROUPING_STATE_H
#define PCM_RETIRE_GROUPS_GROUPING_STATE_H

#include "core/retire/groups/lookup.h"
#include "core/retire/groups/page_group.h"

#define PCM_MAX_TIERS 3

enum pcm_matcher {
	PCM_MATCH_RANDOM,
	PCM_MATCH_FIRST_FIT,
	PCM_MATCH_IDEAL,
	PCM_MATCH_NEVER, /* somebody else forms the groups */
};

/* Members, in no order. */
struct pcm_page_set {
	struct pcm_table pages; /* of u32 */
	u32 count;
};

/* A slot whose data a regrouping has put in controller RAM for the moment. */
struct pcm_displaced {
	u32 next;
	bool listed;
};

/* Starts the policy's private state. */
struct pcm_grouping {
	/* Set before pcm_grouping_init(), as is lookup.entries. */
	struct pcm_group_shape
		tiers[PCM_MAX_TIERS]; /* by rising limit; past the last, a page retires */
	u32 tier_count;
	u64 matcher, trials, fallback;
	u64 buffer_size; /* for parity, in bytes */
	u64 spill; /* the buffer only caches the parity */

	u64 buffer_pages; /* this chip's share of the buffer */
	atomic_long_t parity_loads; /* pages brought into it, under @spill */
	struct pcm_policy *policy;
	struct pcm_group_table groups;
	struct pcm_lookup lookup;
	struct pcm_page_set candidates[PCM_MAX_TIERS], vacancies;
	struct pcm_table displaced; /* of struct pcm_displaced, by slot */
	u32 pending, first_displaced; /* the tops of two stacks */
	bool stalled; /* a candidate has been turned away by a full buffer */
	u64 random;
	size_t buffer;
};

static inline bool pcm_page_is_grouped(const struct pcm_policy *policy, u32 page)
{
	return pcm_page_state(policy, page) == PCM_PAGE_GROUPED;
}

/* Pending pages may yet make room, so a disk is not called worn out before they are settled. */
static inline bool pcm_grouping_may_have_room(const struct pcm_grouping *grouping)
{
	return READ_ONCE(grouping->vacancies.count) || READ_ONCE(grouping->pending) != PCM_NONE;
}

#endif
