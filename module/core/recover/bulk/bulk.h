/* SPDX-License-Identifier: GPL-2.0 */
/*
 * For patterns.h: the pages in which line i is row i of the first tile, and bit i of a set of
 * lines. Their lines go to and from the medium together, and the scheme sees only those that are
 * marked, which is to say that their metadata is not blank, or that read back wrong.
 */
#ifndef PCM_RECOVER_BULK_BULK_H
#define PCM_RECOVER_BULK_BULK_H

#include "core/recover/fail_cache.h"

/* The flags of all lines then lie in the second tile. */
static inline bool pcm_lines_are_rows(const struct pcm_scheme *scheme)
{
	return scheme->data.words == PCM_ROW_WORDS && scheme->lines == PCM_TILE_ROWS &&
	       scheme->flags.words <= PCM_ROW_WORDS;
}

static inline bool pcm_writes_in_bulk(const struct pcm_scheme *scheme)
{
	/* Finding a page's known faults would take a direct-mapped cache as long as the writes. */
	return scheme->blank_writes_plain && !pcm_fail_cache_is_finite(scheme) &&
	       !scheme->line_by_line;
}

/* For the usual layout. */
static __always_inline u64 pcm_marked_rows(const struct pcm_line *any)
{
	u64 marked = 0;
	u32 row;

	if (!any->scheme->meta.words)
		return 0;
	pcm_for_each_bit(row, pcm_used_rows(any->page, PCM_META_TILE) & 0xff) {
		const u64 *meta = pcm_tile_cells(any, PCM_META_TILE) + row * PCM_ROW_WORDS;
		u64 found = 0;

#pragma GCC unroll 8
		for (u32 i = 0; i < PCM_ROW_WORDS; i++)
			found |= (u64)(meta[i] != 0) << i;
		marked |= found << row * PCM_ROW_WORDS;
	}
	return marked;
}

/* Reads every line, and decodes all but the @remapped. Needs blank_reads_plain. */
int pcm_bulk_read(const struct pcm_line *any, u64 remapped, u64 *patterns);

/* Writes what it can of some *@lines, and keeps there those that it leaves to ->write. */
int pcm_bulk_write(const struct pcm_line *any, u64 *lines, const u64 *patterns);

#endif
