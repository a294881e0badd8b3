// SPDX-License-Identifier: GPL-2.0
#include "core/cells/faults.h"
#include "core/recover/pointers/ecp_word.h"

#define POINTER_BITS 9
#define ENTRY_BITS (POINTER_BITS + 1)

static __always_inline u64 active_in_word(const struct pcm_ecp_table *table, u64 meta)
{
	if (meta >> table->entries * ENTRY_BITS & 1)
		return pcm_mask(table->entries);
	return meta >> table->last * ENTRY_BITS & (BIT_ULL(table->last) - 1);
}

static __always_inline void correct_row(const struct pcm_ecp_table *table, u64 meta, u64 *cells)
{
	for (u64 active = active_in_word(table, meta); active; active >>= 1, meta >>= ENTRY_BITS)
		if (active & 1)
			pcm_bit_assign(cells, meta % PCM_ROW_BITS, meta >> POINTER_BITS & 1);
}

void pcm_ecp_word_read_rows(const struct pcm_ecp_table *shared, const struct pcm_line *line,
			    u64 marked, u64 *patterns)
{
	const struct pcm_ecp_table table = *shared;
	const u64 *meta = pcm_tile_cells(line, PCM_META_TILE);
	u32 row;

	pcm_for_each_bit(row, marked)
		correct_row(&table, meta[row], patterns + row * PCM_ROW_WORDS);
}

/* What a table's active entries find in two rows. */
struct survey {
	u64 replacements; /* their replacement cells, as a mask of the table */
	u64 values; /* the pattern's bits, in those cells */
	u64 faults; /* the stuck cells that they name, modulo 64 so that none counts twice */
};

static __always_inline struct survey survey_entries(const struct pcm_ecp_table *table, u64 meta,
						    const u64 *pattern, const u64 *stuck)
{
	u64 active = active_in_word(table, meta), replacement = BIT_ULL(POINTER_BITS);
	struct survey survey = {};

	for (; active; active >>= 1, meta >>= ENTRY_BITS, replacement <<= ENTRY_BITS) {
		u64 word = meta % PCM_ROW_BITS / 64, bit = (active & 1) << meta % 64;

		survey.replacements |= replacement & -(active & 1);
		survey.values |= replacement & -(u64)((pattern[word] & bit) != 0);
		survey.faults |= stuck[word] & bit;
	}
	return survey;
}

static __always_inline u64 with_replacements(u64 meta, struct survey survey)
{
	return (meta & ~survey.replacements) | survey.values;
}

/* Whether the entries put right all the @cells that misread. It may say no when they do. */
static __always_inline bool covers(const struct pcm_ecp_table *table, u64 meta, const u64 *cells,
				   const u64 *pattern)
{
	u64 counted = 0; /* by pointer modulo 64, so that no cell counts twice */
	u32 misread = 0;

#pragma GCC unroll 8
	for (u32 i = 0; i < PCM_ROW_WORDS; i++)
		misread += hweight64(cells[i] ^ pattern[i]);
	for (u64 active = active_in_word(table, meta); active; active >>= 1, meta >>= ENTRY_BITS)
		counted |=
			(active & (pcm_bit(cells, meta % PCM_ROW_BITS) ^ meta >> POINTER_BITS) & 1)
			<< meta % 64;
	return hweight64(counted) == misread;
}

__hot u64 pcm_ecp_word_mend_rows(const struct pcm_ecp_table *shared, const struct pcm_line *line,
				 u64 marked, u64 wrong, const u64 *patterns, u64 *meta)
{
	static const u64 none[PCM_ROW_WORDS];
	const struct pcm_ecp_table table = *shared;
	const u64 *cells = pcm_tile_cells(line, PCM_DATA_TILE);
	const u64 *stored = pcm_tile_cells(line, PCM_META_TILE);
	u64 left, changed = 0;
	const u64 stuck_rows = line->page->tiles[PCM_DATA_TILE].stuck_rows;
	u64 *masks = line->page->tiles[PCM_DATA_TILE].stuck;
	u32 row, covered = 0;

	pcm_for_each_bit(row, marked) {
		const u64 *pattern = patterns + row * PCM_ROW_WORDS;
		const u64 *stuck = pcm_row_mask(masks, stuck_rows, row) ?: none;
		u64 old = stored[row];
		struct survey survey = survey_entries(&table, old, pattern, stuck);
		u64 new = with_replacements(old, survey);

		meta[row] = new;
		changed |= (u64)(new != old) << row;
		covered += hweight64(survey.faults);
	}
	left = pcm_rows_program_meta(line, changed, meta);
	/* Where every fault has an entry, reading the lines back could only confirm them. */
	if (covered == line->page->stuck_data_cells)
		return left;
	pcm_for_each_bit(row, wrong)
		left |= (u64)!covers(&table, stored[row], cells + row * PCM_ROW_WORDS,
				     patterns + row * PCM_ROW_WORDS)
			<< row;
	return left;
}

/* No cell of the line's table is stuck, nor of those beside it. */
static __always_inline bool has_sound_table(const struct pcm_line *line)
{
	return !(line->page->tiles[PCM_META_TILE].stuck_rows >> line->index / PCM_ROW_WORDS & 1);
}

static __always_inline u32 first_misread(const struct pcm_ecp_table *table, u64 meta,
					 const u64 *cells, const u64 *pattern)
{
	u64 row[PCM_ROW_WORDS];

	pcm_words_copy(row, cells, PCM_ROW_WORDS);
	correct_row(table, meta, row);
	return pcm_first_difference(row, pattern, PCM_ROW_WORDS);
}

/* The entry that a repair would take, or PCM_NONE if it might not just take the next. */
static __always_inline u32 next_entry(const struct pcm_ecp_table *table, u64 meta)
{
	u64 active = active_in_word(table, meta);
	u32 entry = 0;

	for (; active & 1 && meta % PCM_ROW_BITS; active >>= 1, meta >>= ENTRY_BITS)
		entry++;
	return active || entry == table->entries ? PCM_NONE : entry;
}

static __always_inline u64 with_entry(const struct pcm_ecp_table *table, u64 meta, u32 entry,
				      u32 cell, bool value)
{
	meta |= BIT_ULL(entry == table->last ? table->entries * ENTRY_BITS :
					       table->last * ENTRY_BITS + entry);
	meta &= ~(pcm_mask(ENTRY_BITS) << entry * ENTRY_BITS);
	return meta | ((u64)value << POINTER_BITS | cell) << entry * ENTRY_BITS;
}

bool pcm_ecp_word_write(const struct pcm_ecp_table *table, const struct pcm_line *line,
			const u64 *pattern)
{
	const u64 *cells = pcm_tile_cells(line, PCM_DATA_TILE) + line->index * PCM_ROW_WORDS;
	u64 old = pcm_tile_cells(line, PCM_META_TILE)[line->index], meta;
	u32 cell, entry;

	if (!has_sound_table(line))
		return false;
	meta = with_replacements(old, survey_entries(table, old, pattern, pattern));
	if (!pcm_cells_program_row(line->io, line->page, line->index, pattern) &&
	    !covers(table, meta, cells, pattern)) {
		cell = first_misread(table, meta, cells, pattern);
		entry = next_entry(table, meta);
		if (cell == PCM_NONE || entry == PCM_NONE)
			return false;
		meta = with_entry(table, meta, entry, cell, pcm_bit(pattern, cell));
		if (!covers(table, meta, cells, pattern))
			return false;
	}
	if (meta != old)
		pcm_cells_program_word(line->io, line->page, PCM_TILE_WORDS + line->index, &meta);
	return true;
}

bool pcm_ecp_word_forecast(const struct pcm_ecp_table *table, struct pcm_forecast *forecast)
{
	const struct pcm_line *line = forecast->line;
	u64 meta = pcm_tile_cells(line, PCM_META_TILE)[line->index];
	struct survey survey = survey_entries(table, meta, forecast->stuck, forecast->stuck);

	if (forecast->cell_rates || !has_sound_table(line) ||
	    hweight64(survey.faults) != forecast->faults)
		return false;
	if (survey.replacements)
		*pcm_forecast_load(forecast, PCM_PART_META, forecast->rate) = survey.replacements;
	return true;
}
