// SPDX-License-Identifier: GPL-2.0
/* Adding wear without writes. */
#include "core/base/wide.h"
#include "core/cells/ageing.h"
#include "core/cells/ageing/notes.h"
#include "core/cells/ageing/runs.h"

static void use_margin(struct pcm_io *io, struct pcm_page *page, u32 row, u64 flips)
{
	pcm_margin_use(io, &page->tiles[row / PCM_TILE_ROWS], row % PCM_TILE_ROWS, flips);
}

/* In the long run a cell is reset as often as it is set. An odd flip is a reset if @after_set. */
static __always_inline void count_aged(struct pcm_io *io, u64 flips_each, u32 cells, bool after_set)
{
	const struct pcm_config *config = &io->env->config;
	__uint128_t flips = (__uint128_t)flips_each * cells;

	if (config->cell != PCM_CELL_SLC) {
		flips *= 2;
		pcm_wide_divide(&flips, 1 + config->reset_wear);
	}
	pcm_count(io, PCM_CELL_FLIPS, flips);
	pcm_count(io, PCM_CELL_SETS, flips - ((flips + after_set) >> 1));
	pcm_count(io, PCM_CELL_RESETS, (flips + after_set) >> 1);
}

void pcm_page_wear_data(struct pcm_io *io, struct pcm_page *page, u64 flips)
{
	const struct pcm_medium *medium = page->medium;
	u32 live = medium->data_cells - page->stuck_data_cells;

	/* The totals must not depend on the steps in which the wear comes. */
	count_aged(io, flips, live, page->aged_flips & live & 1);
	page->aged_flips += flips;
	page->uncharged_flips = min_t(u64, page->uncharged_flips + flips, U32_MAX);
}

static void charge_margins(struct pcm_io *io, struct pcm_page *page)
{
	const struct pcm_medium *medium = page->medium;
	const u32 flips = page->uncharged_flips;

	page->uncharged_flips = 0;
	for (u32 tile = 0; tile < medium->data_rows / PCM_TILE_ROWS; tile++)
		pcm_margins_use_all(io, &page->tiles[tile], flips);
	for (u32 row = medium->data_rows & -PCM_TILE_ROWS; row < medium->data_rows; row++)
		use_margin(io, page, row, flips);
}

/* Flips are added in pairs. Rounding both ends, not the gap, keeps errors from adding up. */
static u64 flips_between(u64 from, u64 to, u32 rate)
{
	return (pcm_flips_in(to, rate) & ~1ULL) - (pcm_flips_in(from, rate) & ~1ULL);
}

/* Lines whose metadata shares a row each wear a word of it, and it need not pay for them all. */
static __always_inline void use_margin_for_word(struct pcm_io *io, struct pcm_page *page, u32 word,
						u64 flips)
{
	struct pcm_row_notes *notes = pcm_notes_on(io->notes, page, word / PCM_ROW_WORDS);

	if (notes) {
		u64 worn = notes->worn[word % PCM_ROW_WORDS] += flips;

		flips = worn - min(worn, notes->most_worn);
		notes->most_worn += flips;
	}
	if (flips)
		use_margin(io, page, word / PCM_ROW_WORDS, flips);
}

/* Returns the number of cells worn. The word's row must be settled. */
static __always_inline u32 load_word(struct pcm_io *io, struct pcm_page *page, u32 word, u64 mask,
				     u64 flips)
{
	u64 cells = mask & pcm_live_in_word(page, word);

	/* A multi-level cell's counter takes one for each step of wear. */
	pcm_wear_add_resets(&page->tiles[word / PCM_TILE_WORDS].wear, io, word % PCM_TILE_WORDS,
			    cells, flips >> (page->medium->levels == 2));
	return hweight64(cells);
}

static __always_inline void settle_row(struct pcm_io *io, struct pcm_page *page, u32 row)
{
	pcm_wear_settle(&page->tiles[row / PCM_TILE_ROWS].wear, io, row % PCM_TILE_ROWS);
}

void pcm_page_wear_load(struct pcm_io *io, struct pcm_page *page, const struct pcm_load *load,
			u64 from, u64 to)
{
	u64 flips = flips_between(from, to, load->rate);
	u32 row;

	if (!flips)
		return;
	if (load->words == 1) {
		settle_row(io, page, load->word / PCM_ROW_WORDS);
		count_aged(io, flips, load_word(io, page, load->word, *load->mask, flips), false);
		use_margin_for_word(io, page, load->word, flips);
		return;
	}
	pcm_for_each_row(row, load->word, load->words) {
		u32 worn = 0;

		settle_row(io, page, row);
		pcm_for_each_word(word, row, load)
			worn += load_word(io, page, word, load->mask[word - load->word], flips);
		count_aged(io, flips, worn, false);
		use_margin(io, page, row, flips);
	}
}

/* Returns the most flips that one of the @live cells took. */
static u64 wear_word(struct pcm_io *io, struct pcm_page *page, u32 word, u64 live, const u16 *rates,
		     u64 from, u64 to)
{
	u64 resets[64] = {}, most = 0, total = 0;
	u32 bit;

	pcm_for_each_bit(bit, live) {
		resets[bit] = flips_between(from, to, rates[bit]) / 2;
		most = max(most, resets[bit]);
		total += resets[bit];
	}
	if (!most)
		return 0;
	pcm_bits_transpose(resets);
	pcm_wear_add_sliced(&page->tiles[word / PCM_TILE_WORDS].wear, io, word % PCM_TILE_WORDS,
			    resets, fls64(most));
	count_aged(io, 2 * total, 1, false);
	return 2 * most;
}

static void wear_cell_by_cell(struct pcm_io *io, struct pcm_page *page,
			      const struct pcm_strain *run, u64 from, u64 to)
{
	u32 row;

	pcm_for_each_row(row, run->word, run->words) {
		u64 most = 0;

		settle_row(io, page, row);
		pcm_for_each_word(word, row, run)
			most = max(most,
				   wear_word(io, page, word, pcm_live_in_word(page, word),
					     run->cell_rates + 64 * (word - run->word), from, to));
		use_margin(io, page, row, most);
	}
}

void pcm_page_wear_run(struct pcm_io *io, struct pcm_page *page, const struct pcm_strain *run,
		       u64 from, u64 to)
{
	const struct pcm_load load = { page->medium->mortal + run->word, run->word, run->words,
				       run->rate };

	if (!run->cell_rates)
		pcm_page_wear_load(io, page, &load, from, to);
	else if (from != to)
		wear_cell_by_cell(io, page, run, from, to);
}

void pcm_page_examine_due(struct pcm_io *io, struct pcm_page *page)
{
	if (page->uncharged_flips)
		charge_margins(io, page);
	for (u32 index = 0; index < page->medium->tiles; index++) {
		const struct pcm_tile *tile = &page->tiles[index];

		for (u32 row = 0; !tile->least_margin && row < tile->wear.rows; row++)
			if (!pcm_margin(tile, row))
				pcm_row_examine(io, page, index * PCM_TILE_ROWS + row);
	}
}

u64 pcm_page_data_margin(const struct pcm_page *page)
{
	u32 margin = U32_MAX;

	for (u32 row = 0; row < page->medium->data_rows; row++)
		margin = min(margin, pcm_aged_margin(page, row));
	return margin;
}
