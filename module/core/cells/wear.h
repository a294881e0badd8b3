/* SPDX-License-Identifier: GPL-2.0 */
/* Counting flips in the planes of planes.h, and reading the counts back. */
#ifndef PCM_CELLS_WEAR_H
#define PCM_CELLS_WEAR_H

#include "core/cells/planes.h"
#include "core/common/env.h"

void pcm_wear_exit(struct pcm_wear *wear, struct pcm_env *env);

/* Lets whole rows put off their counting. Needs plane 0. */
void pcm_wear_add_pending(struct pcm_wear *wear, struct pcm_io *io);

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

/* Adds so many @resets to the @cells of one @word of a settled row. */
void pcm_wear_add_resets(struct pcm_wear *wear, struct pcm_io *io, u32 word, u64 cells, u64 resets);

/* Adds @resets, bit-sliced into @count planes, to the cells of one @word of a settled row. */
void pcm_wear_add_sliced(struct pcm_wear *wear, struct pcm_io *io, u32 word, const u64 *resets,
			 u32 count);

/* For the next two, where there are planes. */
u64 pcm_wear_resets(const struct pcm_wear *wear, u32 cell);
u64 pcm_wear_planes_bound(const struct pcm_wear *wear, u32 row, const u64 *among);

/* Under even ageing, or count=weak, the data never has a plane. */
static inline u64 pcm_wear_flips(const struct pcm_wear *wear, u32 cell)
{
	return (wear->depth ? 2 * pcm_wear_resets(wear, cell) : 0) + pcm_bit(wear->cells, cell);
}

/*
 * A close upper bound on the flips of the cells of @row that @among selects. It is exact for a
 * settled row, so that a search among equal lifetimes can end at the first.
 */
static inline u64 pcm_wear_bound(const struct pcm_wear *wear, u32 row, const u64 *among)
{
	if (wear->depth)
		return pcm_wear_planes_bound(wear, row, among);
	for (u32 i = 0; i < PCM_ROW_WORDS; i++)
		if (wear->cells[row * PCM_ROW_WORDS + i] & among[i])
			return 1;
	return 0;
}

/* Bit @k of the resets of a word of cells. Ask from 0 up to the depth, with *@carry 0 at first. */
u64 pcm_wear_slice(const struct pcm_wear *wear, u32 word, u32 k, u64 *carry);

/* For snapshots: the same for a row, and how many such planes it needs. */
void pcm_wear_export(const struct pcm_wear *wear, u32 row, u32 k, u64 *carry, u64 *bits);
u32 pcm_wear_row_depth(const struct pcm_wear *wear, u32 row);
void pcm_wear_import(struct pcm_wear *wear, struct pcm_io *io, u32 row, u32 k, const u64 *bits);

#endif
