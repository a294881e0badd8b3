/* SPDX-License-Identifier: GPL-2.0 */
/* Within the medium: which cells are stuck, and when the next one will be. */
#ifndef PCM_CELLS_FAULTS_H
#define PCM_CELLS_FAULTS_H

#include "core/cells/page.h"

/* NULL if no cell of the tile's @row is stuck. */
static __always_inline u64 *pcm_stuck_mask(const struct pcm_tile *tile, u32 row)
{
	if (!(tile->stuck_rows & BIT_ULL(row)))
		return NULL;
	return tile->stuck + hweight64(tile->stuck_rows & (BIT_ULL(row) - 1)) * PCM_ROW_WORDS;
}

static inline size_t pcm_stuck_size(const struct pcm_tile *tile)
{
	return hweight64(tile->stuck_rows) * PCM_ROW_SIZE;
}

/* Makes room at the end for the masks of more @stuck_rows. */
void pcm_stuck_grow(struct pcm_io *io, struct pcm_tile *tile, u64 stuck_rows);

/*
 * A row's margin is the writes that it can take until one of its cells could fail. A write
 * to every row moves only the tile's clock, for as long as least_margin shows that none is due.
 */
static inline u32 pcm_margin(const struct pcm_tile *tile, u32 row)
{
	return tile->deadlines[row] - tile->clock;
}

static inline void pcm_margin_set(struct pcm_tile *tile, u32 row, u32 margin)
{
	tile->deadlines[row] = tile->clock + margin;
	tile->least_margin = min(tile->least_margin, margin);
}

/* Returns whether the row is now due for examination. */
static inline bool pcm_margin_use(struct pcm_tile *tile, u32 row, u64 writes)
{
	u32 margin = pcm_margin(tile, row);

	margin -= min_t(u64, margin, writes);
	pcm_margin_set(tile, row, margin);
	return !margin;
}

static inline u64 pcm_row_aged_flips(const struct pcm_page *page, u32 row)
{
	return row < page->medium->data_rows ? page->aged_flips : 0;
}

/* A multi-level cell's wear stands where a two-level cell's resets do. */
static inline u64 pcm_counted_wear(const struct pcm_page *page, u64 flips)
{
	return flips >> (page->medium->levels > 2);
}

static inline u64 pcm_live_cell_flips(const struct pcm_page *page, u32 cell)
{
	return pcm_counted_wear(page, pcm_wear_flips(&page->tiles[cell / PCM_TILE_BITS].wear,
						     cell % PCM_TILE_BITS)) +
	       pcm_row_aged_flips(page, cell / PCM_ROW_BITS);
}

static inline u64 pcm_row_wear_bound(const struct pcm_page *page, u32 row, const u64 *among)
{
	return pcm_counted_wear(page, pcm_wear_bound(&page->tiles[row / PCM_TILE_ROWS].wear,
						     row % PCM_TILE_ROWS, among)) +
	       pcm_row_aged_flips(page, row);
}

/* A line is written, and read back. Flags and metadata go beside it, in no more time. */
static inline void pcm_count_line_writes(struct pcm_io *io, u32 lines)
{
	pcm_count(io, PCM_LINE_WRITES, lines);
	pcm_count(io, PCM_LINE_READS, lines);
}

/* Records that a cell is stuck at its present value, and sends the event. */
void pcm_cell_mark_stuck(struct pcm_io *io, struct pcm_page *page, u32 cell,
			 enum pcm_fault_cause cause);

/* Sticks the spent cells of the page's @row, and works out its margin anew. */
void pcm_row_examine(struct pcm_io *io, struct pcm_page *page, u32 row);

#endif
