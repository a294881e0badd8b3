/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The loops that take most of the time, in one version for each width of vector.
 * All versions give the same results; which is fastest is found by timing them.
 */
#ifndef PCM_CELLS_LOOPS_LOOPS_H
#define PCM_CELLS_LOOPS_LOOPS_H

#include "core/base/cpu.h"
#include "core/cells/planes.h"

/* One write to some rows of a tile. Counting each cell of a used row needs the pending plane. */
struct pcm_store {
	struct pcm_wear *wear;
	struct pcm_source source;
	u64 rows;
	u64 used_rows; /* the others are blank: all zeros, with no stuck cell */
	u64 stuck_rows;
	const u64 *stuck; /* a mask for each of @stuck_rows */
	bool totals_only; /* leaves the planes alone; the rows must be settled */

	/* Returned. */
	u64 changed;
	u64 refused; /* rows with a stuck cell that should have changed */
	u64 flips, resets;
};

struct pcm_loops {
	const char *name;
	bool (*usable)(void); /* NULL for the portable version, which needs no vector unit */
	void (*store)(struct pcm_store *store);
	u64 (*settle)(const struct pcm_wear *wear, u64 rows);
	void (*copy)(u64 *dst, const u64 *src, u32 rows);
};

extern const struct pcm_loops pcm_loops_portable, pcm_loops_avx2, pcm_loops_avx512;

/* The versions that this machine can run, portable first; then NULL. */
const struct pcm_loops *pcm_loops_at(u32 index);

/* The portable version is in use until one of these is called. Either may be, at any time. */
void pcm_loops_choose_fastest(void);
void pcm_loops_choose(const struct pcm_loops *loops);

const struct pcm_loops *pcm_loops_chosen(void);

/* These run the chosen version. */
void pcm_rows_store(struct pcm_store *store);
/* Adds pending carries. Returns the rows with one out of the top plane, which is left pending. */
u64 pcm_rows_settle(const struct pcm_wear *wear, u64 rows);
void pcm_rows_copy(u64 *dst, const u64 *src, u32 rows);

#endif
