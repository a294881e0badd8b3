/* SPDX-License-Identifier: GPL-2.0 */
/* RDIS's encoder: the counters that hide a line's faults. */
#ifndef PCM_RECOVER_PARTITION_RDIS_PLAN_H
#define PCM_RECOVER_PARTITION_RDIS_PLAN_H

#include "core/recover/partition/rdis_grid.h"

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

size_t rdis_plan_size(const struct pcm_scheme *scheme);

/* Returns false if there are too many faults. The values of data faults are not used. */
bool rdis_plan_init(struct rdis_plan *plan, const struct pcm_line *line,
		    const struct pcm_known *known);

/* Returns those of @writes that cannot be encoded. Fills ->meta only if asked. */
u64 rdis_solve(struct rdis_plan *plan, u64 writes, bool want_meta);
/* Encodes write 0 into a line's @meta, which must be blank. Returns whether it could. */
bool rdis_solve_one(struct rdis_plan *plan, u64 *meta);

#endif
