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

static __always_inline void count_write(struct pcm_io *io, struct pcm_page *page, u32 row)
{
	struct pcm_tile *tile = &page->tiles[row / PCM_TILE_ROWS];

	if (row < page->medium->data_rows)
		pcm_count_line_writes(io, 1);
	if (unlikely(pcm_margin_use(tile, row % PCM_TILE_ROWS, 1)))
		pcm_row_examine(io, page, row);
}

/* For a word of a settled row. Its resets are counted at once, if @counted. */
static __always_inline void store_word(struct pcm_io *io, struct pcm_wear *wear, u32 word,
				       u64 wanted, u64 stuck, bool counted, struct tally *tally)
{
	u64 old = wear->cells[word], flips = (old ^ wanted) & ~stuck, resets = flips & old;

	tally->refused |= old ^ flips ^ wanted;
	if (!flips)
		return;
	wear->cells[word] = old ^ flips;
	tally->flips += hweight64(flips);
	tally->resets += hweight64(resets);
	if (resets && counted)
		pcm_wear_carry(wear, io, 0, word, resets);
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
		store_word(io, &tile->wear, at + i, READ_ONCE(src[i]),
			   stuck ? stuck[at % PCM_ROW_WORDS + i] : 0, counted, &tally);
	if (tally.flips)
		tile->used_rows |= BIT_ULL(row);
	if (tally.flips && counted) {
		pcm_count_flips(io, tally.flips, tally.resets);
		count_write(io, page, word / PCM_ROW_WORDS);
	}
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

/* Whether whole rows put off their counting. That takes a plane, so it waits for a first reset. */
static __always_inline bool defers(struct pcm_io *io, struct pcm_wear *wear)
{
	if (unlikely(io->weightless))
		return false;
	if (unlikely(!wear->pending)) {
		if (!wear->depth)
			return false;
		pcm_wear_add_pending(wear, io);
	}
	return true;
}

static __always_inline void store_in_phase(const struct pcm_wear *wear, u32 row, const u64 *src,
					   const u64 *stuck, const bool faulty, struct tally *tally)
{
	enum pcm_phase phase = pcm_row_phase(wear, row);

	if (phase == PCM_SETTLED)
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
	u32 row = index % PCM_TILE_ROWS;
	struct tally tally = {};

	if (!defers(io, &tile->wear))
		return pcm_cells_program_part(io, page, index * PCM_ROW_WORDS, PCM_ROW_WORDS, src);
	if (tile->stuck_rows & BIT_ULL(row))
		store_in_phase(&tile->wear, row, src, pcm_stuck_mask(tile, row), true, &tally);
	else
		store_in_phase(&tile->wear, row, src, NULL, false, &tally);
	tile->used_rows |= BIT_ULL(row);
	pcm_wear_advance(&tile->wear, io, BIT_ULL(row));
	if (tally.flips) {
		pcm_count_flips(io, tally.flips, tally.resets);
		count_write(io, page, index);
	}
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

/* Returns the rows that are now due for examination. */
static u64 count_down(struct pcm_tile *tile, u64 changed)
{
	u64 due = 0;
	u32 row;

	if (changed == U64_MAX)
		tile->clock++;
	else
		pcm_for_each_bit(row, changed)
			tile->deadlines[row]--;
	if (likely(tile->least_margin > 1)) {
		tile->least_margin--;
		return 0;
	}

	tile->least_margin = U32_MAX;
	for (row = 0; row < tile->wear.rows; row++) {
		tile->least_margin = min(tile->least_margin, pcm_margin(tile, row));
		due |= (u64)!pcm_margin(tile, row) << row;
	}
	return due & changed;
}

u64 pcm_cells_program_rows(struct pcm_io *io, struct pcm_page *page, u32 index, u64 rows,
			   const u64 *src)
{
	struct pcm_tile *tile = &page->tiles[index];
	u32 first = index * PCM_TILE_ROWS, data_rows = page->medium->data_rows, row;
	struct pcm_store store = { &tile->wear, src };

	/* Only the slow way notices a tile's first reset, or leaves wear uncounted. */
	pcm_for_each_bit(row, io->weightless ? rows : rows & tile->used_rows) {
		if (likely(defers(io, &tile->wear)))
			break;
		if (!pcm_cells_program_row(io, page, first + row, src + row * PCM_ROW_WORDS))
			store.refused |= BIT_ULL(row);
		rows ^= BIT_ULL(row);
	}
	if (!rows)
		return store.refused;

	store.rows = rows;
	store.used_rows = tile->used_rows;
	store.stuck_rows = tile->stuck_rows;
	store.stuck = tile->stuck;
	pcm_rows_store(&store);
	tile->used_rows |= store.changed;
	pcm_wear_advance(&tile->wear, io, rows & store.used_rows);

	pcm_count_flips(io, store.flips, store.resets);
	if (first < data_rows)
		pcm_count_line_writes(io, hweight64(store.changed & pcm_mask(data_rows - first)));
	pcm_for_each_bit(row, count_down(tile, store.changed))
		pcm_row_examine(io, page, first + row);
	pcm_for_each_bit(row, page->unfound_cells ? store.refused & tile->unfound_rows : 0)
		pcm_cells_find_wrong(io, page, (first + row) * PCM_ROW_WORDS, PCM_ROW_WORDS,
				     src + row * PCM_ROW_WORDS);
	return store.refused;
}

u64 pcm_cells_program_words(struct pcm_io *io, struct pcm_page *page, u32 index, u64 words,
			    const u64 *src)
{
	struct pcm_tile *tile = &page->tiles[index];
	bool counted = !io->weightless;
	struct tally tally = {};
	u64 wrong = 0, rows = 0;
	u32 word, row;

	pcm_for_each_bit(row, ~pcm_rows_in_phase(&tile->wear, PCM_SETTLED))
		pcm_wear_settle_early(&tile->wear, io, row);
	pcm_for_each_bit(word, words) {
		const u64 *stuck = pcm_stuck_mask(tile, word / PCM_ROW_WORDS);
		u64 flips = tally.flips;

		tally.refused = 0;
		store_word(io, &tile->wear, word, src[word],
			   stuck ? stuck[word % PCM_ROW_WORDS] : 0, counted, &tally);
		wrong |= (u64)(tally.refused != 0) << word;
		rows |= (u64)(tally.flips != flips) << word / PCM_ROW_WORDS;
	}
	tile->used_rows |= rows;
	if (counted) {
		pcm_count_flips(io, tally.flips, tally.resets);
		pcm_for_each_bit(row, rows)
			count_write(io, page, index * PCM_TILE_ROWS + row);
	}
	pcm_for_each_bit(word, page->unfound_cells ? wrong : 0)
		pcm_cells_find_wrong(io, page, index * PCM_TILE_WORDS + word, 1, src + word);
	return wrong;
}

bool pcm_cell_stick(struct pcm_io *io, struct pcm_page *page, u32 cell, u32 value,
		    enum pcm_fault_cause cause)
{
	u64 word = *pcm_cells_at(page, cell / 64);

	if (pcm_cell_is_stuck(page, cell))
		return false;
	word ^= (u64)(pcm_cell_level(page, cell) ^ value) << cell % 64;
	pcm_cells_program(io, page, cell / 64, 1, &word);
	/* That flip may have been the cell's last. */
	if (!pcm_cell_is_stuck(page, cell))
		pcm_cell_mark_stuck(io, page, cell, cause);
	return true;
}
