// SPDX-License-Identifier: GPL-2.0
/*
 * Plain Aegis on a whole page at once: all lines go out plain, and then all that read back
 * wrong go out again with their faulty groups inverted. In the usual layout a line's slope
 * counter and flags fit one word.
 */
#include "core/recover/partition/aegis_variants.h"

/* A page's worth of each, in the request's scratch space. */
struct retries {
	u64 cells[PCM_TILE_WORDS];
	u64 misread[PCM_TILE_WORDS]; /* after the plain try; only the words marked below */
	u64 meta[PCM_TILE_ROWS];
	u8 misread_words[PCM_TILE_ROWS];
};

void pcm_aegis_reserve_rows(struct pcm_scheme *scheme)
{
	struct pcm_aegis *aegis = scheme->state;

	aegis->retries = pcm_scratch_reserve(scheme->env, sizeof(struct retries));
}

static u64 counter_in(const struct pcm_cell_groups *groups, u64 meta)
{
	return meta & (BIT_ULL(groups->partition_bits) - 1);
}

static u64 flags_in(const struct pcm_cell_groups *groups, u64 meta)
{
	return meta >> groups->partition_bits & (BIT_ULL(groups->count) - 1);
}

/* Copies a row with the groups of @flags inverted, or does nothing if there are none. */
static __always_inline void invert_row(const struct pcm_aegis *aegis, u32 slope, u64 flags,
				       u64 *dst, const u64 *src)
{
	u32 group;

	pcm_for_each_bit(group, flags) {
		const u64 *members = pcm_aegis_members(aegis, slope, group, PCM_ROW_WORDS);

#pragma GCC unroll 8
		for (u32 i = 0; i < PCM_ROW_WORDS; i++)
			dst[i] = src[i] ^ members[i];
		src = dst;
	}
}

void pcm_aegis_read_rows(const struct pcm_line *line, u64 marked, u64 *patterns)
{
	const struct pcm_aegis *aegis = line->scheme->state;
	const u64 *meta = pcm_tile_cells(line, PCM_META_TILE);
	u32 row;

	pcm_for_each_bit(row, marked) {
		u64 *pattern = patterns + row * PCM_ROW_WORDS;

		invert_row(aegis, pcm_aegis_slope(aegis, counter_in(&aegis->groups, meta[row])),
			   flags_in(&aegis->groups, meta[row]), pattern, pattern);
	}
}

/* Cell b of the grid's first column is in group b at any slope, so its flag is cheap to undo. */
static u64 lines_that_may_be_unchanged(const struct pcm_line *line, u64 marked, const u64 *patterns)
{
	const struct pcm_cell_groups *groups = line->scheme->state;
	const u64 *cells = pcm_tile_cells(line, PCM_DATA_TILE);
	const u64 *meta = pcm_tile_cells(line, PCM_META_TILE);
	u64 lines = 0;
	u32 row;

	pcm_for_each_bit(row, marked) {
		u64 inverted = cells[row * PCM_ROW_WORDS] ^ patterns[row * PCM_ROW_WORDS];

		if ((inverted & (BIT_ULL(groups->count) - 1)) == flags_in(groups, meta[row]))
			lines |= BIT_ULL(row);
	}
	return lines;
}

/* Returns false unless each of the cells that read wrong has a group to itself. */
static __always_inline bool plan_retry(const struct pcm_aegis *aegis, struct retries *retries,
				       u32 row, u64 counter, const u64 *stored, const u64 *pattern)
{
	u32 slope = pcm_aegis_slope(aegis, counter), words = 0, i, bit;
	u64 flags = 0;

#pragma GCC unroll 8
	for (i = 0; i < PCM_ROW_WORDS; i++)
		words |= (pattern[i] != stored[i]) << i;
	retries->misread_words[row] = words;
	pcm_for_each_bit(i, words) {
		u64 misread = READ_ONCE(pattern[i]) ^ stored[i];

		retries->misread[row * PCM_ROW_WORDS + i] = misread;
		pcm_for_each_bit(bit, misread) {
			u64 flag = BIT_ULL(pcm_aegis_group(aegis, slope, i * 64 + bit));

			if (flags & flag)
				return false;
			flags |= flag;
		}
	}
	invert_row(aegis, slope, flags, retries->cells + row * PCM_ROW_WORDS, pattern);
	retries->meta[row] = counter | flags << aegis->groups.partition_bits;
	/* There are none if the host has changed its buffer meanwhile. */
	return flags;
}

/* A line whose retry or metadata met another fault carries on with what it has learnt. */
static noinline int resume(const struct pcm_line *page, const struct retries *retries, u32 row,
			   bool retried, const u64 *source)
{
	const struct pcm_line line = pcm_sibling(page, row);
	u64 pattern[PCM_ROW_WORDS], misread[PCM_ROW_WORDS] = {};
	u32 i;

	pcm_words_copy(pattern, source, PCM_ROW_WORDS);
	pcm_for_each_bit(i, retried ? retries->misread_words[row] : 0)
		misread[i] = retries->misread[row * PCM_ROW_WORDS + i];
	return pcm_partition_resume(&line, pattern, retried ? misread : NULL);
}

int pcm_aegis_write_rows(const struct pcm_line *line, u64 *lines, u64 marked, const u64 *patterns)
{
	const struct pcm_aegis *aegis = line->scheme->state;
	const struct pcm_cell_groups *groups = &aegis->groups;
	const u64 *cells = pcm_tile_cells(line, PCM_DATA_TILE);
	const u64 *meta = pcm_tile_cells(line, PCM_META_TILE);
	struct retries *retries = pcm_scratch(line->io, aegis->retries);
	u64 left = lines_that_may_be_unchanged(line, marked, patterns), wrong, troubled = 0;
	int ret = 0;
	u32 row;

	wrong = pcm_cells_program_rows(line->io, line->page, PCM_DATA_TILE, *lines & ~left,
				       patterns);
	pcm_for_each_bit(row, marked & ~wrong)
		retries->meta[row] = counter_in(groups, meta[row]);
	pcm_for_each_bit(row, wrong)
		if (!plan_retry(aegis, retries, row, counter_in(groups, meta[row]),
				cells + row * PCM_ROW_WORDS, patterns + row * PCM_ROW_WORDS))
			left |= BIT_ULL(row);
	if (wrong & ~left)
		troubled = pcm_cells_program_rows(line->io, line->page, PCM_DATA_TILE,
						  wrong & ~left, retries->cells);
	troubled |= pcm_rows_program_meta(line, (marked | wrong) & ~left & ~troubled,
					  retries->meta);

	pcm_for_each_bit(row, troubled)
		if (resume(line, retries, row, wrong & BIT_ULL(row),
			   patterns + row * PCM_ROW_WORDS))
			ret = -EIO;
	*lines = left;
	return ret;
}
