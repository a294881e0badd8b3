/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The Aegis partition (Fan et al., MICRO 2013, section 2.1), which its variants share.
 *
 * Cell a * B + b is the point (a, b) of an A by B grid, and a group is a line of slope k:
 * the points with equal (b - a * k) mod B. B is prime, so two cells share a group under at
 * most one slope. The partition in the metadata is the slope counter.
 */
#ifndef PCM_RECOVER_PARTITION_AEGIS_GRID_H
#define PCM_RECOVER_PARTITION_AEGIS_GRID_H

#include "core/recover/coop.h"
#include "core/recover/partition/partition_forecast.h"

#define PCM_AEGIS_MAX_SIDE 1021
#define PCM_AEGIS_RECIPROCAL_SHIFT 40

struct pcm_aegis {
	struct pcm_cell_groups groups;
	struct pcm_list grid;
	u64 slopes;
	u64 reciprocal; /* of B */
	u64 *members; /* of each group at each slope, as masks, if B is at most 64 */
	size_t retries; /* plain aegis only */
	u64 pointers; /* aegis-rw-p only */
	struct pcm_coop coop; /* aegis only */
	size_t coop_buffers;
};

#define PCM_AEGIS_GRID                                                                          \
	{                                                                                       \
		.key = "AxB", .help = "The grid: B groups of A cells, with B prime and A <= B", \
		.type = &pcm_type_list, .offset = offsetof(struct pcm_aegis, grid), .min = 1,   \
		.max = PCM_AEGIS_MAX_SIDE, .separator = 'x', .min_items = 2, .max_items = 2,    \
	}

#define PCM_AEGIS_SLOPES                                                                           \
	{                                                                                          \
		.key = "slopes", .help = "Slopes in use; fewer need a shorter counter",            \
		.preset = "all", .type = &pcm_type_count,                                          \
		.offset = offsetof(struct pcm_aegis, slopes), .min = 1, .max = PCM_AEGIS_MAX_SIDE, \
		.words = PCM_WORDS("all"),                                                         \
	}

#define PCM_AEGIS_CACHE PCM_FAIL_CACHE_OPTION(struct pcm_aegis, groups.cache, "ideal")

static inline const struct pcm_aegis *pcm_aegis_of(const struct pcm_cell_groups *groups)
{
	return container_of(groups, const struct pcm_aegis, groups);
}

/* A stuck cell can push the counter past the last slope, where it wraps. */
static inline u32 pcm_aegis_slope(const struct pcm_aegis *aegis, u64 counter)
{
	return counter < aegis->slopes ? counter : counter - aegis->slopes;
}

static __always_inline u32 pcm_aegis_group(const struct pcm_aegis *aegis, u32 slope, u32 cell)
{
	u32 side = aegis->groups.count,
	    column = cell * aegis->reciprocal >> PCM_AEGIS_RECIPROCAL_SHIFT;
	u32 anchor = cell + column * (side - slope);

	return anchor - (anchor * aegis->reciprocal >> PCM_AEGIS_RECIPROCAL_SHIFT) * side;
}

static __always_inline u64 *pcm_aegis_members(const struct pcm_aegis *aegis, u32 slope, u32 group,
					      u32 words)
{
	return aegis->members + (slope * aegis->groups.count + group) * words;
}

/* Checks the grid, and sets the number of groups and the width of the counter. */
int pcm_aegis_measure(struct pcm_scheme *scheme, struct pcm_text *err);
/* The rest of ops->init, once scheme->meta_bits is set. */
int pcm_aegis_start(struct pcm_scheme *scheme, const struct pcm_partition_ops *ops,
		    struct pcm_text *err);

/* These three are pcm_partition_ops. */
u32 pcm_aegis_group_of(const struct pcm_cell_groups *groups, u64 counter, u32 cell);
void pcm_aegis_invert(const struct pcm_cell_groups *groups, u64 counter, const u64 *set,
		      u64 *cells);
bool pcm_aegis_choose(struct pcm_plan *plan);

/* Whether some slope separates the known faults. */
bool pcm_aegis_separable(struct pcm_plan *plan);
/* The chance that a write finds no slope. */
u64 pcm_aegis_failure(struct pcm_partition_forecast *pf, bool set_may_not_fit);
/* Sets the forecast's ->failure and ->unsettled. Returns whether there is a steady slope. */
bool pcm_aegis_forecast_slope(struct pcm_partition_forecast *pf, struct pcm_forecast *forecast);

#endif
