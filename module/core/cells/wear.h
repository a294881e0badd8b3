/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The contents of up to 64 rows of cells, and an exact count of every cell's flips.
 *
 * Cells start at 0, so flips = 2 * resets + value, and only resets (1 -> 0) are counted.
 * The counters are bit-sliced: plane k holds bit k of all of them. A write adds into plane 0
 * and leaves the carries in a plane of their own. Four writes hold two resets at most, and so
 * one carry; the row is then settled, which adds its carries into the planes above.
 * A plane is allocated when a carry first reaches it.
 */
#ifndef PCM_CELLS_WEAR_H
#define PCM_CELLS_WEAR_H

#include "core/bits.h"
#include "core/cells/lifetime.h"
#include "core/env.h"

#define PCM_TILE_ROWS 64
#define PCM_TILE_WORDS (PCM_TILE_ROWS * PCM_ROW_WORDS)
#define PCM_TILE_BITS (PCM_TILE_WORDS * 64)
#define PCM_WRITES_PER_SETTLING 4

struct pcm_wear {
	u64 *cells;
	u64 *ones, *carries; /* plane 0 and its carries; NULL until a write resets a cell */
	u64 **planes;
	u64 unsettled[2]; /* each row's writes since it was settled, bit-sliced too */
	u8 depth;
	u8 rows;
};

void pcm_wear_init(struct pcm_wear *wear, struct pcm_io *io, u32 rows);
void pcm_wear_exit(struct pcm_wear *wear, struct pcm_env *env);

/* Must come before the first reset that is to be counted. */
void pcm_wear_start_counting(struct pcm_wear *wear, struct pcm_io *io);

static inline u64 pcm_unsettled_rows(const struct pcm_wear *wear)
{
	return wear->unsettled[0] | wear->unsettled[1];
}

/* Notes a write that changed @rows. Returns those that must now be settled. */
static inline u64 pcm_wear_note_write(struct pcm_wear *wear, u64 rows)
{
	u64 odd = wear->unsettled[0] & rows, due = wear->unsettled[1] & odd;

	wear->unsettled[0] ^= rows;
	wear->unsettled[1] ^= odd;
	return due;
}

void pcm_wear_settle(struct pcm_wear *wear, struct pcm_io *io, u64 rows);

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
