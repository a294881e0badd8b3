/* SPDX-License-Identifier: GPL-2.0 */
/* Within the medium: which cells are stuck, which of them are known, and when the next will be. */
#ifndef PCM_CELLS_FAULTS_H
#define PCM_CELLS_FAULTS_H

#include "core/cells/page.h"

/* Out of the @masks of some @rows, that of @row; or NULL. */
static __always_inline u64 *pcm_row_mask(u64 *masks, u64 rows, u32 row)
{
	if (!(rows & BIT_ULL(row)))
		return NULL;
	return masks + hweight64(rows & (BIT_ULL(row) - 1)) * PCM_ROW_WORDS;
}

/* NULL if no cell of the tile's @row is stuck. */
static __always_inline u64 *pcm_stuck_mask(const struct pcm_tile *tile, u32 row)
{
	return pcm_row_mask(tile->stuck, tile->stuck_rows, row);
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

/* The faults that one request has found in one page, and that nobody has been told of. */
struct pcm_news {
	u32 page, cells;
	u8 words[]; /* for each row, a bit for each word that has one */
};

static inline struct pcm_news *pcm_news_of(const struct pcm_io *io, const struct pcm_page *page)
{
	return pcm_scratch(io, page->medium->news);
}

static inline size_t pcm_unfound_size(const struct pcm_tile *tile)
{
	return hweight64(tile->unfound_rows) * PCM_ROW_SIZE;
}

/* The cells of one word of the page that are known to be stuck. The controller may ask this. */
static inline u64 pcm_found_in_word(const struct pcm_page *page, u32 word)
{
	const struct pcm_tile *tile = &page->tiles[word / PCM_TILE_WORDS];
	u32 row = word % PCM_TILE_WORDS / PCM_ROW_WORDS, at = word % PCM_ROW_WORDS;
	const u64 *stuck = pcm_stuck_mask(tile, row), *unfound;

	if (!stuck)
		return 0;
	unfound = page->unfound_cells ? pcm_row_mask(tile->unfound, tile->unfound_rows, row) : NULL;
	return stuck[at] & ~(unfound ? unfound[at] : 0);
}

/* Makes a stuck cell unknown, as each is at first. */
void pcm_cell_hide(struct pcm_io *io, struct pcm_page *page, u32 cell);
/* Makes known the stuck ones among some @cells of one word, and adds them to the news. */
void pcm_cells_find(struct pcm_io *io, struct pcm_page *page, u32 word, u64 cells);
/* The same for those that read back wrong, after @count words of a row were given @src. */
void pcm_cells_find_wrong(struct pcm_io *io, struct pcm_page *page, u32 word, u32 count,
			  const u64 *src);
void pcm_unfound_free(struct pcm_env *env, struct pcm_page *page);

/* Ends a write of @count words. Returns whether they read back right. */
static __always_inline bool pcm_cells_verify(struct pcm_io *io, struct pcm_page *page, u32 word,
					     u32 count, const u64 *src, u64 refused)
{
	if (unlikely(page->unfound_cells) && refused)
		pcm_cells_find_wrong(io, page, word, count, src);
	return !refused;
}

#endif
