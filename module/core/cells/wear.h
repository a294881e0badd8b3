/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The contents of up to 64 rows of cells, and an exact count of every cell's flips.
 *
 * Cells start at 0, so flips = 2 * resets + value, and only resets (1 -> 0) are counted.
 * The counters are bit-sliced: plane k holds bit k of all of them. A write adds into two
 * pending planes, which are enough for the three resets that fit in six writes; a row
 * is then settled into the main planes. A plane is allocated when a carry first reaches it.
 */
#ifndef PCM_CELLS_WEAR_H
#define PCM_CELLS_WEAR_H

#include "core/bits.h"
#include "core/cells/lifetime.h"
#include "core/env.h"

#define PCM_TILE_ROWS 64
#define PCM_TILE_WORDS (PCM_TILE_ROWS * PCM_ROW_WORDS)
#define PCM_TILE_BITS (PCM_TILE_WORDS * 64)
#define PCM_WRITES_PER_SETTLING 6

struct pcm_wear {
	u64 *cells;
	u64 *pending[2];
	u64 **planes;
	u8 depth;
	u8 rows;
	u8 unsettled[PCM_TILE_ROWS]; /* writes since the row was settled */
};

void pcm_wear_init(struct pcm_wear *wear, struct pcm_io *io, u32 rows);
void pcm_wear_exit(struct pcm_wear *wear, struct pcm_env *env);

/* Flips some cells, at least one, in @count words of one row. */
void pcm_wear_flip(struct pcm_wear *wear, struct pcm_io *io, u32 word, u32 count, const u64 *flips);

/* Many rows at once; see loops.h. */
struct pcm_store;
void pcm_wear_store(struct pcm_store *store, struct pcm_io *io);

static inline void pcm_count_flips(struct pcm_io *io, u64 flips, u64 resets)
{
	pcm_count(io, PCM_CELL_FLIPS, flips);
	pcm_count(io, PCM_CELL_SETS, flips - resets);
	pcm_count(io, PCM_CELL_RESETS, resets);
}

/* Adds an even number of @flips to the @cells of @row. The caller does the counting. */
void pcm_wear_add(struct pcm_wear *wear, struct pcm_io *io, u32 row, const u64 *cells, u64 flips);

u64 pcm_wear_flips(const struct pcm_wear *wear, u32 cell);

/* A close upper bound on the flips of the cells of @row that @among selects. */
u64 pcm_wear_bound(const struct pcm_wear *wear, u32 row, const u64 *among);

/* For snapshots: plane @k of a row's resets. Export from plane 0 up, with @carry zero at first. */
u32 pcm_wear_row_depth(const struct pcm_wear *wear, u32 row);
void pcm_wear_export(const struct pcm_wear *wear, u32 row, u32 k, u64 *carry, u64 *bits);
void pcm_wear_import(struct pcm_wear *wear, struct pcm_io *io, u32 row, u32 k, const u64 *bits);

#endif
