// SPDX-License-Identifier: GPL-2.0
#include "core/cells/faults.h"
#include "core/cells/observer.h"

bool pcm_cell_is_stuck(const struct pcm_page *page, u32 cell)
{
	const u64 *mask = pcm_stuck_mask(&page->tiles[cell / PCM_TILE_BITS],
					 cell % PCM_TILE_BITS / PCM_ROW_BITS);

	return mask && pcm_bit(mask, cell % PCM_ROW_BITS);
}

u32 pcm_cells_stuck(const struct pcm_page *page, u32 word, u32 count, u64 *mask)
{
	const u64 *stuck = NULL;

	for (u32 at = word; at < word + count; at++) {
		if (at == word || at % PCM_ROW_WORDS == 0)
			stuck = pcm_stuck_mask(&page->tiles[at / PCM_TILE_WORDS],
					       at % PCM_TILE_WORDS / PCM_ROW_WORDS);
		mask[at - word] = stuck ? stuck[at % PCM_ROW_WORDS] : 0;
	}
	return pcm_words_weight(mask, count);
}

u64 pcm_cell_lifetime(const struct pcm_medium *medium, u32 page, u32 cell)
{
	struct pcm_draw draw;

	if (!pcm_bit(medium->mortal, cell))
		return U64_MAX;
	pcm_draw_start(&draw, &medium->lifetimes, page, cell / PCM_ROW_BITS);
	while (pcm_draw_next(&draw, &medium->lifetimes))
		if (draw.cell == cell % PCM_ROW_BITS)
			break;
	return draw.life;
}

u64 pcm_cell_flips(const struct pcm_page *page, u32 cell)
{
	u64 flips = pcm_live_cell_flips(page, cell);

	/* Neither shared ageing nor being made stuck at 1 is wear on a stuck cell. */
	if ((page->aged_flips || flips == 1) && pcm_cell_is_stuck(page, cell))
		return min(flips, pcm_cell_lifetime(page->medium, page->index, cell));
	return flips;
}

static void note_cell(struct pcm_page_health *health, u32 cell, u64 flips)
{
	if (flips < health->hottest_flips || !flips ||
	    (flips == health->hottest_flips && cell > health->hottest_cell))
		return;
	health->hottest_flips = flips;
	health->hottest_cell = cell;
}

/* Fills @planes with the bit-sliced flips of one word of cells, and returns their number. */
static u32 slice_flips(const struct pcm_wear *wear, u32 word, u64 planes[64])
{
	u32 depth = min_t(u32, wear->depth + 1, 63);
	u64 carry = 0;

	planes[0] = wear->cells[word];
	for (u32 k = 0; k < depth; k++)
		planes[k + 1] = pcm_wear_slice(wear, word, k, &carry);
	return depth + 1;
}

static void survey_live(const struct pcm_page *page, u32 word, u64 live,
			struct pcm_page_health *health)
{
	u64 planes[64], leaders = live;
	u32 k = slice_flips(&page->tiles[word / PCM_TILE_WORDS].wear, word % PCM_TILE_WORDS,
			    planes);
	u64 most = pcm_row_aged_flips(page, word / PCM_ROW_WORDS);

	health->flips += most * hweight64(live);
	while (k--) {
		health->flips += (u64)hweight64(planes[k] & live) << k;
		if (planes[k] & leaders) {
			leaders &= planes[k];
			most += BIT_ULL(k);
		}
	}
	note_cell(health, word * 64 + __ffs64(leaders), most);
}

static void survey_multilevel(const struct pcm_page *page, struct pcm_page_health *health)
{
	const struct pcm_medium *medium = page->medium;

	for (u32 number = 0; number < pcm_cell_number(medium, medium->rows * PCM_ROW_BITS);
	     number++) {
		u64 wear = pcm_cell_flips(page, pcm_cell_address(medium, number));

		health->flips += wear;
		note_cell(health, number, wear);
	}
}

void pcm_page_survey(const struct pcm_page *page, struct pcm_page_health *health)
{
	if (page->medium->levels > 2) {
		survey_multilevel(page, health);
		return;
	}
	for (u32 word = 0; word < page->medium->rows * PCM_ROW_WORDS; word++) {
		u64 stuck;
		u32 bit;

		pcm_cells_stuck(page, word, 1, &stuck);
		if (~stuck)
			survey_live(page, word, ~stuck, health);
		pcm_for_each_bit(bit, stuck) {
			u64 flips = pcm_cell_flips(page, word * 64 + bit);

			health->flips += flips;
			note_cell(health, word * 64 + bit, flips);
		}
	}
}
