// SPDX-License-Identifier: GPL-2.0
#include "core/cells/faults.h"
#include "core/common/small_array.h"

void pcm_stuck_grow(struct pcm_io *io, struct pcm_tile *tile, u64 stuck_rows)
{
	size_t old_size = pcm_stuck_size(tile);

	tile->stuck_rows = stuck_rows;
	tile->used_rows |= stuck_rows;
	tile->stuck = pcm_small_array_grow(io, tile->stuck, sizeof(tile->inline_stuck), old_size,
					   pcm_stuck_size(tile));
}

static u64 *add_stuck_mask(struct pcm_io *io, struct pcm_tile *tile, u32 row)
{
	size_t size = pcm_stuck_size(tile);
	u64 *mask;

	pcm_stuck_grow(io, tile, tile->stuck_rows | BIT_ULL(row));
	mask = pcm_stuck_mask(tile, row);
	memmove(mask + PCM_ROW_WORDS, mask, size - (mask - tile->stuck) * sizeof(u64));
	return memset(mask, 0, PCM_ROW_SIZE);
}

void pcm_cell_mark_stuck(struct pcm_io *io, struct pcm_page *page, u32 cell,
			 enum pcm_fault_cause cause)
{
	struct pcm_tile *tile = &page->tiles[cell / PCM_TILE_BITS];
	struct pcm_event event = pcm_event(PCM_EVENT_FAULT);
	u32 row = cell % PCM_TILE_BITS / PCM_ROW_BITS;
	u64 *mask = pcm_stuck_mask(tile, row) ?: add_stuck_mask(io, tile, row);

	pcm_bit_assign(mask, cell % PCM_ROW_BITS, true);
	page->stuck_cells++;
	page->stuck_data_cells += cell < page->medium->data_rows * PCM_ROW_BITS;
	pcm_count(io, PCM_STUCK_CELLS, 1);

	event.page = page->index;
	event.cell = pcm_cell_number(page->medium, cell);
	event.value = pcm_cell_level(page, cell);
	event.cause = cause;
	pcm_notify(io->env, &event);
}

void pcm_row_examine(struct pcm_io *io, struct pcm_page *page, u32 row)
{
	const struct pcm_medium *medium = page->medium;
	struct pcm_tile *tile = &page->tiles[row / PCM_TILE_ROWS];
	const u32 tile_row = row % PCM_TILE_ROWS;
	const u64 *stuck = pcm_stuck_mask(tile, tile_row);
	u64 alive[PCM_ROW_WORDS], most_flips, margin = U32_MAX;
	struct pcm_draw draw;

	for (u32 i = 0; i < PCM_ROW_WORDS; i++)
		alive[i] = medium->mortal[row * PCM_ROW_WORDS + i] & ~(stuck ? stuck[i] : 0);
	if (pcm_words_zero(alive, PCM_ROW_WORDS)) {
		pcm_margin_set(tile, tile_row, margin);
		return;
	}

	most_flips = pcm_row_wear_bound(page, row, alive);
	pcm_draw_start(&draw, &medium->lifetimes, page->index, row);
	while (pcm_draw_next(&draw, &medium->lifetimes) && draw.life < most_flips + margin) {
		u32 in_tile = tile_row * PCM_ROW_BITS + draw.cell;
		u32 cell = row * PCM_ROW_BITS + draw.cell;
		u64 flips;

		if (!pcm_bit(alive, draw.cell))
			continue;
		flips = pcm_live_cell_flips(page, cell);
		if (flips < draw.life) {
			margin = min(margin, draw.life - flips);
		} else if (draw.life) {
			pcm_cell_mark_stuck(io, page, cell, PCM_FAULT_WORN);
		} else {
			if (medium->levels > 2)
				pcm_field_assign(tile->wear.cells, in_tile, 2,
						 pcm_seeded_level(page, cell));
			else
				pcm_bit_assign(tile->wear.cells, in_tile, draw.stuck_value);
			pcm_cell_mark_stuck(io, page, cell, PCM_FAULT_MANUFACTURE);
		}
	}
	pcm_margin_set(tile, tile_row, margin);
}
