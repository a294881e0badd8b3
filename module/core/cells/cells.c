// SPDX-License-Identifier: GPL-2.0
/* Reading and programming cells. */
#include "core/cells/cells.h"
#include "core/cells/faults.h"
#include "core/cells/loops/loops.h"
#include "core/cells/loops/scalar.h"
#include "core/cells/multilevel.h"

#include "core/cells/loops/row_template.h"

void pcm_cells_read_long(const struct pcm_page *page, u32 word, u32 count, u64 *dst)
{
	while (count) {
		u32 run = min_t(u32, count, PCM_TILE_WORDS - word % PCM_TILE_WORDS);

		if (run % PCM_ROW_WORDS)
			pcm_words_copy(dst, pcm_cells_at(page, word), run);
		else
			pcm_rows_copy(dst, pcm_cells_at(page, word), run / PCM_ROW_WORDS);
		word += run;
		dst += run;
		count -= run;
	}
}

/* For a row of the page that has changed. */
static __always_inline void use_margin(struct pcm_io *io, struct pcm_page *page, u32 row)
{
	struct pcm_tile *tile = &page->tiles[row / PCM_TILE_ROWS];

	if (unlikely(io->weightless)) {
		pcm_margin_allow_for_set(page, row);
		return;
	}
	if (row < page->medium->data_rows)
		pcm_count_line_writes(io, 1);
	if (unlikely(pcm_margin_use(io, tile, row % PCM_TILE_ROWS, 1)))
		pcm_row_examine(io, page, row);
}

/* Follows a write that has changed some @words of the page's @row. */
static __always_inline void count_row(struct pcm_io *io, struct pcm_page *page, u32 row, u8 words,
				      const struct tally *tally)
{
	page->tiles[row / PCM_TILE_ROWS].used_rows |= BIT_ULL(row % PCM_TILE_ROWS);
	if (pcm_weak_is_counting(page))
		pcm_weak_note_row(io, page, row, words, tally->resets);
	if (likely(!io->weightless))
		pcm_count_flips(io, tally->flips, tally->resets);
	use_margin(io, page, row);
}

/* The same for some @rows of a tile, but for their margins. */
static __always_inline void count_rows(struct pcm_io *io, struct pcm_page *page, u32 tile, u64 rows,
				       u64 flips, u64 resets)
{
	page->tiles[tile].used_rows |= rows;
	if (rows && pcm_weak_is_counting(page))
		pcm_weak_note_rows(io, page, tile, rows, resets);
	if (likely(!io->weightless))
		pcm_count_flips(io, flips, resets);
}

/* For a word of a settled row. If @counted, its resets go into the planes, or start the list. */
static __always_inline void store_word(struct pcm_io *io, struct pcm_page *page,
				       struct pcm_wear *wear, u32 word, u64 wanted, u64 stuck,
				       bool counted, struct tally *tally)
{
	u64 old = wear->cells[word], flips = (old ^ wanted) & ~stuck, resets = flips & old;

	tally->refused |= old ^ flips ^ wanted;
	if (!flips)
		return;
	if (resets && counted) {
		if (!page->weak)
			pcm_wear_carry(wear, io, 0, word, resets);
		else if (unlikely(!pcm_weak_is_counting(page)))
			pcm_weak_start(io, page);
	}
	wear->cells[word] = old ^ flips;
	tally->flips += hweight64(flips);
	tally->resets += hweight64(resets);
}

/* Programs @count words, all in one row. */
static __always_inline bool program_words(struct pcm_io *io, struct pcm_page *page, u32 word,
					  u32 count, const u64 *src)
{
	struct pcm_tile *tile = &page->tiles[word / PCM_TILE_WORDS];
	u32 at = word % PCM_TILE_WORDS, row = at / PCM_ROW_WORDS;
	const u64 *stuck = pcm_stuck_mask(tile, row);
	bool counted = !io->weightless;
	struct tally tally = {};

	pcm_wear_settle(&tile->wear, io, row);
	for (u32 i = 0; i < count; i++)
		store_word(io, page, &tile->wear, at + i, READ_ONCE(src[i]),
			   stuck ? stuck[at % PCM_ROW_WORDS + i] : 0, counted, &tally);
	if (tally.flips)
		count_row(io, page, word / PCM_ROW_WORDS, pcm_mask(count) << at % PCM_ROW_WORDS,
			  &tally);
	return pcm_cells_verify(io, page, word, count, src, tally.refused);
}

bool pcm_cells_program_word(struct pcm_io *io, struct pcm_page *page, u32 word, const u64 *src)
{
	return program_words(io, page, word, 1, src);
}

bool pcm_cells_program_part(struct pcm_io *io, struct pcm_page *page, u32 word, u32 count,
			    const u64 *src)
{
	return program_words(io, page, word, count, src);
}

/* Whether a write leaves the planes alone. */
static __always_inline bool takes_totals_only(const struct pcm_io *io, const struct pcm_page *page)
{
	return page->weak || unlikely(io->weightless);
}

/* Whether a row can be stored whole. What that counts in takes RAM, and waits for a first reset. */
static __always_inline bool takes_whole_rows(struct pcm_io *io, const struct pcm_page *page,
					     struct pcm_wear *wear)
{
	if (takes_totals_only(io, page))
		return pcm_weak_is_counting(page) || io->weightless;
	if (unlikely(!wear->pending)) {
		if (!wear->depth)
			return false;
		pcm_wear_add_pending(wear, io);
	}
	return true;
}

static __always_inline void store_in_phase(const struct pcm_wear *wear, u32 row, const u64 *src,
					   const u64 *stuck, u32 phase, const bool faulty,
					   struct tally *tally)
{
	if (phase == TOTALS_ONLY)
		store_row(wear, row, src, stuck, TOTALS_ONLY, faulty, tally);
	else if (phase == PCM_SETTLED)
		store_row(wear, row, src, stuck, PCM_SETTLED, faulty, tally);
	else if (phase == PCM_ONE_WRITE)
		store_row(wear, row, src, stuck, PCM_ONE_WRITE, faulty, tally);
	else if (phase == PCM_TWO_WRITES)
		store_row(wear, row, src, stuck, PCM_TWO_WRITES, faulty, tally);
	else
		store_row(wear, row, src, stuck, PCM_THREE_WRITES, faulty, tally);
}

bool pcm_cells_program_row(struct pcm_io *io, struct pcm_page *page, u32 index, const u64 *src)
{
	struct pcm_tile *tile = &page->tiles[index / PCM_TILE_ROWS];
	u32 row = index % PCM_TILE_ROWS, phase = TOTALS_ONLY;
	struct tally tally = {};

	if (!takes_whole_rows(io, page, &tile->wear))
		return pcm_cells_program_part(io, page, index * PCM_ROW_WORDS, PCM_ROW_WORDS, src);
	if (takes_totals_only(io, page))
		pcm_wear_settle(&tile->wear, io, row);
	else
		phase = pcm_row_phase(&tile->wear, row);
	if (tile->stuck_rows & BIT_ULL(row))
		store_in_phase(&tile->wear, row, src, pcm_stuck_mask(tile, row), phase, true,
			       &tally);
	else
		store_in_phase(&tile->wear, row, src, NULL, phase, false, &tally);
	if (phase != TOTALS_ONLY) {
		tile->used_rows |= BIT_ULL(row);
		pcm_wear_advance(&tile->wear, io, BIT_ULL(row));
	}
	if (tally.flips)
		count_row(io, page, index, U8_MAX, &tally);
	return pcm_cells_verify(io, page, index * PCM_ROW_WORDS, PCM_ROW_WORDS, src, tally.refused);
}

bool pcm_cells_program(struct pcm_io *io, struct pcm_page *page, u32 word, u32 count,
		       const u64 *src)
{
	bool verified = true;

	while (count) {
		u32 run = min_t(u32, count, PCM_ROW_WORDS - word % PCM_ROW_WORDS);

		if (page->medium->levels > 2)
			verified &= pcm_multilevel_program(io, page, word, run, src);
		else if (run == PCM_ROW_WORDS)
			verified &= pcm_cells_program_row(io, page, word / run, src);
		else
			verified &= pcm_cells_program_part(io, page, word, run, src);
		word += run;
		src += run;
		count -= run;
	}
	return verified;
}

static void settle_rows(struct pcm_io *io, struct pcm_wear *wear, u64 rows)
{
	u32 row;

	pcm_for_each_bit(row, rows & ~pcm_rows_in_phase(wear, PCM_SETTLED))
		pcm_wear_settle_early(wear, io, row);
}

static __always_inline void use_margins(struct pcm_io *io, struct pcm_page *page, u32 index,
					u64 rows)
{
	u32 first = index * PCM_TILE_ROWS, data_rows = page->medium->data_rows, row;

	if (unlikely(io->weightless)) {
		pcm_for_each_bit(row, rows)
			pcm_margin_allow_for_set(page, first + row);
		return;
	}
	if (first < data_rows)
		pcm_count_line_writes(io, hweight64(rows & pcm_mask(data_rows - first)));
	pcm_for_each_bit(row, pcm_margins_use_one(io, &page->tiles[index], rows))
		pcm_row_examine(io, page, first + row);
}

static const u64 *source_row(const struct pcm_source *source, bool faulty, u32 row)
{
	return (faulty ? source->faulty : source->sound) + row * source->stride;
}

__hot u64 pcm_cells_program_from(struct pcm_io *io, struct pcm_page *page, u32 index, u64 rows,
				 const struct pcm_source *source)
{
	struct pcm_tile *tile = &page->tiles[index];
	struct pcm_store store = { &tile->wear, *source };
	u32 first = index * PCM_TILE_ROWS, row;

	/* Only the slow way notices a first reset. */
	pcm_for_each_bit(row, rows & tile->used_rows) {
		if (likely(takes_whole_rows(io, page, &tile->wear)))
			break;
		if (!pcm_cells_program_row(io, page, first + row,
					   source_row(source, tile->stuck_rows >> row & 1, row)))
			store.refused |= BIT_ULL(row);
		rows ^= BIT_ULL(row);
	}
	if (!rows)
		return store.refused;

	if (rows == U64_MAX && pcm_weak_is_counting(page))
		pcm_weak_prefetch(page);
	store.rows = rows;
	store.used_rows = tile->used_rows;
	store.stuck_rows = tile->stuck_rows;
	store.stuck = tile->stuck;
	store.totals_only = takes_totals_only(io, page);
	if (store.totals_only)
		settle_rows(io, &tile->wear, rows);
	pcm_rows_store(&store);
	if (!store.totals_only)
		pcm_wear_advance(&tile->wear, io, rows & store.used_rows);

	count_rows(io, page, index, store.changed, store.flips, store.resets);
	use_margins(io, page, index, store.changed);
	pcm_for_each_bit(row, page->unfound_cells ? store.refused & tile->unfound_rows : 0)
		pcm_cells_find_wrong(io, page, (first + row) * PCM_ROW_WORDS, PCM_ROW_WORDS,
				     source_row(source, true, row));
	return store.refused;
}

u64 pcm_cells_program_rows(struct pcm_io *io, struct pcm_page *page, u32 index, u64 rows,
			   const u64 *src)
{
	return pcm_cells_program_from(io, page, index, rows,
				      &(struct pcm_source){ src, src, PCM_ROW_WORDS });
}

__hot u64 pcm_cells_program_words(struct pcm_io *io, struct pcm_page *page, u32 index, u64 words,
				  const u64 *src)
{
	struct pcm_tile *tile = &page->tiles[index];
	bool counted = !io->weightless;
	struct tally tally = {};
	u64 wrong = 0, rows = 0;
	u32 word;

	settle_rows(io, &tile->wear, U64_MAX);
	pcm_for_each_bit(word, words) {
		const u64 *stuck = pcm_stuck_mask(tile, word / PCM_ROW_WORDS);
		u64 flips = tally.flips;

		tally.refused = 0;
		store_word(io, page, &tile->wear, word, src[word],
			   stuck ? stuck[word % PCM_ROW_WORDS] : 0, counted, &tally);
		wrong |= (u64)(tally.refused != 0) << word;
		rows |= (u64)(tally.flips != flips) << word / PCM_ROW_WORDS;
	}
	count_rows(io, page, index, rows, tally.flips, tally.resets);
	use_margins(io, page, index, rows);
	pcm_for_each_bit(word, page->unfound_cells ? wrong : 0)
		pcm_cells_find_wrong(io, page, index * PCM_TILE_WORDS + word, 1, src + word);
	return wrong;
}

static void force_level(struct pcm_io *io, struct pcm_page *page, u32 cell, u32 value)
{
	u64 word = *pcm_cells_at(page, cell / 64);

	word ^= (u64)(pcm_cell_level(page, cell) ^ value) << cell % 64;
	if (page->medium->levels > 2)
		pcm_cells_program(io, page, cell / 64, 1, &word);
	else if (word != *pcm_cells_at(page, cell / 64))
		pcm_cells_program_word(io, page, cell / 64, &word);
}

bool pcm_cell_stick(struct pcm_io *io, struct pcm_page *page, u32 cell, u32 value,
		    enum pcm_fault_cause cause)
{
	if (pcm_cell_is_stuck(page, cell))
		return false;
	force_level(io, page, cell, value);
	/* That flip may have been the cell's last. */
	if (!pcm_cell_is_stuck(page, cell))
		pcm_cell_mark_stuck(io, page, cell, cause);
	return true;
}

void pcm_cell_wear_out(struct pcm_io *io, struct pcm_page *page, u32 cell, u32 value)
{
	if (pcm_cell_is_stuck(page, cell)) {
		pcm_cells_find(io, page, cell / 64, BIT_ULL(cell % 64));
		return;
	}
	force_level(io, page, cell, value);
	pcm_cell_mark_worn_and_found(io, page, cell);
}
