// SPDX-License-Identifier: GPL-2.0
#include "core/base/wide.h"
#include "core/cells/ageing.h"
#include "core/cells/faults.h"
#include "core/cells/notes.h"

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

#define for_each_row(row, word, words) \
	for (row = (word) / PCM_ROW_WORDS; row * PCM_ROW_WORDS < (word) + (words); row++)

/* Visits those words of a @run that lie in @row. */
#define for_each_word(at, row, run)                                                       \
	for (u32 at = max((run)->word, (row)*PCM_ROW_WORDS),                              \
		 at##_end = min((run)->word + (run)->words, ((row) + 1) * PCM_ROW_WORDS); \
	     at < at##_end; at++)

static __always_inline u64 live_in_word(const struct pcm_page *page, u32 word)
{
	const u64 *stuck = pcm_stuck_mask(&page->tiles[word / PCM_TILE_WORDS],
					  word % PCM_TILE_WORDS / PCM_ROW_WORDS);

	return stuck ? ~stuck[word % PCM_ROW_WORDS] : U64_MAX;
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
	u64 cells = mask & live_in_word(page, word);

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
	for_each_row(row, load->word, load->words) {
		u32 worn = 0;

		settle_row(io, page, row);
		for_each_word(word, row, load)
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

	for_each_row(row, run->word, run->words) {
		u64 most = 0;

		settle_row(io, page, row);
		for_each_word(word, row, run)
			most = max(most,
				   wear_word(io, page, word, live_in_word(page, word),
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
		for_each_word(word, row, strain) {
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

	for_each_word(word, row, strain) {
		u64 worn = strain->rate || strain->cell_rates ? U64_MAX : 0;

		for (u32 i = 0; worn != U64_MAX && i < strain->load_count; i++)
			if (covers(&strain->loads[i], strain) &&
			    word - strain->word < strain->loads[i].words)
				worn |= strain->loads[i].mask[word - strain->word];
		cells[word % PCM_ROW_WORDS] = worn & page->medium->mortal[word] &
					      live_in_word(page, word);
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
			*first = (struct pcm_failure){ writes, cell,
						       last_value(page, cell, life) };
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
	struct pcm_walk walk =
		pcm_row_walk(pcm_notes_on(strain->notes, page, row), page, row, &draw);
	u64 limit = page->aged_flips + pcm_flips_in(first->writes, strain->rate) + 2;

	while (pcm_walk_next_below(&walk, &page->medium->lifetimes, limit)) {
		const u64 life = walk.at.life, flips = page->aged_flips + pcm_bit(cells, walk.at.cell);
		u64 writes;

		if (stuck && pcm_bit(stuck, walk.at.cell))
			continue;
		writes = pcm_writes_for(life - min(life, flips), strain->rate);
		if (writes >= first->writes)
			continue;
		*first = (struct pcm_failure){ writes, row * PCM_ROW_BITS + walk.at.cell, life & 1 };
		limit = page->aged_flips + pcm_flips_in(writes, strain->rate) + 2;
	}
}

void pcm_strain_predict(const struct pcm_page *page, const struct pcm_strain *strain,
			struct pcm_failure *first)
{
	u32 row;

	if (!strain->words)
		return;
	if (is_one_even_row(page, strain)) {
		if (!pcm_words_outlast(page, strain->word, PCM_ROW_WORDS,
				       pcm_flips_in(first->writes, strain->rate)))
			predict_even_row(page, strain, first);
		return;
	}
	for_each_row(row, strain->word, strain->words) {
		u32 top_rate = top_rate_in(strain, row);

		if (top_rate && pcm_flips_in(first->writes + strain->unapplied, top_rate) >=
					pcm_aged_margin(page, row))
			predict_row(page, strain, row, top_rate, first);
	}
}
