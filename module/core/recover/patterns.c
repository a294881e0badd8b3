// SPDX-License-Identifier: GPL-2.0
#include "core/cells/drift.h"
#include "core/cells/loops/loops.h"
#include "core/recover/errors/corrected.h"
#include "core/recover/fail_cache.h"
#include "core/recover/patterns.h"
#include "core/recover/remap/remap.h"

static __always_inline bool is_blank(const struct pcm_line *line)
{
	const struct pcm_area *meta = &line->scheme->meta;

	return pcm_cells_zero(line->page, meta->first + line->index * meta->words, meta->words);
}

static __always_inline int decode(const struct pcm_line *line, u64 *cells)
{
	const struct pcm_scheme *scheme = line->scheme;

	return scheme->blank_reads_plain && is_blank(line) ? 0 : scheme->ops->read(line, cells);
}

/* Whether the patterns of a page, end to end, are laid out like its first tile. */
static bool fills_one_tile(const struct pcm_scheme *scheme)
{
	return scheme->lines * scheme->words == PCM_TILE_WORDS;
}

/* One access covers a line or a row, whichever is shorter. */
static u32 accesses_for(const struct pcm_scheme *scheme, u32 lines)
{
	return lines * DIV_ROUND_UP(scheme->data.words, PCM_ROW_WORDS);
}

static u64 rows_of(const struct pcm_scheme *scheme, u32 index)
{
	u32 rows = scheme->words / PCM_ROW_WORDS;

	return pcm_mask(rows) << index * rows;
}

static bool has_usual_layout(const struct pcm_scheme *scheme)
{
	return scheme->words == PCM_ROW_WORDS && fills_one_tile(scheme) && scheme->meta.words <= 1;
}

static bool writes_in_bulk(const struct pcm_scheme *scheme)
{
	/* Finding a page's known faults would take a direct-mapped cache as long as the writes. */
	if (pcm_fail_cache_is_finite(scheme))
		return false;
	return scheme->blank_writes_plain && fills_one_tile(scheme) &&
	       scheme->words >= PCM_ROW_WORDS && !scheme->line_by_line;
}

/* For the usual layout. */
static __always_inline u64 marked_lines(const struct pcm_line *line)
{
	u64 marked = 0;
	u32 row;

	if (!line->scheme->meta.words)
		return 0;
	pcm_for_each_bit(row, pcm_used_rows(line->page, PCM_META_TILE) & 0xff) {
		const u64 *meta = pcm_tile_cells(line, PCM_META_TILE) + row * PCM_ROW_WORDS;
		u64 found = 0;

#pragma GCC unroll 8
		for (u32 i = 0; i < PCM_ROW_WORDS; i++)
			found |= (u64)(meta[i] != 0) << i;
		marked |= found << row * PCM_ROW_WORDS;
	}
	return marked;
}

bool pcm_patterns_are_plain(const struct pcm_scheme *scheme, u32 page)
{
	const struct pcm_line line = { scheme, NULL, pcm_medium_fetch(scheme->medium, page) };

	return line.page && !line.page->stuck_cells && scheme->blank_reads_plain &&
	       writes_in_bulk(scheme) && has_usual_layout(scheme) && !marked_lines(&line) &&
	       !pcm_page_marks(scheme, line.page);
}

static int read_usual_page(struct pcm_line *line, u64 remapped, u64 *patterns)
{
	const struct pcm_scheme_ops *ops = line->scheme->ops;
	u64 marked = marked_lines(line) & ~remapped;
	int ret = 0;
	u32 index;

	pcm_rows_copy(patterns, pcm_tile_cells(line, PCM_DATA_TILE), PCM_TILE_ROWS);
	if (marked && ops->read_rows && !line->scheme->line_by_line) {
		ops->read_rows(line, marked, patterns);
		return 0;
	}
	pcm_for_each_bit(index, marked) {
		line->index = index;
		if (ops->read(line, patterns + index * PCM_ROW_WORDS))
			ret = -EIO;
	}
	return ret;
}

static bool is_among(const struct pcm_line *line, u64 lines)
{
	return unlikely(lines) && lines >> line->index & 1;
}

/* The @remapped lines are left as their raw cells. */
static int read_lines(struct pcm_line *line, u64 remapped, u64 *patterns)
{
	const struct pcm_scheme *scheme = line->scheme;
	bool bulk = fills_one_tile(scheme);
	int ret = 0;

	if (scheme->blank_reads_plain && has_usual_layout(scheme))
		return read_usual_page(line, remapped, patterns);
	if (bulk)
		pcm_cells_read(line->page, 0, PCM_TILE_WORDS, patterns);
	for (; line->index < scheme->lines; line->index++) {
		u64 *pattern = patterns + line->index * scheme->words;

		if (!bulk)
			pcm_line_read(line, pattern);
		if (!is_among(line, remapped) && decode(line, pattern))
			ret = -EIO;
	}
	return ret;
}

int pcm_patterns_read(struct pcm_scheme *scheme, struct pcm_io *io, u32 page, u64 *patterns)
{
	struct pcm_line line = { scheme, io, pcm_medium_page(scheme->medium, io, page) };
	u64 remapped = pcm_page_marks(scheme, line.page);
	int ret;

	if (unlikely(scheme->env->config.drift.guard))
		pcm_page_drift(line.page);
	pcm_count_line_reads(io, accesses_for(scheme, scheme->lines));
	ret = read_lines(&line, remapped, patterns);
	if (unlikely(remapped) && pcm_remap_read_lines(&line, remapped, patterns))
		ret = -EIO;
	return ret;
}

static __always_inline bool holds(const struct pcm_line *line, const u64 *pattern, u64 *stored)
{
	pcm_line_read(line, stored);
	return !decode(line, stored) && pcm_words_equal(stored, pattern, line->scheme->words);
}

static __always_inline int store_line(const struct pcm_line *line, const u64 *pattern)
{
	const struct pcm_scheme *scheme = line->scheme;

	if (!scheme->idempotent && holds(line, pattern, pcm_scratch(line->io, scheme->buffers)))
		return 0;
	return scheme->ops->write(line, pattern);
}

int pcm_line_store(const struct pcm_line *line, const u64 *pattern)
{
	return store_line(line, pattern);
}

static __always_inline int write_line(const struct pcm_line *line, const u64 *pattern)
{
	int ret = store_line(line, pattern);

	return unlikely(ret) && line->scheme->remap ? pcm_remap_write(line, pattern) : ret;
}

static int write_usual_page(struct pcm_line *line, const u64 *patterns, u64 lines)
{
	const struct pcm_scheme *scheme = line->scheme;
	u64 marked = (marked_lines(line) | pcm_fail_cache_lines(line)) & lines, all = lines;
	int ret = 0;
	u32 index;

	if (scheme->ops->write_rows && scheme->meta.words && (marked || line->page->stuck_cells))
		ret = scheme->ops->write_rows(line, &lines, marked, patterns);
	else
		lines = marked | pcm_cells_program_rows(line->io, line->page, PCM_DATA_TILE,
							lines & ~marked, patterns);
	/* The shortcut does not say which line has failed, and a remapper needs to know. */
	if (unlikely(ret) && scheme->remap) {
		lines = all;
		ret = 0;
	}
	pcm_for_each_bit(index, lines) {
		line->index = index;
		if (write_line(line, patterns + index * PCM_ROW_WORDS))
			ret = -EIO;
	}
	return ret;
}

/* Returns the rows that are now written and verified. */
static u64 write_blank_lines(struct pcm_line *line, const u64 *patterns, u32 first, u32 end,
			     u64 remapped)
{
	const struct pcm_scheme *scheme = line->scheme;
	u64 rows = U64_MAX, known = pcm_fail_cache_lines(line) | remapped;

	for (line->index = 0; line->index < scheme->lines; line->index++)
		if (line->index < first || line->index >= end || known >> line->index & 1 ||
		    !is_blank(line))
			rows &= ~rows_of(scheme, line->index);
	return rows & ~pcm_cells_program_rows(line->io, line->page, PCM_DATA_TILE, rows, patterns);
}

static __always_inline int write_lines(struct pcm_line *line, const u64 *patterns, u32 first,
				       u32 end)
{
	const struct pcm_scheme *scheme = line->scheme;
	u64 remapped = pcm_page_marks(scheme, line->page) & pcm_mask(end) & ~pcm_mask(first);
	u64 done = 0;
	int ret = unlikely(remapped) ? pcm_remap_write_lines(line, remapped, patterns) : 0;

	if (writes_in_bulk(scheme)) {
		if (has_usual_layout(scheme))
			return write_usual_page(line, patterns, pcm_mask(end) & ~pcm_mask(first) & ~remapped) ?:
				       ret;
		done = write_blank_lines(line, patterns, first, end, remapped);
	}
	for (line->index = first; line->index < end; line->index++) {
		if ((done && !(rows_of(scheme, line->index) & ~done)) || is_among(line, remapped))
			continue;
		if (write_line(line, patterns + line->index * scheme->words))
			ret = -EIO;
	}
	return ret;
}

int pcm_patterns_write(struct pcm_scheme *scheme, struct pcm_io *io, u32 page, const u64 *patterns,
		       u32 first, u32 end)
{
	struct pcm_line line = { scheme, io, pcm_medium_page(scheme->medium, io, page) };
	int ret;

	if (unlikely(scheme->env->config.drift.guard))
		pcm_page_restart_drift(line.page);
	pcm_page_count_write(io, line.page);
	pcm_count_medium_bytes(io, (end - first) * (scheme->env->config.line / 8));

	/* A differential write starts by reading. */
	pcm_count_line_reads(io, accesses_for(scheme, end - first));

	ret = write_lines(&line, patterns, first, end);
	if (line.page->stuck_cells)
		pcm_errors_note_write(&line, patterns, first, end, ret);
	return ret;
}
