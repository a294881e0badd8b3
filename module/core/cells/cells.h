/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The medium: pages of cells, with their contents, wear and lifetimes.
 *
 * This header reads and programs cells; page.h says how they are held.
 * Invariants: a cell changes only when programmed; a mortal cell is stuck from the write
 * that spends its lifetime; a stuck cell never changes again.
 * Locking: the caller owns the page.
 */
#ifndef PCM_CELLS_CELLS_H
#define PCM_CELLS_CELLS_H

#include "core/cells/medium.h"
#include "core/cells/observer.h"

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
 * @src is an image of the tile, and @source two of them. Each returns those that read back wrong.
 */
u64 pcm_cells_program_rows(struct pcm_io *io, struct pcm_page *page, u32 tile, u64 rows,
			   const u64 *src);
u64 pcm_cells_program_from(struct pcm_io *io, struct pcm_page *page, u32 tile, u64 rows,
			   const struct pcm_source *source);
u64 pcm_cells_program_words(struct pcm_io *io, struct pcm_page *page, u32 tile, u64 words,
			    const u64 *src);

/*
 * Forces the cell to @value, by one last flip if need be. False if it was stuck already.
 * It is for injection and fast-forward: schemes and policies must not call it.
 */
bool pcm_cell_stick(struct pcm_io *io, struct pcm_page *page, u32 cell, u32 value,
		    enum pcm_fault_cause cause);
/* The same for a weightless @io. The writes that wore the cell out have also shown it up. */
void pcm_cell_wear_out(struct pcm_io *io, struct pcm_page *page, u32 cell, u32 value);

#endif
