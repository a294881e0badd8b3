// SPDX-License-Identifier: GPL-2.0
#include "naive.h"

struct naive_page *naive_new(const struct pcm_device *dev, u32 page)
{
	struct naive_page *naive = calloc(1, sizeof(*naive));
	struct pcm_draw draw;

	for (u32 row = 0; row < PCM_TILE_ROWS; row++) {
		pcm_draw_start(&draw, &dev->medium.lifetimes, page, row);
		while (pcm_draw_next(&draw, &dev->medium.lifetimes)) {
			u32 cell = row * PCM_ROW_BITS + draw.cell;

			naive->life[cell] = draw.life;
			naive->stuck += !draw.life;
			pcm_bit_assign(naive->cells, cell, !draw.life && draw.stuck_value);
		}
	}
	return naive;
}

void naive_write(struct naive_page *naive, const u64 *data)
{
	for (u32 cell = 0; cell < PCM_PAGE_BITS; cell++) {
		if (pcm_bit(naive->cells, cell) == pcm_bit(data, cell) ||
		    naive->flips[cell] == naive->life[cell])
			continue;
		pcm_bit_flip(naive->cells, cell);
		naive->total_flips++;
		naive->stuck += ++naive->flips[cell] == naive->life[cell];
	}
}

void naive_compare(const struct naive_page *naive, const struct pcm_page *page)
{
	for (u32 cell = 0; cell < PCM_PAGE_BITS; cell++) {
		if (pcm_cell_value(page, cell) != pcm_bit(naive->cells, cell))
			fail("cell %u holds the wrong value", cell);
		if (pcm_cell_flips(page, cell) != naive->flips[cell])
			fail("cell %u has %llu flips, not %llu", cell, pcm_cell_flips(page, cell),
			     naive->flips[cell]);
		if (pcm_cell_is_stuck(page, cell) != (naive->flips[cell] == naive->life[cell]))
			fail("cell %u, after %llu of its %llu flips, is in the wrong state", cell,
			     naive->flips[cell], naive->life[cell]);
	}
}
