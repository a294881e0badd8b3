/* SPDX-License-Identifier: GPL-2.0 */
/*
 * RDIS, the recursively defined invertible set (Melhem et al., DSN 2012), with the
 * extensions in section 4.2 of Maddah's dissertation.
 *
 * A line is a grid, with a 2-bit counter for each row, column or slab of every dimension.
 * A cell is stored inverted when the least of its counters is odd. The metadata is the
 * counters, dimension by dimension, and then the repair field: a flag, and for a pointer
 * break the address of a cell. The flag shifts the grid, or inverts that cell once more.
 */
#ifndef PCM_RECOVER_PARTITION_RDIS_GRID_H
#define PCM_RECOVER_PARTITION_RDIS_GRID_H

#include "core/recover/fail_cache.h"
#include "core/recover/forecast.h"

#define RDIS_MAX_DEPTH 3
#define RDIS_MAX_DIMENSIONS 8
/* Bounds a write's scratch space; only faults arranged by hand let a line live so long. */
#define RDIS_MAX_FAULTS 2048U

enum rdis_repair {
	RDIS_NO_REPAIR,
	RDIS_POINTER,
	RDIS_SHIFT
};

struct rdis {
	struct pcm_list shape;
	u64 repair, depth;
	struct pcm_fail_cache cache;
	u32 first[RDIS_MAX_DIMENSIONS + 1]; /* counter of each dimension */
	u32 counters;
	u32 repair_bits;
	u64 *slabs; /* the cells of each counter, then of the last dimension's when shifted */
	size_t cells, sets, meta, plan, forecast;
};

static inline u32 rdis_repair_bit(const struct rdis *rdis)
{
	return 2 * rdis->counters;
}

/* The cells under one counter, as a mask. */
static inline u64 *rdis_slab(const struct pcm_scheme *scheme, u32 counter, bool shifted)
{
	const struct rdis *rdis = scheme->state;
	u32 last = rdis->shape.count - 1;

	if (shifted && counter >= rdis->first[last])
		counter += rdis->shape.item[last];
	return rdis->slabs + counter * scheme->words;
}

/* The counter of @cell in each dimension. */
void rdis_counters_of(const struct rdis *rdis, u32 cell, bool shifted, u16 *counters);

/* Inverts those of @cells that @meta says. */
void rdis_invert(const struct pcm_line *line, const u64 *meta, u64 *cells);

#endif
