// SPDX-License-Identifier: GPL-2.0
/*
 * Whole pages through a scheme. Most lines have no faults and blank metadata, so they
 * go to and from the medium in bulk, and the scheme is called for the rest.
 */
#include "core/cells/drift.h"
#include "core/recover/recover.h"

static bool is_blank(const struct pcm_line *line)
{
	const struct pcm_area *meta = &line->scheme->meta;

	return pcm_cells_zero(line->page, meta->first + line->index * meta->words, meta->words);
}

/* Whether the patterns of a page, end to end, are laid out like its first tile. */
static bool fills_one_tile(const struct pcm_scheme *scheme)
{
	return scheme->lines * scheme->words == PCM_TILE_WORDS;
}

static u64 rows_of(const struct pcm_scheme *scheme, u32 index)
{
	u32 word = index * scheme->words;

	return pcm_mask(DIV_ROUND_UP(scheme->words, PCM_ROW_WORDS)) << word / PCM_ROW_WORDS;
}

int pcm_patterns_read(struct pcm_scheme *scheme, struct pcm_io *io, u32 page, u64 *patterns)
{
	struct pcm_line line = { scheme, io, pcm_medium_page(scheme->medium, io, page) };
	bool bulk = fills_one_tile(scheme);
	int ret = 0;

	if (unlikely(scheme->env->config.drift.guard))
		pcm_page_drift(line.page);
	if (bulk)
		pcm_cells_read(line.page, 0, PCM_TILE_WORDS, patterns);
	for (; line.index < scheme->lines; line.index++) {
		u64 *pattern = patterns + line.index * scheme->words;

		if (!bulk)
			pcm_line_read(&line, pattern);
		if (!(scheme->blank_reads_plain && is_blank(&line)) &&
		    scheme->ops->read(&line, pattern))
			ret = -EIO;
	}
	return ret;
}

/* Returns the rows that are now written and verified. */
static u64 write_blank_lines(struct pcm_line *line, const u64 *patterns, u32 first, u32 end)
{
	const struct pcm_scheme *scheme = line->scheme;
	u64 rows = U64_MAX, wrong;

	for (line->index = 0; line->index < scheme->lines; line->index++)
		if (line->index < first || line->index >= end || !is_blank(line))
			rows &= ~rows_of(scheme, line->index);
	wrong = pcm_cells_program_rows(line->io, line->page, rows, patterns);
	return rows & ~wrong;
}

static int write_line(const struct pcm_line *line, const u64 *source)
{
	const struct pcm_scheme *scheme = line->scheme;
	u64 *pattern = pcm_scratch(line->io, scheme->buffers), *stored = pattern + scheme->words;

	pcm_words_copy(pattern, source, scheme->words);
	if (!scheme->idempotent && !pcm_line_decode(line, stored) &&
	    pcm_words_equal(stored, pattern, scheme->words))
		return 0;
	return scheme->ops->write(line, pattern);
}

int pcm_patterns_write(struct pcm_scheme *scheme, struct pcm_io *io, u32 page, const u64 *patterns,
		       u32 first, u32 end)
{
	struct pcm_line line = { scheme, io, pcm_medium_page(scheme->medium, io, page) };
	u64 done = 0;
	int ret = 0;

	if (unlikely(scheme->env->config.drift.guard))
		pcm_page_restart_drift(line.page);
	pcm_page_count_write(io, line.page);

	if (scheme->blank_writes_plain && fills_one_tile(scheme))
		done = write_blank_lines(&line, patterns, first, end);
	if (done == U64_MAX)
		return 0;
	for (line.index = first; line.index < end; line.index++) {
		if (done && !(rows_of(scheme, line.index) & ~done))
			continue;
		if (write_line(&line, patterns + line.index * scheme->words))
			ret = -EIO;
	}
	return ret;
}
