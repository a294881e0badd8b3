/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The medium: pages of cells, with their contents, wear and lifetimes.
 *
 * A page is a run of 512-cell rows, held in tiles of 64 rows, and takes RAM from its
 * first use. Invariants: a cell changes only when programmed; a mortal cell is stuck from
 * the write that spends its lifetime; a stuck cell never changes again.
 * Locking: the caller owns the page.
 */
#ifndef PCM_CELLS_CELLS_H
#define PCM_CELLS_CELLS_H

#include "core/cells/wear.h"
#include "core/common/symbols.h"
#include "core/common/table.h"

/* What every request needs comes first. */
struct pcm_tile {
	u64 used_rows; /* the others are all zeros, and have no stuck cell */
	u64 stuck_rows;
	u64 *stuck; /* a mask for each of @stuck_rows, in order */
	u32 clock, least_margin; /* with @deadlines, when a cell of each row could fail */
	struct pcm_wear wear;
	u64 inline_stuck[2 * PCM_ROW_WORDS]; /* see small_array.h */
	u32 deadlines[PCM_TILE_ROWS]; /* see faults.h */
};

struct pcm_page {
	const struct pcm_medium *medium;
	u32 index;
	u32 stuck_cells, stuck_data_cells;
	u32 met_faults; /* @stuck_cells when fast-forward last showed the scheme every fault */
	u64 writes; /* this and @met_faults are kept by the layer above */
	u64 aged_flips; /* fast-forwarded wear that all data cells share */
	u64 written_at, drifted_at; /* by the disk's clock; see drift.h */
	struct pcm_tile tiles[];
};

struct pcm_medium {
	struct pcm_env *env;
	struct pcm_lifetimes lifetimes;
	struct pcm_table pages; /* of struct pcm_page * */
	u32 levels; /* of a cell; see multilevel.h if more than two */
	u32 rows, tiles; /* per page */
	u32 data_rows, data_cells; /* the data comes first */
	u32 random_rate; /* flips per write of a cell under random data; see ageing.h */
	u64 *existing; /* the bits of a page that hold cells; the rest are padding, and zero */
	u64 *mortal; /* those of its cells that can wear out */
};

int pcm_medium_init(struct pcm_medium *medium, struct pcm_env *env, u32 pages, u32 data_rows,
		    u32 rows);
void pcm_medium_add_cells(struct pcm_medium *medium, u32 first_cell, u32 cells, bool mortal);
void pcm_medium_exit(struct pcm_medium *medium);
/* Frees a page's RAM, and makes it new again. */
void pcm_medium_forget_page(struct pcm_medium *medium, u32 index);

/* Users number a page's cells without gaps, the data first. Here a cell goes by its first bit. */
u32 pcm_cell_address(const struct pcm_medium *medium, u32 number);
u32 pcm_cell_number(const struct pcm_medium *medium, u32 cell);

/* NULL if the page has never been used. */
static inline struct pcm_page *pcm_medium_peek(const struct pcm_medium *medium, u32 index)
{
	struct pcm_page **entry = pcm_table_peek(&medium->pages, index);

	return entry ? *entry : NULL;
}

struct pcm_page *pcm_medium_add_page(struct pcm_medium *medium, struct pcm_io *io, u32 index);

static inline struct pcm_page *pcm_medium_page(struct pcm_medium *medium, struct pcm_io *io,
					       u32 index)
{
	return pcm_medium_peek(medium, index) ?: pcm_medium_add_page(medium, io, index);
}

/* What a controller can do. */

static inline const u64 *pcm_cells_at(const struct pcm_page *page, u32 word)
{
	return page->tiles[word / PCM_TILE_WORDS].wear.cells + word % PCM_TILE_WORDS;
}

/* The other rows of the tile hold only zeros. */
static inline u64 pcm_used_rows(const struct pcm_page *page, u32 tile)
{
	return page->tiles[tile].used_rows;
}

/* A cold page is a chain of cache misses. This starts several at once; an emulator needs loads. */
static inline void pcm_page_fetch(const struct pcm_medium *medium, const struct pcm_page *page)
{
	const struct pcm_tile *last = &page->tiles[medium->tiles - 1];

	(void)READ_ONCE(page->tiles[0].used_rows);
	(void)READ_ONCE(page->tiles[0].wear.cells);
	(void)READ_ONCE(page->tiles[0].wear.depth);
	(void)READ_ONCE(last->used_rows);
	(void)READ_ONCE(last->wear.depth);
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

static inline bool pcm_cells_zero(const struct pcm_page *page, u32 word, u32 count)
{
	while (count--)
		if (*pcm_cells_at(page, word++))
			return false;
	return true;
}

void pcm_cells_read_long(const struct pcm_page *page, u32 word, u32 count, u64 *dst);

static __always_inline void pcm_cells_read(const struct pcm_page *page, u32 word, u32 count,
					   u64 *dst)
{
	/* GCC would warn of the row's copy for a buffer that is too small ever to take one. */
	bool row_fits = __builtin_object_size(dst, 0) >= PCM_ROW_WORDS * sizeof(u64);

	if (count == 1 || count == 2) {
		dst[0] = *pcm_cells_at(page, word);
		dst[count - 1] = *pcm_cells_at(page, word + count - 1);
	} else if (row_fits && count == PCM_ROW_WORDS && word % PCM_ROW_WORDS == 0) {
		pcm_words_copy(dst, pcm_cells_at(page, word), PCM_ROW_WORDS);
	} else {
		pcm_cells_read_long(page, word, count, dst);
	}
}

/* Flips the cells that differ from @src, and returns whether all of them read back right. */
bool pcm_cells_program(struct pcm_io *io, struct pcm_page *page, u32 word, u32 count,
		       const u64 *src);

/* The same for two-level cells: one word, @count words within one row, or a row. */
bool pcm_cells_program_word(struct pcm_io *io, struct pcm_page *page, u32 word, const u64 *src);
bool pcm_cells_program_part(struct pcm_io *io, struct pcm_page *page, u32 word, u32 count,
			    const u64 *src);
bool pcm_cells_program_row(struct pcm_io *io, struct pcm_page *page, u32 row, const u64 *src);

/*
 * The same for some @rows of a tile of two-level cells, or for some of its first 64 @words.
 * @src is an image of the tile. Each returns those that read back wrong.
 */
u64 pcm_cells_program_rows(struct pcm_io *io, struct pcm_page *page, u32 tile, u64 rows,
			   const u64 *src);
u64 pcm_cells_program_words(struct pcm_io *io, struct pcm_page *page, u32 tile, u64 words,
			    const u64 *src);

/* What only an observer can do (faults.c). Schemes and policies must not call these. */

/* Forces the cell to @value, by one last flip if need be. False if it was stuck already. */
bool pcm_cell_stick(struct pcm_io *io, struct pcm_page *page, u32 cell, u32 value,
		    enum pcm_fault_cause cause);
bool pcm_cell_is_stuck(const struct pcm_page *page, u32 cell);
/* Fills @mask with the stuck cells of a run of words, and returns their number. */
u32 pcm_cells_stuck(const struct pcm_page *page, u32 word, u32 count, u64 *mask);
u64 pcm_cell_flips(const struct pcm_page *page, u32 cell);
u64 pcm_cell_lifetime(const struct pcm_medium *medium, u32 page, u32 cell);

#endif
