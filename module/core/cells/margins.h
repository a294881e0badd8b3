/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A row's margin is a number of writes that it can take before one of its cells could fail. The
 * row is examined when that is used up. Any margin that is not too high gives the same faults.
 *
 * A write to every row moves only the tile's clock, for as long as least_margin shows that none
 * is due. Under count=weak a tile's rows share least_margin, and have no deadlines until it ends.
 */
#ifndef PCM_CELLS_MARGINS_H
#define PCM_CELLS_MARGINS_H

#include "core/cells/page.h"

static inline size_t pcm_deadlines_size(const struct pcm_tile *tile)
{
	return tile->wear.rows * sizeof(*tile->deadlines);
}

/* Gives each row of a tile that has no deadlines a margin of its own. */
static inline void pcm_margins_split(struct pcm_io *io, struct pcm_tile *tile)
{
	tile->deadlines = pcm_io_alloc(io, pcm_deadlines_size(tile));
	for (u32 row = 0; row < tile->wear.rows; row++)
		tile->deadlines[row] = tile->clock + tile->least_margin;
}

static inline u32 pcm_margin(const struct pcm_tile *tile, u32 row)
{
	return tile->deadlines ? tile->deadlines[row] - tile->clock : tile->least_margin;
}

/* The same for a @row of the page, less the ageing that it has yet to be charged for. */
static __always_inline u32 pcm_aged_margin(const struct pcm_page *page, u32 row)
{
	u32 margin = pcm_margin(&page->tiles[row / PCM_TILE_ROWS], row % PCM_TILE_ROWS);

	return row < page->medium->data_rows ? margin - min(margin, page->uncharged_flips) : margin;
}

static inline void pcm_margin_set(struct pcm_tile *tile, u32 row, u32 margin)
{
	if (tile->deadlines)
		tile->deadlines[row] = tile->clock + margin;
	tile->least_margin = min(tile->least_margin, margin);
}

/* Returns whether the row is now due for examination. */
static inline bool pcm_margin_use(struct pcm_io *io, struct pcm_tile *tile, u32 row, u64 writes)
{
	u32 margin = pcm_margin(tile, row);

	if (unlikely(margin <= writes) && !tile->deadlines)
		pcm_margins_split(io, tile);
	margin -= min_t(u64, margin, writes);
	pcm_margin_set(tile, row, margin);
	return !margin;
}

/* The same for every row of the tile, leaving those that become due with no margin. */
static inline void pcm_margins_use_all(struct pcm_io *io, struct pcm_tile *tile, u64 writes)
{
	const u32 used = min_t(u64, writes, U32_MAX), clock = tile->clock;

	if (tile->least_margin <= used) {
		if (!tile->deadlines)
			pcm_margins_split(io, tile);
		for (u32 *at = tile->deadlines, *end = at + tile->wear.rows; at < end; at++)
			if (*at - clock < used)
				*at = clock + used;
	}
	tile->clock += used;
	tile->least_margin -= min(tile->least_margin, used);
}

/* A weightless write can set a cell, which adds one to its flips, but it makes no row due. */
static inline void pcm_margin_allow_for_set(struct pcm_page *page, u32 row)
{
	struct pcm_tile *tile = &page->tiles[row / PCM_TILE_ROWS];

	if (pcm_aged_margin(page, row) > 1)
		pcm_margin_set(tile, row % PCM_TILE_ROWS,
			       pcm_margin(tile, row % PCM_TILE_ROWS) - 1);
}

/* Uses one write of each of @rows. Returns those that are now due for examination. */
static inline u64 pcm_margins_use_one(struct pcm_io *io, struct pcm_tile *tile, u64 rows)
{
	u64 due = 0;
	u32 row;

	if (unlikely(tile->least_margin <= 1) && !tile->deadlines)
		pcm_margins_split(io, tile);
	if (rows == U64_MAX)
		tile->clock++;
	else if (tile->deadlines)
		pcm_for_each_bit(row, rows)
			tile->deadlines[row]--;
	if (likely(tile->least_margin > 1)) {
		tile->least_margin--;
		return 0;
	}

	tile->least_margin = U32_MAX;
	for (row = 0; row < tile->wear.rows; row++) {
		tile->least_margin = min(tile->least_margin, pcm_margin(tile, row));
		due |= (u64)!pcm_margin(tile, row) << row;
	}
	return due & rows;
}

#endif
