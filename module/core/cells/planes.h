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
#ifndef PCM_CELLS_PLANES_H
#define PCM_CELLS_PLANES_H

#include "core/base/bits.h"
#include "core/cells/lifetime/lifetime.h"

#define PCM_ROW_SIZE (PCM_ROW_WORDS * sizeof(u64))
#define PCM_TILE_ROWS 64
#define PCM_TILE_WORDS (PCM_TILE_ROWS * PCM_ROW_WORDS)
#define PCM_TILE_BITS (PCM_TILE_WORDS * 64)
#define PCM_ROOM_FOR_PLANES 32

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
	bool has_room; /* @planes started in room of the page's; see small_array.h */
};

/* Row i of a tile starts @stride * i words into one of two images. */
struct pcm_source {
	const u64 *sound; /* for the rows with no stuck cell; each word is read once */
	const u64 *faulty;
	u32 stride;
};

/* The caller provides ->cells, and frees them. @room for PCM_ROOM_FOR_PLANES may be NULL. */
static inline void pcm_wear_init(struct pcm_wear *wear, u64 *cells, u32 rows, u64 **room)
{
	wear->rows = rows;
	wear->cells = cells;
	wear->planes = room;
	wear->has_room = room;
}

static inline enum pcm_phase pcm_row_phase(const struct pcm_wear *wear, u32 row)
{
	return (wear->phases[0] >> row & 1) | (wear->phases[1] >> row & 1) << 1;
}

static inline u64 pcm_rows_in_phase(const struct pcm_wear *wear, enum pcm_phase phase)
{
	return (phase & 1 ? wear->phases[0] : ~wear->phases[0]) &
	       (phase & 2 ? wear->phases[1] : ~wear->phases[1]);
}

#endif
