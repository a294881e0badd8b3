/* SPDX-License-Identifier: GPL-2.0 */
/* Within the medium: which cells are stuck, which of them are known, and when the next will be. */
#ifndef PCM_CELLS_FAULTS_H
#define PCM_CELLS_FAULTS_H

#include "core/cells/margins.h"
#include "core/cells/weak/weak.h"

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
void pcm_stuck_grow(struct pcm_io *io, const struct pcm_page *page, struct pcm_tile *tile,
		    u64 stuck_rows);

/* Fills @alive with the cells of the page's @row that can still fail. */
static inline void pcm_row_alive(const struct pcm_page *page, u32 row, u64 *alive)
{
	const u64 *stuck = pcm_stuck_mask(&page->tiles[row / PCM_TILE_ROWS], row % PCM_TILE_ROWS);

	pcm_words_copy(alive, page->medium->mortal + row * PCM_ROW_WORDS, PCM_ROW_WORDS);
	if (!stuck)
		return;
#pragma GCC unroll 8
	for (u32 i = 0; i < PCM_ROW_WORDS; i++)
		alive[i] &= ~stuck[i];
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

/* For a cell that has had so many @resets besides those in the planes. */
static inline u64 pcm_cell_flips_with(const struct pcm_page *page, u32 cell, u64 resets)
{
	u64 flips = pcm_wear_flips(&page->tiles[cell / PCM_TILE_BITS].wear, cell % PCM_TILE_BITS);

	return pcm_counted_wear(page, flips + 2 * resets) +
	       pcm_row_aged_flips(page, cell / PCM_ROW_BITS);
}

static inline u64 pcm_live_cell_flips(const struct pcm_page *page, u32 cell)
{
	return pcm_cell_flips_with(page, cell,
				   pcm_weak_is_counting(page) ? pcm_weak_resets(page, cell).likely :
								0);
}

/* Whether each cell of the tile has had only the page's shared ageing, and one set if it is 1. */
static inline bool pcm_tile_wears_alike(const struct pcm_page *page, const struct pcm_tile *tile)
{
	return !tile->wear.depth && !pcm_weak_is_counting(page);
}

static inline u64 pcm_row_wear_bound(const struct pcm_page *page, u32 row, const u64 *among)
{
	u64 flips = pcm_wear_bound(&page->tiles[row / PCM_TILE_ROWS].wear, row % PCM_TILE_ROWS,
				   among);

	if (pcm_weak_is_counting(page))
		flips += 2 * pcm_weak_row_resets(page, row);
	return pcm_counted_wear(page, flips) + pcm_row_aged_flips(page, row);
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

/* The same for a worn one that is known at once. */
void pcm_cell_mark_worn_and_found(struct pcm_io *io, struct pcm_page *page, u32 cell);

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
