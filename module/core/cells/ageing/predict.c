// SPDX-License-Identifier: GPL-2.0
/* Which cell of a run will fail first, and when. */
#include "core/cells/ageing.h"
#include "core/cells/ageing/notes.h"
#include "core/cells/ageing/runs.h"

static bool covers(const struct pcm_load *load, const struct pcm_strain *strain)
{
	return load->word == strain->word;
}

static u32 rate_of(const struct pcm_strain *strain, u32 cell)
{
	u32 rate = strain->cell_rates ? strain->cell_rates[cell - strain->word * 64] : strain->rate;

	for (const struct pcm_load *load = strain->loads; load < strain->loads + strain->load_count;
	     load++)
		if (covers(load, strain) && pcm_bit(load->mask, cell - strain->word * 64))
			rate += load->rate;
	return rate;
}

/* A bound on the rates of the run's cells in @row. */
static u32 top_rate_in(const struct pcm_strain *strain, u32 row)
{
	u32 top_rate = strain->cell_rates ? 0 : strain->rate;

	if (strain->cell_rates) {
		pcm_for_each_word(word, row, strain) {
			const u16 *rates = strain->cell_rates + 64 * (word - strain->word);
			u16 most = 0;

			for (u32 bit = 0; bit < 64; bit++)
				most = max(most, rates[bit]);
			top_rate = max_t(u32, top_rate, most);
		}
	}
	for (u32 i = 0; i < strain->load_count; i++)
		if (covers(&strain->loads[i], strain))
			top_rate += strain->loads[i].rate;
	return top_rate;
}

/* Adds to @cells those of @row that are wearing out, and returns whether there are any. */
static bool find_strained(const struct pcm_page *page, const struct pcm_strain *strain, u32 row,
			  u64 *cells)
{
	u64 any = 0;

	pcm_for_each_word(word, row, strain) {
		u64 worn = strain->rate || strain->cell_rates ? U64_MAX : 0;

		for (u32 i = 0; worn != U64_MAX && i < strain->load_count; i++)
			if (covers(&strain->loads[i], strain) &&
			    word - strain->word < strain->loads[i].words)
				worn |= strain->loads[i].mask[word - strain->word];
		cells[word % PCM_ROW_WORDS] = worn & page->medium->mortal[word] &
					      pcm_live_in_word(page, word);
		any |= cells[word % PCM_ROW_WORDS];
	}
	return any;
}

static u32 last_value(const struct pcm_page *page, u32 cell, u64 life)
{
	return page->medium->levels > 2 ? pcm_seeded_level(page, cell) : life & 1;
}

static void note_doubt(const struct pcm_page *page, u32 cell, u64 life, u32 rate,
		       struct pcm_failure *doubt)
{
	const struct pcm_weak_count resets = pcm_weak_resets(page, cell);
	u64 writes;

	if (resets.known)
		return;
	writes = pcm_writes_for(life - min(life, pcm_cell_flips_with(page, cell, resets.most)),
				rate);
	if (writes < doubt->writes)
		*doubt = (struct pcm_failure){ writes, cell };
}

void pcm_page_heed_doubt(struct pcm_io *io, struct pcm_page *page, const struct pcm_failure *doubt)
{
	pcm_weak_lose_track(io, page, doubt->cell);
}

static noinline void predict_row(const struct pcm_page *page, const struct pcm_strain *strain,
				 u32 row, u32 top_rate, struct pcm_failure *first)
{
	const struct pcm_lifetimes *lifetimes = &page->medium->lifetimes;
	u64 cells[PCM_ROW_WORDS] = {}, most_flips;
	struct pcm_draw draw;
	struct pcm_walk walk;

	if (!find_strained(page, strain, row, cells))
		return;

	most_flips = pcm_row_wear_bound(page, row, cells) +
		     pcm_flips_in(strain->unapplied, top_rate);
	walk = pcm_row_walk(pcm_notes_on(strain->notes, page, row), page, row, &draw);
	while (pcm_walk_next_below(&walk, lifetimes,
				   most_flips + pcm_flips_in(first->writes, top_rate) + 1)) {
		const u64 life = walk.at.life;
		u32 cell = row * PCM_ROW_BITS + walk.at.cell;
		u32 rate = pcm_bit(cells, walk.at.cell) ? rate_of(strain, cell) : 0;
		u64 flips, writes;

		if (!rate)
			continue;
		if (strain->doubt && pcm_weak_is_counting(page))
			note_doubt(page, cell, life, rate, strain->doubt);
		flips = pcm_live_cell_flips(page, cell);
		if (strain->unapplied)
			flips += pcm_flips_in(strain->unapplied,
					      strain->cell_rates[cell - strain->word * 64]);
		writes = pcm_writes_for(life - min(life, flips), rate);
		if (writes < first->writes)
			*first = (struct pcm_failure){ writes, cell, last_value(page, cell, life) };
	}
}

static __always_inline bool is_one_even_row(const struct pcm_page *page,
					    const struct pcm_strain *strain)
{
	const struct pcm_medium *medium = page->medium;

	if (strain->words != PCM_ROW_WORDS || strain->word % PCM_ROW_WORDS ||
	    strain->word >= medium->data_rows * PCM_ROW_WORDS || !strain->rate ||
	    strain->cell_rates || medium->levels > 2)
		return false;
	for (u32 i = 0; i < strain->load_count; i++)
		if (covers(&strain->loads[i], strain))
			return false;
	return pcm_tile_wears_alike(page, &page->tiles[strain->word / PCM_TILE_WORDS]);
}

/* What predict_row() does for such a row of data, whose cells differ only in their values. */
static __always_inline void predict_even_row(const struct pcm_page *page,
					     const struct pcm_strain *strain,
					     struct pcm_failure *first)
{
	const u32 row = strain->word / PCM_ROW_WORDS;
	const u64 *stuck = pcm_stuck_mask(&page->tiles[row / PCM_TILE_ROWS], row % PCM_TILE_ROWS);
	const u64 *cells = pcm_cells_at(page, strain->word);
	struct pcm_draw draw;
	struct pcm_walk walk = pcm_row_walk(pcm_notes_on(strain->notes, page, row), page, row,
					    &draw);
	u64 limit = page->aged_flips + pcm_flips_in(first->writes, strain->rate) + 2;

	while (pcm_walk_next_below(&walk, &page->medium->lifetimes, limit)) {
		const u64 life = walk.at.life,
			  flips = page->aged_flips + pcm_bit(cells, walk.at.cell);
		u64 writes;

		if (stuck && pcm_bit(stuck, walk.at.cell))
			continue;
		writes = pcm_writes_for(life - min(life, flips), strain->rate);
		if (writes >= first->writes)
			continue;
		*first = (struct pcm_failure){ writes, row * PCM_ROW_BITS + walk.at.cell,
					       life & 1 };
		limit = page->aged_flips + pcm_flips_in(writes, strain->rate) + 2;
	}
}

void pcm_strain_predict(const struct pcm_page *page, const struct pcm_strain *strain,
			struct pcm_failure *first)
{
	u32 row;

	if (!strain->words)
		return;
	if (strain->notes && is_one_even_row(page, strain)) {
		if (!pcm_words_outlast(page, strain->word, PCM_ROW_WORDS,
				       pcm_flips_in(first->writes, strain->rate)))
			predict_even_row(page, strain, first);
		return;
	}
	pcm_for_each_row(row, strain->word, strain->words) {
		u32 top_rate = top_rate_in(strain, row);

		if (top_rate && pcm_flips_in(first->writes + strain->unapplied, top_rate) >=
					pcm_aged_margin(page, row))
			predict_row(page, strain, row, top_rate, first);
	}
}
