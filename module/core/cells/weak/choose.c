// SPDX-License-Identifier: GPL-2.0
/* Which cells to list: all the live ones up to one rank, so that none is weaker than these. */
#include "core/cells/faults.h"
#include "core/cells/weak/weak.h"

/* The number below a rank varies. Aiming at this many ninths of the room seldom overfills it. */
#define NINTHS_AIMED_AT 8

/* The hazard below which so many of a page's @cells lie, on average: -ln(1 - share). */
static u64 hazard_of(const struct pcm_medium *medium, u32 cells)
{
	u64 share = mul_u64_u64_div_u64(min(cells, medium->mortal_cells), BIT_ULL(PCM_HAZARD_SHIFT),
					medium->mortal_cells);
	u64 square = mul_u64_u64_shr(share, share, PCM_HAZARD_SHIFT);

	return medium->lifetimes.least_hazard + share + square / 2 +
	       mul_u64_u64_shr(square, share, PCM_HAZARD_SHIFT) / 3;
}

/* Returns whether they fit. */
static bool list_cells_below(struct pcm_page *page, u64 hazard)
{
	const struct pcm_medium *medium = page->medium;
	u16 *list = pcm_weak_list(page->weak);
	u32 count = 0;

	for (u32 row = 0; row < medium->rows; row++) {
		struct pcm_weak_tile *tile = &page->weak->tiles[row / PCM_TILE_ROWS];
		u64 alive[PCM_ROW_WORDS];
		struct pcm_draw draw;

		if (row % PCM_TILE_ROWS == 0)
			tile->first = count;
		pcm_row_alive(page, row, alive);
		pcm_draw_start(&draw, &medium->lifetimes, page->index, row);
		while (pcm_draw_next_cell(&draw, hazard)) {
			if (!pcm_bit(alive, draw.cell))
				continue;
			if (count == medium->weak_cells)
				return false;
			list[count++] = row % PCM_TILE_ROWS * PCM_ROW_BITS + draw.cell;
		}
		tile->end = count;
	}
	return true;
}

void pcm_weak_start(struct pcm_io *io, struct pcm_page *page)
{
	const struct pcm_medium *medium = page->medium;
	/* The stuck cells were the weakest, unless they were injected. */
	u32 rank = page->stuck_cells + DIV_ROUND_UP(medium->weak_cells * NINTHS_AIMED_AT, 9);

	pcm_weak_alloc(io, page);
	for (u32 step = DIV_ROUND_UP(medium->weak_cells, 16);
	     !list_cells_below(page, hazard_of(medium, rank)); step *= 2)
		rank -= min(step, rank);
	pcm_weak_read_values(page);
	/* Any two-level cell may have been set already. */
	for (u32 tile = 0; tile < medium->tiles; tile++)
		page->weak->tiles[tile].writes = medium->levels == 2;
}
