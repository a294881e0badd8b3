/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Partition and invert, the frame of SAFER and Aegis: a line's cells are split into groups,
 * and a group is stored inverted if that makes its stuck cells read right.
 *
 * The metadata names the partition, and then the inverted groups. Any contents decode.
 * A write plans around the faults that it knows, and plans again when verification finds
 * more. Without a fail cache it knows none at first, so it goes out plain.
 * Invariant: a plan agrees with every known fault, in the pattern and in the metadata.
 */
#ifndef PCM_RECOVER_PARTITION_PARTITION_H
#define PCM_RECOVER_PARTITION_PARTITION_H

#include "core/recover/fail_cache.h"

/* The first member of the scheme's state. */
struct pcm_cell_groups {
	const struct pcm_partition_ops *ops;
	struct pcm_fail_cache cache;
	u32 count;
	u32 partition_bits; /* the first of the metadata */
	bool may_share; /* one inversion may serve several faults */

	/* Set by pcm_partition_init(). */
	u32 bits, words; /* of a pattern */
	u32 set_words, meta_words;
	size_t buffers;

	/* Set by pcm_partition_forecast_reserve(). */
	size_t forecast_scratch, failure_scratch;
};

struct pcm_plan {
	const struct pcm_cell_groups *groups;
	struct pcm_known known;
	const u64 *pattern;
	u64 *meta;
	u64 *wrong, *right; /* the groups with a fault that reads so, if left plain */
};

/**
 * struct pcm_partition_ops - how a scheme splits a line's cells into groups
 * @group_of: Returns the group of a cell under a partition.
 * @invert: Inverts the groups in ``set``. It may spoil the bits that pad the last word.
 * @choose: Offers partitions to pcm_plan_try() until one fits. Returns whether one did.
 * @store_set: Optional. Records the inverted groups in the plan's metadata, if not by one
 *	flag each. Returns whether they fit.
 * @load_set: Reads back what @store_set recorded. Required with it.
 *
 * Reads, writes and forecasts call them, and own the page. None may touch a cell.
 */
struct pcm_partition_ops {
	u32 (*group_of)(const struct pcm_cell_groups *groups, u64 partition, u32 cell);
	void (*invert)(const struct pcm_cell_groups *groups, u64 partition, const u64 *set,
		       u64 *cells);
	bool (*choose)(struct pcm_plan *plan);
	bool (*store_set)(struct pcm_plan *plan);
	void (*load_set)(const struct pcm_cell_groups *groups, const u64 *meta, u64 *set);
};

/* Needs the first part of @groups filled in, and scheme->meta_bits. */
int pcm_partition_init(struct pcm_cell_groups *groups, struct pcm_scheme *scheme,
		       struct pcm_text *err);

/* These three are pcm_scheme_ops. */
void pcm_partition_exit(struct pcm_scheme *scheme);
int pcm_partition_read(const struct pcm_line *line, u64 *pattern);
int pcm_partition_write(const struct pcm_line *line, const u64 *pattern);

/* The rest of a write without a cache, whose plain try found the @misread cells, if any. */
int pcm_partition_resume(const struct pcm_line *line, const u64 *pattern, const u64 *misread);

/* Where the record of the inverted groups starts. */
static inline u32 pcm_partition_set_at(const struct pcm_cell_groups *groups)
{
	return groups->partition_bits;
}

static inline u64 pcm_partition_in(const struct pcm_cell_groups *groups, const u64 *meta)
{
	return meta[0] & pcm_mask(groups->partition_bits);
}

/* Whether the metadata's known faults let a field take @value. */
static inline bool pcm_plan_allows(const struct pcm_plan *plan, u32 at, u32 width, u64 value)
{
	const struct pcm_known *known = &plan->known;

	return !known->meta_faults || (value & pcm_field(known->meta_stuck, at, width)) ==
					      pcm_field(known->meta_value, at, width);
}

static inline bool pcm_plan_allows_partition(const struct pcm_plan *plan, u64 partition)
{
	return (partition & pcm_partition_in(plan->groups, plan->known.meta_stuck)) ==
	       pcm_partition_in(plan->groups, plan->known.meta_value);
}

/* Starts from the line's present metadata. The caller fills in ->known. */
void pcm_plan_init(struct pcm_plan *plan, const struct pcm_line *line, const u64 *pattern);
/* If @partition hides every known fault, puts it and its inverted groups in ->meta. */
bool pcm_plan_try(struct pcm_plan *plan, u64 partition);
/* Chooses the metadata, and returns the cells to go with it; or NULL if nothing fits. */
const u64 *pcm_plan_cells(struct pcm_plan *plan);

void pcm_partition_invert(const struct pcm_cell_groups *groups, u64 partition, const u64 *set,
			  u64 *cells);

/* Takes the lowest of the bits @left in word @word of @mask, moving on to later words. */
static inline bool pcm_take_cell(u32 *cell, const u64 *mask, u32 words, u64 *word, u64 *left)
{
	while (!*left) {
		if (++*word >= words)
			return false;
		*left = mask[*word];
	}
	*cell = *word * 64 + __ffs64(*left);
	*left &= *left - 1;
	return true;
}

/* Visits the set bits of a string, lowest first. */
#define pcm_for_each_cell(cell, mask, words)             \
	for (u64 cell##_word = U64_MAX, cell##_left = 0; \
	     pcm_take_cell(&(cell), mask, words, &cell##_word, &cell##_left);)

#endif
