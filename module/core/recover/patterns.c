// SPDX-License-Identifier: GPL-2.0
#include "core/cells/drift.h"
#include "core/recover/bulk/bulk.h"
#include "core/recover/errors/corrected.h"
#include "core/recover/patterns.h"
#include "core/recover/remap/remap.h"

static __always_inline int decode(const struct pcm_line *line, u64 *cells)
{
	const struct pcm_scheme *scheme = line->scheme;

	if (scheme->blank_reads_plain && pcm_meta_is_blank(scheme, line->page, line->index))
		return 0;
	return scheme->ops->read(line, cells);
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

bool pcm_patterns_are_plain(const struct pcm_scheme *scheme, u32 page)
{
	const struct pcm_line line = { scheme, NULL, pcm_medium_fetch(scheme->medium, page) };

	return line.page && !line.page->stuck_cells && scheme->blank_reads_plain &&
	       pcm_writes_in_bulk(scheme) && pcm_has_usual_layout(scheme) &&
	       !pcm_marked_rows(&line) && !pcm_page_marks(scheme, line.page);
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

	if (scheme->blank_reads_plain && pcm_lines_are_rows(scheme) && !scheme->line_by_line)
		return pcm_bulk_read(line, remapped, patterns);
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

static int write_some_lines(struct pcm_line *line, const u64 *patterns, u64 lines)
{
	int ret = 0;
	u32 index;

	pcm_for_each_bit(index, lines) {
		line->index = index;
		if (write_line(line, patterns + index * line->scheme->words))
			ret = -EIO;
	}
	return ret;
}

static int write_rows(struct pcm_line *line, const u64 *patterns, u64 lines)
{
	u64 left = lines;
	int ret = pcm_bulk_write(line, &left, patterns);

	/* The shortcut does not say which line has failed, and a remapper needs to know. */
	if (unlikely(ret) && line->scheme->remap)
		return write_some_lines(line, patterns, lines);
	return write_some_lines(line, patterns, left) ?: ret;
}

/* Returns the rows that are now written and verified. */
static u64 write_blank_lines(struct pcm_line *line, const u64 *patterns, u32 first, u32 end,
			     u64 remapped)
{
	const struct pcm_scheme *scheme = line->scheme;
	u64 rows = U64_MAX, known = pcm_fail_cache_lines(line) | remapped;

	for (line->index = 0; line->index < scheme->lines; line->index++)
		if (line->index < first || line->index >= end || known >> line->index & 1 ||
		    !pcm_meta_is_blank(scheme, line->page, line->index))
			rows &= ~rows_of(scheme, line->index);
	return rows & ~pcm_cells_program_rows(line->io, line->page, PCM_DATA_TILE, rows, patterns);
}

static __always_inline int write_lines(struct pcm_line *line, const u64 *patterns, u32 first,
				       u32 end)
{
	const struct pcm_scheme *scheme = line->scheme;
	u64 lines = pcm_mask(end) & ~pcm_mask(first), done = 0;
	u64 remapped = pcm_page_marks(scheme, line->page) & lines;
	int ret = unlikely(remapped) ? pcm_remap_write_lines(line, remapped, patterns) : 0;

	/* Where lines share cells, their order matters, and those with flags keep to it. */
	if (pcm_writes_in_bulk(scheme) && !(scheme->flags.words && scheme->couples_lines)) {
		if (pcm_lines_are_rows(scheme))
			return write_rows(line, patterns, lines & ~remapped) ?: ret;
		if (fills_one_tile(scheme) && scheme->words >= PCM_ROW_WORDS)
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

static __always_inline void count_write(const struct pcm_line *any, u32 lines)
{
	pcm_page_count_write(any->io, any->page);
	pcm_count_medium_bytes(any->io, lines * (any->scheme->env->config.line / 8));
	/* A differential write starts by reading. */
	pcm_count_line_reads(any->io, accesses_for(any->scheme, lines));
}

int pcm_patterns_write(struct pcm_scheme *scheme, struct pcm_io *io, u32 page, const u64 *patterns,
		       u32 first, u32 end)
{
	struct pcm_line line = { scheme, io, pcm_medium_page(scheme->medium, io, page) };
	int ret;

	if (unlikely(scheme->env->config.drift.guard))
		pcm_page_restart_drift(line.page);
	count_write(&line, end - first);
	ret = write_lines(&line, patterns, first, end);
	if (line.page->stuck_cells)
		pcm_errors_note_write(&line, patterns, first, end, ret);
	return ret;
}

static __always_inline void copy_rows(u64 *dst, const u64 *src, u64 rows)
{
	u32 row;

	pcm_for_each_bit(row, rows)
		pcm_words_copy(dst + row * PCM_ROW_WORDS, src + row * PCM_ROW_WORDS, PCM_ROW_WORDS);
}

/* Whether the scheme needs the pattern of no line but those with a stuck cell. */
static __always_inline bool needs_only_faulty_rows(const struct pcm_line *any, u64 *marked)
{
	const struct pcm_scheme *scheme = any->scheme;

	if (!any->page || !pcm_writes_in_bulk(scheme) || !pcm_has_usual_layout(scheme) ||
	    pcm_page_marks(scheme, any->page))
		return false;
	*marked = pcm_marked_rows(any);
	if (!scheme->ops->mend_rows)
		return !*marked && !any->page->stuck_cells;
	return !scheme->fail_cache && !(*marked & ~any->page->tiles[PCM_DATA_TILE].stuck_rows);
}

/* The rows that were not @copied hold just what was read for them. */
static noinline void complete_copy(const struct pcm_line *any, u64 *copy, u64 copied)
{
	copy_rows(copy, pcm_tile_cells(any, PCM_DATA_TILE), ~copied);
}

static noinline int finish_from_copy(struct pcm_line *line, u64 *copy, u64 copied, u64 left)
{
	int ret;

	complete_copy(line, copy, copied);
	ret = write_some_lines(line, copy, left);
	pcm_errors_note_write(line, copy, 0, PCM_TILE_ROWS, ret);
	return ret;
}

__hot int pcm_patterns_write_buffer(struct pcm_scheme *scheme, struct pcm_io *io, u32 page,
				    const u64 *buffer, u64 *copy)
{
	struct pcm_line line = { scheme, io, pcm_medium_fetch(scheme->medium, page) };
	const struct pcm_source source = { buffer, copy, PCM_ROW_WORDS };
	u64 marked, copied, wrong, left;
	u32 known_faults;

	if (!needs_only_faulty_rows(&line, &marked))
		return pcm_patterns_write(scheme, io, page, memcpy(copy, buffer, PCM_PAGE_SIZE), 0,
					  scheme->lines);

	known_faults = pcm_known_faults(line.page);
	copied = line.page->tiles[PCM_DATA_TILE].stuck_rows;
	copy_rows(copy, buffer, copied);
	count_write(&line, PCM_TILE_ROWS);
	wrong = pcm_cells_program_from(io, line.page, PCM_DATA_TILE, U64_MAX, &source);
	if (!marked && !wrong)
		return 0;

	left = scheme->ops->mend_rows(&line, marked, wrong, copy);
	if (unlikely(left || pcm_known_faults(line.page) != known_faults))
		return finish_from_copy(&line, copy, copied, left);
	if (wrong)
		pcm_errors_note_repeat(&line, __ffs64(wrong));
	if (unlikely(io->condemned))
		complete_copy(&line, copy, copied);
	return 0;
}
