// SPDX-License-Identifier: GPL-2.0
/* Reading and programming cells. */
#include "core/cells/faults.h"
#include "core/cells/loops.h"
#include "core/cells/multilevel.h"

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

static const u64 none_stuck[PCM_ROW_WORDS];

/* Some words of one row, and what programming them did. */
struct run {
	u64 *cells, *ones, *carries;
	const u64 *stuck;
	u64 refused;
	u32 flips, resets;
};

static __always_inline void store_run(struct run *run, u32 count, const u64 *src)
{
#pragma GCC unroll 8
	for (u32 i = 0; i < count; i++) {
		u64 old = run->cells[i], wanted = old ^ READ_ONCE(src[i]);
		u64 held = run->stuck ? wanted & run->stuck[i] : 0, flips = wanted ^ held;
		u64 resets = flips & old, ones;

		run->refused |= held;
		if (!flips)
			continue;
		run->cells[i] = old ^ flips;
		run->flips += hweight64(flips);
		if (!resets)
			continue;
		run->resets += hweight64(resets);
		ones = run->ones[i];
		run->ones[i] = ones ^ resets;
		run->carries[i] |= ones & resets;
	}
}

static __always_inline void count_write(struct pcm_io *io, struct pcm_page *page, u32 row,
					const struct run *run)
{
	struct pcm_tile *tile = &page->tiles[row / PCM_TILE_ROWS];

	pcm_count_flips(io, run->flips, run->resets);
	if (row < page->medium->data_rows)
		pcm_count_line_writes(io, 1);
	if (unlikely(pcm_margin_use(tile, row % PCM_TILE_ROWS, 1)))
		pcm_row_examine(io, page, row);
}

/* Programs @count words, all in one row, of a tile that is counting. */
static __always_inline bool program_counted(struct pcm_io *io, struct pcm_page *page, u32 word,
					    u32 count, const u64 *src)
{
	struct pcm_tile *tile = &page->tiles[word / PCM_TILE_WORDS];
	u32 at = word % PCM_TILE_WORDS, row = at / PCM_ROW_WORDS;
	struct run run = { tile->wear.cells + at, tile->wear.ones + at, tile->wear.carries + at };

	if (tile->stuck_rows & BIT_ULL(row)) {
		run.stuck = pcm_stuck_mask(tile, row) + at % PCM_ROW_WORDS;
		store_run(&run, count, src);
	} else {
		store_run(&run, count, src);
	}
	if (!run.flips)
		return !run.refused;

	tile->used_rows |= BIT_ULL(row);
	if (pcm_wear_note_write(&tile->wear, BIT_ULL(row)))
		pcm_wear_settle(&tile->wear, io, BIT_ULL(row));
	count_write(io, page, word / PCM_ROW_WORDS, &run);
	return !run.refused;
}

/* The same before the tile's first reset, or for a write whose wear is accounted for already. */
static noinline bool program_uncounted(struct pcm_io *io, struct pcm_page *page, u32 word,
				       u32 count, const u64 *src)
{
	struct pcm_tile *tile = &page->tiles[word / PCM_TILE_WORDS];
	u32 at = word % PCM_TILE_WORDS, row = at / PCM_ROW_WORDS;
	const u64 *stuck = (pcm_stuck_mask(tile, row) ?: none_stuck) + at % PCM_ROW_WORDS;
	u64 *cells = tile->wear.cells + at, wanted[PCM_ROW_WORDS], resets = 0;
	struct run run = {};

	for (u32 i = 0; i < count; i++) {
		wanted[i] = READ_ONCE(src[i]);
		resets |= cells[i] & ~wanted[i] & ~stuck[i];
	}
	if (resets && !io->weightless) {
		pcm_wear_start_counting(&tile->wear, io);
		return pcm_cells_program(io, page, word, count, wanted);
	}

	/* A set that is not noted could let a second carry in. */
	if (pcm_unsettled_rows(&tile->wear) & BIT_ULL(row))
		pcm_wear_settle(&tile->wear, io, BIT_ULL(row));
	for (u32 i = 0; i < count; i++) {
		u64 flips = (cells[i] ^ wanted[i]) & ~stuck[i];

		cells[i] ^= flips;
		run.refused |= cells[i] ^ wanted[i];
		run.flips += hweight64(flips);
	}
	tile->used_rows |= (u64) !!run.flips << row;
	if (run.flips && !io->weightless)
		count_write(io, page, word / PCM_ROW_WORDS, &run);
	return !run.refused;
}

static __always_inline bool program_in_row(struct pcm_io *io, struct pcm_page *page, u32 word,
					   u32 count, const u64 *src)
{
	if (unlikely(!page->tiles[word / PCM_TILE_WORDS].wear.carries || io->weightless))
		return program_uncounted(io, page, word, count, src);
	return program_counted(io, page, word, count, src);
}

static noinline bool program_word(struct pcm_io *io, struct pcm_page *page, u32 word,
				  const u64 *src)
{
	return program_in_row(io, page, word, 1, src);
}

static noinline bool program_row(struct pcm_io *io, struct pcm_page *page, u32 row, const u64 *src)
{
	return program_in_row(io, page, row * PCM_ROW_WORDS, PCM_ROW_WORDS, src);
}

static noinline bool program_any(struct pcm_io *io, struct pcm_page *page, u32 word, u32 count,
				 const u64 *src)
{
	bool verified = true;

	while (count) {
		u32 run = min_t(u32, count, PCM_ROW_WORDS - word % PCM_ROW_WORDS);

		verified &= run == PCM_ROW_WORDS ? program_row(io, page, word / run, src) :
						   program_in_row(io, page, word, run, src);
		word += run;
		src += run;
		count -= run;
	}
	return verified;
}

bool pcm_cells_program(struct pcm_io *io, struct pcm_page *page, u32 word, u32 count,
		       const u64 *src)
{
	if (unlikely(page->medium->levels > 2))
		return pcm_multilevel_program(io, page, word, count, src);
	if (count == 1)
		return program_word(io, page, word, src);
	if (count == PCM_ROW_WORDS && word % PCM_ROW_WORDS == 0)
		return program_row(io, page, word / PCM_ROW_WORDS, src);
	return program_any(io, page, word, count, src);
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
	u64 due;

	/* Only the slow way notices a tile's first reset, or leaves wear uncounted. */
	pcm_for_each_bit(row, io->weightless ? rows : rows & tile->used_rows) {
		if (likely(tile->wear.carries && !io->weightless))
			break;
		if (!program_row(io, page, first + row, src + row * PCM_ROW_WORDS))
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
	due = pcm_wear_note_write(&tile->wear, store.changed & store.used_rows);
	if (due)
		pcm_wear_settle(&tile->wear, io, due);

	pcm_count_flips(io, store.flips, store.resets);
	if (first < data_rows)
		pcm_count_line_writes(io, hweight64(store.changed & pcm_mask(data_rows - first)));
	pcm_for_each_bit(row, count_down(tile, store.changed))
		pcm_row_examine(io, page, first + row);
	return store.refused;
}
