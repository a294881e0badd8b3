// SPDX-License-Identifier: GPL-2.0
#include "core/cells/loops/loops.h"
#include "core/recover/bulk/bulk.h"

#define FLAG_TILE 1

static u64 marked_lines(const struct pcm_line *any)
{
	u64 marked = 0;

	if (pcm_has_usual_layout(any->scheme))
		return pcm_marked_rows(any);
	for (u32 index = 0; index < PCM_TILE_ROWS; index++)
		marked |= (u64)!pcm_meta_is_blank(any->scheme, any->page, index) << index;
	return marked;
}

static void read_with_flags(const struct pcm_line *any, u64 *pattern)
{
	const u64 *data = pcm_cells_at(any->page, 0);
	const u64 *flags = pcm_cells_at(any->page, FLAG_TILE * PCM_TILE_WORDS);
	const u32 flag_words = any->scheme->flags.words;

	for (u32 index = 0; index < PCM_TILE_ROWS; index++) {
		pcm_words_copy(pattern, data + index * PCM_ROW_WORDS, PCM_ROW_WORDS);
		pattern += PCM_ROW_WORDS;
		for (u32 i = 0; i < flag_words; i++)
			*pattern++ = *flags++;
	}
}

int pcm_bulk_read(const struct pcm_line *any, u64 remapped, u64 *patterns)
{
	const struct pcm_scheme *scheme = any->scheme;
	u64 marked = marked_lines(any) & ~remapped;
	int ret = 0;
	u32 index;

	if (scheme->flags.words)
		read_with_flags(any, patterns);
	else
		pcm_rows_copy(patterns, pcm_cells_at(any->page, 0), PCM_TILE_ROWS);
	if (marked && scheme->ops->read_rows && pcm_has_usual_layout(scheme) &&
	    !scheme->line_by_line) {
		scheme->ops->read_rows(any, marked, patterns);
		return 0;
	}
	pcm_for_each_bit(index, marked) {
		const struct pcm_line line = pcm_sibling(any, index);

		if (scheme->ops->read(&line, patterns + index * scheme->words))
			ret = -EIO;
	}
	return ret;
}

/* Several lines' flags share a row. Returns those of the @lines that read back wrong. */
static u64 program_flags(const struct pcm_line *any, u64 lines, const u64 *patterns)
{
	const struct pcm_scheme *scheme = any->scheme;
	const u32 words = scheme->flags.words, rows = words * PCM_TILE_ROWS / PCM_ROW_WORDS;
	const u64 *cells = pcm_cells_at(any->page, FLAG_TILE * PCM_TILE_WORDS);
	u64 *image = pcm_scratch(any->io, scheme->flag_image), wrong = 0;
	u32 row;

	for (u32 index = 0; index < PCM_TILE_ROWS; index++) {
		const u64 *flags = lines >> index & 1 ?
					   patterns + index * scheme->words + PCM_ROW_WORDS :
					   cells + index * words;

		for (u32 i = 0; i < words; i++)
			image[index * words + i] = flags[i];
	}
	pcm_for_each_bit(row, pcm_cells_program_rows(any->io, any->page, FLAG_TILE, pcm_mask(rows),
						     image))
		for (u32 word = row * PCM_ROW_WORDS; word < (row + 1) * PCM_ROW_WORDS; word++)
			wrong |= (u64)(cells[word] != image[word]) << word / words;
	return wrong;
}

int pcm_bulk_write(const struct pcm_line *any, u64 *lines, const u64 *patterns)
{
	const struct pcm_scheme *scheme = any->scheme;
	const struct pcm_scheme_ops *ops = scheme->ops;
	const struct pcm_source source = { patterns, patterns, scheme->words };
	u64 marked = (marked_lines(any) | pcm_fail_cache_lines(any)) & *lines;
	u64 plain = ops->mend_rows ? *lines : *lines & ~marked, wrong;

	if (ops->write_rows && pcm_has_usual_layout(scheme) && scheme->meta.words &&
	    (marked || any->page->stuck_cells))
		return ops->write_rows(any, lines, marked, patterns);

	wrong = pcm_cells_program_from(any->io, any->page, PCM_DATA_TILE, plain, &source);
	if (scheme->flags.words)
		wrong |= program_flags(any, plain, patterns);
	*lines = marked | wrong;
	if (*lines && ops->mend_rows)
		*lines = ops->mend_rows(any, marked, wrong, patterns);
	return 0;
}
