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
	static const u64 none_stuck[PCM_ROW_WORDS];
	u32 weight = 0;

	for (u32 run; count; word += run, mask += run, count -= run) {
		const u64 *stuck = pcm_stuck_mask(&page->tiles[word / PCM_TILE_WORDS],
						  word % PCM_TILE_WORDS / PCM_ROW_WORDS);

		run = min_t(u32, count, PCM_ROW_WORDS - word % PCM_ROW_WORDS);
		pcm_words_copy(mask, stuck ? stuck + word % PCM_ROW_WORDS : none_stuck, run);
		weight += stuck ? pcm_words_weight(mask, run) : 0;
	}
	return weight;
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

static u64 flips_with(const struct pcm_page *page, u32 cell, u64 resets)
{
	u64 flips = pcm_cell_flips_with(page, cell, resets);

	/* Neither shared ageing nor being made stuck at 1 is wear on a stuck cell. */
	if ((page->aged_flips || flips == 1) && pcm_cell_is_stuck(page, cell))
		return min(flips, pcm_cell_lifetime(page->medium, page->index, cell));
	return flips;
}

static struct pcm_weak_count weak_resets(const struct pcm_page *page, u32 cell)
{
	const struct pcm_weak_count none = { .known = true };
	struct pcm_weak_count resets;

	if (!pcm_weak_is_counting(page) || !pcm_bit(page->medium->existing, cell))
		return none;
	resets = pcm_weak_resets(page, cell);
	/* A cell that was spent without the real writes has taken none of them. */
	if (!resets.known && pcm_cell_is_stuck(page, cell) &&
	    pcm_cell_flips_with(page, cell, 0) >=
		    pcm_cell_lifetime(page->medium, page->index, cell))
		return none;
	return resets;
}

u64 pcm_cell_flips(const struct pcm_page *page, u32 cell)
{
	return flips_with(page, cell, weak_resets(page, cell).likely);
}

u64 pcm_cell_known_flips(const struct pcm_page *page, u32 cell)
{
	const struct pcm_weak_count resets = weak_resets(page, cell);

	return resets.known ? flips_with(page, cell, resets.likely) : PCM_UNKNOWN_FLIPS;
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

/* The survey starts from the planes alone, so this takes off what count=weak's totals will add. */
static void survey_cell(const struct pcm_page *page, u32 cell, struct pcm_page_health *health)
{
	const struct pcm_weak_count resets = weak_resets(page, cell);
	u64 known = resets.known ? resets.likely : 0, flips = flips_with(page, cell, known);

	health->flips += flips - pcm_counted_wear(page, 2 * known);
	note_cell(health, pcm_cell_number(page->medium, cell),
		  known ? flips_with(page, cell, 0) : flips);
}

static void survey_multilevel(const struct pcm_page *page, struct pcm_page_health *health)
{
	const struct pcm_medium *medium = page->medium;

	for (u32 number = 0; number < pcm_cell_number(medium, medium->rows * PCM_ROW_BITS);
	     number++)
		survey_cell(page, pcm_cell_address(medium, number), health);
}

static void survey_two_levels(const struct pcm_page *page, struct pcm_page_health *health)
{
	for (u32 word = 0; word < page->medium->rows * PCM_ROW_WORDS; word++) {
		u64 stuck;
		u32 bit;

		pcm_cells_stuck(page, word, 1, &stuck);
		if (~stuck)
			survey_live(page, word, ~stuck, health);
		pcm_for_each_bit(bit, stuck)
			survey_cell(page, word * 64 + bit, health);
	}
}

void pcm_page_survey(const struct pcm_page *page, struct pcm_page_health *health)
{
	if (page->medium->levels > 2)
		survey_multilevel(page, health);
	else
		survey_two_levels(page, health);
	if (!pcm_weak_is_counting(page))
		return;

	for (u32 tile = 0; tile < page->medium->tiles; tile++)
		health->flips += pcm_counted_wear(page, 2 * page->weak->tiles[tile].resets);
	health->hottest_flips += pcm_counted_wear(page, 2 * pcm_weak_most_resets(page));
	health->hottest_cell = PCM_NONE;
}
