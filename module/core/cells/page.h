/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A page of cells in RAM: its parts, and where a cell lies in them.
 *
 * A page is a run of 512-cell rows, held in tiles of 64 rows, and takes RAM from its first use.
 */
#ifndef PCM_CELLS_PAGE_H
#define PCM_CELLS_PAGE_H

#include "core/cells/wear.h"
#include "core/common/symbols.h"
#include "core/common/table.h"

/* Rates are flips per write. */
#define PCM_RATE_SHIFT 16
#define PCM_RATE_ONE (1U << PCM_RATE_SHIFT)

/* What every request needs comes first. */
struct pcm_tile {
	u64 used_rows; /* the others are all zeros, and have no stuck cell */
	u64 stuck_rows;
	u64 *stuck; /* a mask for each of @stuck_rows, in order */
	u32 clock, least_margin; /* with @deadlines, when a cell of each row could fail */
	struct pcm_wear wear;
	u32 *deadlines; /* see margins.h */
	/* The stuck cells that have never read back wrong, held like @stuck. Masks may be empty. */
	u64 unfound_rows;
	u64 *unfound;
};

/* Where a tile's arrays start out; see small_array.h. Under count=weak it has none of this. */
struct pcm_tile_room {
	u64 *planes[PCM_ROOM_FOR_PLANES];
	u64 stuck[2 * PCM_ROW_WORDS];
	u64 unfound[PCM_ROW_WORDS];
};

struct pcm_page {
	const struct pcm_medium *medium;
	struct pcm_weak *weak; /* NULL unless count=weak; see weak/weak.h */
	u32 index;
	u32 stuck_cells, stuck_data_cells, unfound_cells;
	u32 met_faults; /* @stuck_cells when fast-forward last showed the scheme every fault */
	u32 uncharged_flips; /* of @aged_flips, which the margins do not yet allow for */
	u64 writes; /* this and @met_faults are kept by the layer above */
	u64 aged_flips; /* fast-forwarded wear that all data cells share */
	u64 written_at, drifted_at; /* by the disk's clock; see drift.h */
	struct pcm_tile tiles[];
};

/* A request can fetch a page's data without waiting for the page to say where that is. */
struct pcm_page_entry {
	struct pcm_page *page;
	const u64 *data;
};

struct pcm_medium {
	struct pcm_env *env;
	struct pcm_lifetimes lifetimes;
	struct pcm_table pages; /* of struct pcm_page_entry */
	u32 levels; /* of a cell; see multilevel.h if more than two */
	u32 rows, tiles; /* per page */
	u32 data_rows, data_cells; /* the data comes first */
	u32 random_rate; /* flips per write of a cell under random data; see ageing.h */
	u32 weak_cells; /* the most that a page lists, or 0 to count them all */
	u32 mortal_cells; /* per page */
	u32 *tile_cells; /* of each tile, mortal or not */
	u64 *existing; /* the bits of a page that hold cells; the rest are padding, and zero */
	u64 *mortal; /* those of its cells that can wear out */
	u32 inline_offset, block_size; /* of a page's own block, which may end in its last tile */
	size_t news; /* scratch, for a struct pcm_news */
};

static __always_inline void pcm_prefetch(const void *start, size_t size)
{
#pragma GCC unroll 16
	for (size_t at = 0; at < size; at += PCM_ROW_SIZE) {
		__builtin_prefetch(start + at);
		/* Or GCC would drop a loop that has no effect. */
		asm volatile("");
	}
}

#define pcm_room_for(page, array) ((page)->weak ? 0 : sizeof(((struct pcm_tile_room *)0)->array))

/* Only where every cell is counted. */
static inline struct pcm_tile_room *pcm_tile_room(struct pcm_page *page, u32 tile)
{
	return (struct pcm_tile_room *)(page->tiles + page->medium->tiles) + tile;
}

/* The stuck cells that have read back wrong at least once. */
static inline u32 pcm_known_faults(const struct pcm_page *page)
{
	return page->stuck_cells - page->unfound_cells;
}

/* Users number a page's cells without gaps, the data first. Here a cell goes by its first bit. */
u32 pcm_cell_address(const struct pcm_medium *medium, u32 number);
u32 pcm_cell_number(const struct pcm_medium *medium, u32 cell);

static inline const u64 *pcm_cells_at(const struct pcm_page *page, u32 word)
{
	return page->tiles[word / PCM_TILE_WORDS].wear.cells + word % PCM_TILE_WORDS;
}

/* The other rows of the tile hold only zeros. */
static inline u64 pcm_used_rows(const struct pcm_page *page, u32 tile)
{
	return page->tiles[tile].used_rows;
}

static inline bool pcm_cell_value(const struct pcm_page *page, u32 cell)
{
	return pcm_bit(pcm_cells_at(page, cell / 64), cell % 64);
}

static inline u32 pcm_cell_level(const struct pcm_page *page, u32 cell)
{
	return pcm_field(pcm_cells_at(page, cell / 64), cell % 64,
			 pcm_symbol_width(page->medium->levels));
}

/* The level at which a cell sticks if no real write decides it. */
u32 pcm_seeded_level(const struct pcm_page *page, u32 cell);

#endif
