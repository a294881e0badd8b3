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

/* The counters that matter to a line's faults, which it numbers as slots. */
struct rdis_view {
	u32 slots;
	u16 *counter; /* of each slot */
	u16 *slot; /* of each fault, in each dimension */
	u16 *banned; /* for each slot, a bit for each value that its stuck cells rule out */
};

/* Encodes 64 writes at once: bit k of every u64 below belongs to write k. */
struct rdis_plan {
	const struct pcm_scheme *scheme;
	u32 faults;
	u32 *cell; /* of each fault */
	u64 *wrong; /* whether each fault differs from the pattern; the caller fills it */
	u64 *meta; /* each metadata cell, as rdis_solve() leaves it */
	u64 *packed_meta; /* if not NULL, takes the place of @meta for write 0 alone */
	u64 *reached; /* for each slot and value, whether the counter is at least that */
	struct rdis_view view[2]; /* plain and shifted */
	u64 repair_stuck, repair_value;
	u64 repaired; /* writes that the counters alone could not encode */
};

static inline u32 rdis_repair_bit(const struct rdis *rdis)
{
	return 2 * rdis->counters;
}

/* The counter of @cell in each dimension. */
void rdis_counters_of(const struct rdis *rdis, u32 cell, bool shifted, u16 *counters);

/* Inverts those of @cells that @meta says. */
void rdis_invert(const struct pcm_line *line, const u64 *meta, u64 *cells);

size_t rdis_plan_size(const struct pcm_scheme *scheme);

/* Returns false if there are too many faults. The values of data faults are not used. */
bool rdis_plan_init(struct rdis_plan *plan, const struct pcm_line *line,
		    const struct pcm_known *known);

/* Returns those of @writes that cannot be encoded. Fills ->meta only if asked. */
u64 rdis_solve(struct rdis_plan *plan, u64 writes, bool want_meta);
/* Encodes write 0 into a line's @meta, which must be blank. Returns whether it could. */
bool rdis_solve_one(struct rdis_plan *plan, u64 *meta);

size_t rdis_forecast_size(const struct pcm_scheme *scheme);
void rdis_forecast(struct pcm_forecast *forecast);

#endif
