// SPDX-License-Identifier: GPL-2.0
#include "core/cells/faults.h"
#include "core/cells/multilevel.h"

static void charge(struct pcm_io *io, struct pcm_page *page, u32 row, u8 words, const u64 *changed,
		   const u64 *lowered)
{
	const u32 reset_wear = io->env->config.reset_wear, tile_row = row % PCM_TILE_ROWS;
	struct pcm_tile *tile = &page->tiles[row / PCM_TILE_ROWS];

	if (page->weak) {
		if (!pcm_weak_is_counting(page))
			pcm_weak_start(io, page);
		pcm_weak_note_levels(io, page, row, words, changed, lowered);
	} else {
		/* A counter counts pairs of flips. */
		pcm_wear_add(&tile->wear, io, tile_row, changed, 2);
		if (reset_wear > 1)
			pcm_wear_add(&tile->wear, io, tile_row, lowered, 2 * (reset_wear - 1));
	}
	pcm_count_flips(io, pcm_words_weight(changed, PCM_ROW_WORDS),
			pcm_words_weight(lowered, PCM_ROW_WORDS));

	if (row < page->medium->data_rows)
		pcm_count_line_writes(io, 1);

	if (pcm_margin_use(io, tile, tile_row, reset_wear))
		pcm_row_examine(io, page, row);
}

bool pcm_multilevel_program(struct pcm_io *io, struct pcm_page *page, u32 word, u32 count,
			    const u64 *src)
{
	const u32 levels = page->medium->levels, row = word / PCM_ROW_WORDS;
	struct pcm_tile *tile = &page->tiles[row / PCM_TILE_ROWS];
	const u64 *stuck = pcm_stuck_mask(tile, row % PCM_TILE_ROWS);
	u64 *cells = tile->wear.cells + row % PCM_TILE_ROWS * PCM_ROW_WORDS;
	u64 changed[PCM_ROW_WORDS] = {}, lowered[PCM_ROW_WORDS] = {}, refused = 0;

	for (u32 done = 0, i = word % PCM_ROW_WORDS; done < count; done++, i++) {
		u64 wanted = READ_ONCE(src[done]), held = stuck ? stuck[i] | stuck[i] << 1 : 0;
		u64 stored = (wanted & ~held) | (cells[i] & held);

		refused |= wanted ^ stored;
		changed[i] = pcm_symbols_differ(levels, cells[i], stored);
		lowered[i] = pcm_symbols_lowered(levels, cells[i], stored);
		cells[i] = stored;
	}
	tile->used_rows |= BIT_ULL(row % PCM_TILE_ROWS);
	if (!io->weightless && !pcm_words_zero(changed, PCM_ROW_WORDS))
		charge(io, page, row, pcm_mask(count) << word % PCM_ROW_WORDS, changed, lowered);
	return pcm_cells_verify(io, page, word, count, src, refused);
}
