// SPDX-License-Identifier: GPL-2.0
/* Reading and programming cells. */
#include "core/cells/faults.h"
#include "core/cells/multilevel.h"

void pcm_cells_read(const struct pcm_page *page, u32 word, u32 count, u64 *dst)
{
	while (count) {
		u32 run = min_t(u32, count, PCM_TILE_WORDS - word % PCM_TILE_WORDS);

		pcm_words_copy(dst, pcm_cells_at(page, word), run);
		word += run;
		dst += run;
		count -= run;
	}
}

/* Stores rows of one tile whose stuck cells, if any, already agree with @src. */
static void store_rows(struct pcm_io *io, struct pcm_page *page, u32 first, u32 count,
		       const u64 *src)
{
	struct pcm_tile *tile = &page->tiles[first / PCM_TILE_ROWS];
	u32 in_tile = first % PCM_TILE_ROWS, row;

	pcm_for_each_bit(row, pcm_wear_store(&tile->wear, io, in_tile, count, src))
		if (unlikely(!--tile->safe_writes[row]))
			pcm_row_examine(io, page, first - in_tile + row);
}

/* Programs @count words, all in one row. */
static bool program_in_row(struct pcm_io *io, struct pcm_page *page, u32 word, u32 count,
			   const u64 *src)
{
	u32 row = word / PCM_ROW_WORDS, skip = word % PCM_ROW_WORDS;
	const u64 *stuck = pcm_stuck_mask(&page->tiles[row / PCM_TILE_ROWS], row % PCM_TILE_ROWS);
	u64 image[PCM_ROW_WORDS], refused = 0, changed = 0;

	pcm_words_copy(image, pcm_cells_at(page, word - skip), PCM_ROW_WORDS);
	for (u32 i = skip; i < skip + count; i++) {
		u64 flips = image[i] ^ READ_ONCE(src[i - skip]);

		if (stuck) {
			refused |= flips & stuck[i];
			flips &= ~stuck[i];
		}
		image[i] ^= flips;
		changed |= flips;
	}
	if (changed)
		store_rows(io, page, row, 1, image);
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

u64 pcm_cells_program_rows(struct pcm_io *io, struct pcm_page *page, u64 rows, const u64 *src)
{
	u64 faulty = rows & page->tiles[0].stuck_rows, sound = rows & ~faulty, wrong = 0;
	u32 row;

	while (sound) {
		u32 first = __ffs64(sound);
		u64 gaps = ~(sound >> first);
		u32 count = gaps ? __ffs64(gaps) : PCM_TILE_ROWS;

		store_rows(io, page, first, count, src + first * PCM_ROW_WORDS);
		sound &= ~pcm_mask(first + count);
	}
	pcm_for_each_bit(row, faulty)
		if (!program_in_row(io, page, row * PCM_ROW_WORDS, PCM_ROW_WORDS,
				    src + row * PCM_ROW_WORDS))
			wrong |= BIT_ULL(row);
	return wrong;
}
