/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The contents of up to 64 rows of cells, and an exact count of every cell's flips.
 *
 * Cells start at 0, so flips = 2 * resets + value, and only resets (1 -> 0) are counted.
 * The counters are bit-sliced: plane k holds bit k of all of them. A plane is allocated
 * when a carry first reaches it.
 *
 * Writes of whole rows put off that addition, with the help of one more plane. Two writes hold
 * one reset at most, which waits there. Four hold two, and so one carry out of plane 0, which
 * waits there in its turn. The row is then settled: the carry is added into the planes above.
 */
#ifndef PCM_CELLS_WEAR_H
#define PCM_CELLS_WEAR_H

#include "core/base/bits.h"
#include "core/cells/lifetime/lifetime.h"
#include "core/common/env.h"

#define PCM_ROW_SIZE (PCM_ROW_WORDS * sizeof(u64))
#define PCM_TILE_ROWS 64
#define PCM_TILE_WORDS (PCM_TILE_ROWS * PCM_ROW_WORDS)
#define PCM_TILE_BITS (PCM_TILE_WORDS * 64)

/* A row's writes since it was settled, and so what its pending bits mean. */
enum pcm_phase {
	PCM_SETTLED, /* nothing */
	PCM_ONE_WRITE, /* resets */
	PCM_TWO_WRITES, /* resets */
	PCM_THREE_WRITES, /* carries */
	PCM_NR_PHASES
};

struct pcm_wear {
	u64 *cells;
	u64 *pending; /* NULL until it is needed */
	u64 *ones; /* plane 0, if there is one */
	u64 **planes;
	u64 phases[2]; /* of the rows, bit-sliced too */
	u8 depth;
	u8 rows;
	u64 *inline_planes[32]; /* see small_array.h */
};

/* The caller provides ->cells, and frees them. */
void pcm_wear_init(struct pcm_wear *wear, u64 *cells, u32 rows);
void pcm_wear_exit(struct pcm_wear *wear, struct pcm_env *env);

/* Lets whole rows put off their counting. Needs plane 0. */
void pcm_wear_add_pending(struct pcm_wear *wear, struct pcm_io *io);

static inline enum pcm_phase pcm_row_phase(const struct pcm_wear *wear, u32 row)
{
	return (wear->phases[0] >> row & 1) | (wear->phases[1] >> row & 1) << 1;
}

static inline u64 pcm_rows_in_phase(const struct pcm_wear *wear, enum pcm_phase phase)
{
	return (phase & 1 ? wear->phases[0] : ~wear->phases[0]) &
	       (phase & 2 ? wear->phases[1] : ~wear->phases[1]);
}

void pcm_wear_settle_due(struct pcm_wear *wear, struct pcm_io *io, u64 rows);

/* Must follow each store to whole @rows that uses their pending bits. */
static inline void pcm_wear_advance(struct pcm_wear *wear, struct pcm_io *io, u64 rows)
{
	u64 odd = wear->phases[0] & rows, due = wear->phases[1] & odd;

	wear->phases[0] ^= rows;
	wear->phases[1] ^= odd;
	if (due)
		pcm_wear_settle_due(wear, io, due);
}

void pcm_wear_settle_early(struct pcm_wear *wear, struct pcm_io *io, u32 row);

/* Must precede any other change to a row's cells or counters. */
static inline void pcm_wear_settle(struct pcm_wear *wear, struct pcm_io *io, u32 row)
{
	if (unlikely((wear->phases[0] | wear->phases[1]) & BIT_ULL(row)))
		pcm_wear_settle_early(wear, io, row);
}

/* Returns the new top plane. The others may move. */
u64 *pcm_wear_add_plane(struct pcm_wear *wear, struct pcm_io *io);

/* Adds @bits into one word of plane @k, which is at most the depth, and carries at once. */
static __always_inline void pcm_wear_carry(struct pcm_wear *wear, struct pcm_io *io, u32 k,
					   u32 word, u64 bits)
{
	for (u32 depth = wear->depth; k < depth; k++) {
		u64 *counts = wear->planes[k] + word, old = *counts;

		*counts = old ^ bits;
		bits &= old;
		if (!bits)
			return;
	}
	pcm_wear_add_plane(wear, io)[word] = bits;
}

static inline void pcm_count_flips(struct pcm_io *io, u64 flips, u64 resets)
{
	pcm_count(io, PCM_CELL_FLIPS, flips);
	pcm_count(io, PCM_CELL_SETS, flips - resets);
	pcm_count(io, PCM_CELL_RESETS, resets);
}

/* Adds an even number of @flips to the @cells of @row. The caller does the counting. */
void pcm_wear_add(struct pcm_wear *wear, struct pcm_io *io, u32 row, const u64 *cells, u64 flips);

u64 pcm_wear_flips(const struct pcm_wear *wear, u32 cell);

/*
 * A close upper bound on the flips of the cells of @row that @among selects. It is exact for a
 * settled row, so that a search among equal lifetimes can end at the first.
 */
u64 pcm_wear_bound(const struct pcm_wear *wear, u32 row, const u64 *among);

/* Bit @k of the resets of a word of cells. Ask from 0 up to the depth, with *@carry 0 at first. */
u64 pcm_wear_slice(const struct pcm_wear *wear, u32 word, u32 k, u64 *carry);

/* For snapshots: the same for a row, and how many such planes it needs. */
void pcm_wear_export(const struct pcm_wear *wear, u32 row, u32 k, u64 *carry, u64 *bits);
u32 pcm_wear_row_depth(const struct pcm_wear *wear, u32 row);
void pcm_wear_import(struct pcm_wear *wear, struct pcm_io *io, u32 row, u32 k, const u64 *bits);

#endif
