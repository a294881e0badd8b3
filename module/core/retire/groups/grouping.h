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
#ifndef PCM_RETIRE_GROUPS_GROUPING_H
#define PCM_RETIRE_GROUPS_GROUPING_H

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

/* Entries for a policy's options. */

#define PCM_OPTION_MATCHER                                                                   \
	{                                                                                    \
		.key = "matcher", .preset = "random", .type = &pcm_type_word,                \
		.help = "How partners are found; ideal, for fast-forward only, always does", \
		.offset = offsetof(struct pcm_grouping, matcher),                            \
		.words = PCM_WORDS("random", "first-fit", "ideal"),                          \
	}

#define PCM_OPTION_TRIALS                                                                 \
	{                                                                                 \
		.key = "trials", .preset = "100", .type = &pcm_type_count,                \
		.help = "Random groups to try for a new candidate",                       \
		.offset = offsetof(struct pcm_grouping, trials), .min = 1, .max = 100000, \
	}

#define PCM_OPTION_BUFFER                                                                  \
	{                                                                                  \
		.key = "buffer", .preset = "16M", .type = &pcm_type_size,                  \
		.help = "Controller RAM for parity",                                       \
		.offset = offsetof(struct pcm_grouping, buffer_size), .max = PCM_MAX_SIZE, \
	}

/* The policy's operations (grouping*.c). */

int pcm_grouping_init(struct pcm_policy *policy, struct pcm_text *err);
void pcm_grouping_exit(struct pcm_policy *policy);
int pcm_grouping_read(struct pcm_policy *policy, struct pcm_io *io, u32 slot, u64 *data);
int pcm_grouping_write(struct pcm_policy *policy, struct pcm_io *io, u32 slot,
		       const struct pcm_write *write);
int pcm_grouping_release(struct pcm_policy *policy, struct pcm_io *io, u32 slot);
void pcm_grouping_disturb(struct pcm_policy *policy, struct pcm_io *io, u32 page,
			  pcm_disturb_fn *change, void *context);
bool pcm_grouping_has_room(const struct pcm_policy *policy);
u32 pcm_grouping_partners(const struct pcm_policy *policy, u32 page, u32 *pages);
int pcm_grouping_check(struct pcm_policy *policy, struct pcm_io *io, struct pcm_text *err);
void pcm_grouping_stream(struct pcm_policy *policy, struct pcm_stream *stream);
void pcm_grouping_give_up(struct pcm_policy *policy, struct pcm_io *io, u32 page);
void pcm_grouping_exercise(struct pcm_policy *policy, struct pcm_io *io, u32 page);

/* clang-format off */
#define PCM_GROUPING_OPS				\
	.passes_through = true,			\
	.exit = pcm_grouping_exit,		\
	.read = pcm_grouping_read,		\
	.write = pcm_grouping_write,		\
	.release = pcm_grouping_release,		\
	.disturb = pcm_grouping_disturb,		\
	.has_room = pcm_grouping_has_room,	\
	.partners = pcm_grouping_partners,	\
	.check = pcm_grouping_check,		\
	.stream = pcm_grouping_stream,		\
	.give_up = pcm_grouping_give_up,		\
	.exercise = pcm_grouping_exercise
/* clang-format on */

static inline bool pcm_page_is_grouped(const struct pcm_policy *policy, u32 page)
{
	return pcm_page_state(policy, page) == PCM_PAGE_GROUPED;
}

/* Placing data (grouping.c). */

/* Makes a new candidate, or a member of a broken group, pending. */
void pcm_grouping_push(struct pcm_grouping *grouping, u32 page);
/* One try. Returns 0, -ENOSPC, or -EAGAIN if there is something to settle first. */
int pcm_grouping_try_write(struct pcm_grouping *grouping, struct pcm_io *io, u32 slot,
			   const struct pcm_write *write);
/*
 * Moves a slot's data to a vacancy, or to a page taken from the pool. Returns false if that
 * page failed, and is pending; the data then stays where it was.
 */
bool pcm_grouping_move(struct pcm_grouping *grouping, struct pcm_io *io, u32 slot, u32 page);

/* Forming and disbanding groups (regroup.c). */

/* Deals with all pending pages. @busy is a slot that the caller is about to write, or PCM_NONE. */
void pcm_grouping_settle(struct pcm_grouping *grouping, struct pcm_io *io, u32 busy);
/* Holds the data of an unplaced slot until settling finds it a place. */
void pcm_grouping_displace(struct pcm_grouping *grouping, struct pcm_io *io, u32 slot,
			   const u64 *data);
/* The caller settles after either of these. */
void pcm_grouping_form(struct pcm_grouping *grouping, struct pcm_io *io,
		       const struct pcm_group_shape *shape, const u32 *pages, u32 busy);
void pcm_grouping_disband(struct pcm_grouping *grouping, struct pcm_io *io,
			  struct pcm_page_group *group, u32 busy);

/* The candidates (match.c). */

static inline u32 pcm_set_at(const struct pcm_page_set *set, u32 position)
{
	return *(u32 *)pcm_table_peek(&set->pages, position);
}

void pcm_set_add(struct pcm_grouping *grouping, struct pcm_io *io, struct pcm_page_set *set,
		 u32 page);
void pcm_set_remove(struct pcm_grouping *grouping, struct pcm_page_set *set, u32 page);

/* The first tier that the page's faults allow, or @tier_count if there is none. */
u32 pcm_tier_of(const struct pcm_grouping *grouping, u32 page);
void pcm_candidate_remove(struct pcm_grouping *grouping, u32 page);
/* The candidates of tiers 0 to @tier, as one list. */
u32 pcm_candidate_count(const struct pcm_grouping *grouping, u32 tier);
u32 pcm_candidate_at(const struct pcm_grouping *grouping, u32 index);

bool pcm_parity_fits(const struct pcm_grouping *grouping, u32 parities);
/* Fills @pages with partners for the candidate in @pages[0]. Returns their shape, or NULL. */
const struct pcm_group_shape *pcm_match(struct pcm_grouping *grouping, struct pcm_io *io,
					u32 *pages);

#endif
