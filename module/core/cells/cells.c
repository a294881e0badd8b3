// SPDX-License-Identifier: GPL-2.0
/* Reading and programming cells. */
#include "core/cells/faults.h"
#include "core/cells/loops.h"
#include "core/cells/multilevel.h"

void pcm_cells_read_long(const struct pcm_page *page, u32 word, u32 count, u64 *dst)
{
	while (count) {
		u32 run = min_t(u32, count, PCM_TILE_WORDS - word % PCM_TILE_WORDS);

		if (run % PCM_ROW_WORDS)
			pcm_words_copy(dst, pcm_cells_at(page, word), run);
		else
			pcm_rows_copy(dst, pcm_cells_at(page, word), run / PCM_ROW_WORDS);
		word += run;
		dst += run;
		count -= run;
	}
}

/* Programs @count words, all in one row. */
static __always_inline bool program_in_row(struct pcm_io *io, struct pcm_page *page, u32 word,
					   u32 count, const u64 *src)
{
	struct pcm_tile *tile = &page->tiles[word / PCM_TILE_WORDS];
	u32 at = word % PCM_TILE_WORDS, row = at / PCM_ROW_WORDS;
	const u64 *stuck = pcm_stuck_mask(tile, row), *cells = tile->wear.cells + at;
	u64 flips[PCM_ROW_WORDS], refused = 0, changed = 0;

	for (u32 i = 0; i < count; i++) {
		u64 wanted = cells[i] ^ READ_ONCE(src[i]);
		u64 fixed = stuck ? stuck[at % PCM_ROW_WORDS + i] : 0;

		refused |= wanted & fixed;
		flips[i] = wanted & ~fixed;
		changed |= flips[i];
	}
	if (!changed)
		return !refused;

	pcm_wear_flip(&tile->wear, io, at, count, flips);
	if (io->weightless)
		return !refused;
	if (word / PCM_ROW_WORDS < page->medium->data_rows)
		pcm_count_line_writes(io, 1);
	if (unlikely(!--tile->safe_writes[row]))
		pcm_row_examine(io, page, word / PCM_ROW_WORDS);
	return !refused;
}

bool pcm_cells_program(struct pcm_io *io, struct pcm_page *page, u32 word, u32 count,
		       const u64 *src)
{
	bool verified = true;

	if (unlikely(page->medium->levels > 2))
		return pcm_multilevel_program(io, page, word, count, src);
	while (count) {
		u32 run = min_t(u32, count, PCM_ROW_WORDS - word % PCM_ROW_WORDS);

		verified &= program_in_row(io, page, word, run, src);
		word += run;
		src += run;
		count -= run;
	}
	return verified;
}

/* Returns the rows that are now due for examination. */
static u64 count_down(struct pcm_tile *tile, u64 changed)
{
	u64 due = 0;
	u32 row;

	if (changed == U64_MAX) {
		u32 least = U32_MAX;

		for (row = 0; row < PCM_TILE_ROWS; row++)
			least = min(least, --tile->safe_writes[row]);
		for (row = 0; !least && row < PCM_TILE_ROWS; row++)
			due |= (u64)!tile->safe_writes[row] << row;
		return due;
	}
	pcm_for_each_bit(row, changed)
		if (!--tile->safe_writes[row])
			due |= BIT_ULL(row);
	return due;
}

u64 pcm_cells_program_rows(struct pcm_io *io, struct pcm_page *page, u32 index, u64 rows,
			   const u64 *src)
{
	struct pcm_tile *tile = &page->tiles[index];
	struct pcm_store store = { &tile->wear, src, rows, tile->stuck_rows, tile->stuck };
	u32 first = index * PCM_TILE_ROWS, data_rows = page->medium->data_rows, row;

	/* A tile gets its pending planes at its first reset, which only the slow way notices. */
	if (unlikely(!tile->wear.pending[0] || io->weightless)) {
		pcm_for_each_bit(row, rows)
			if (!pcm_cells_program(io, page, (first + row) * PCM_ROW_WORDS,
					       PCM_ROW_WORDS, src + row * PCM_ROW_WORDS))
				store.refused |= BIT_ULL(row);
		return store.refused;
	}

	pcm_wear_store(&store, io);
	if (first < data_rows)
		pcm_count_line_writes(io, hweight64(store.changed & pcm_mask(data_rows - first)));
	pcm_for_each_bit(row, count_down(tile, store.changed))
		pcm_row_examine(io, page, first + row);
	return store.refused;
}
