// SPDX-License-Identifier: GPL-2.0
/*
 * Plain Aegis on a whole page at once: all lines go out plain, and then all that read back
 * wrong go out again with their faulty groups inverted. In the usual layout a line's slope
 * counter and flags fit one word.
 */
#include "core/recover/aegis.h"

/* A page's worth of each, in the request's scratch space. */
struct retries {
	u64 cells[PCM_TILE_WORDS];
	u64 misread[PCM_TILE_WORDS]; /* after the plain try */
	u64 meta[PCM_TILE_ROWS];
};

void pcm_aegis_reserve_rows(struct pcm_scheme *scheme)
{
	struct pcm_aegis *aegis = scheme->state;

	aegis->retries = pcm_scratch_reserve(scheme->env, sizeof(struct retries));
}

static u64 counter_in(const struct pcm_groups *groups, u64 meta)
{
	return meta & (BIT_ULL(groups->partition_bits) - 1);
}

static u64 flags_in(const struct pcm_groups *groups, u64 meta)
{
	return meta >> groups->partition_bits & (BIT_ULL(groups->count) - 1);
}

void pcm_aegis_read_rows(const struct pcm_line *line, u64 marked, u64 *patterns)
{
	const struct pcm_groups *groups = line->scheme->state;
	const u64 *meta = pcm_tile_cells(line, PCM_META_TILE);
	u32 row;

	pcm_for_each_bit(row, marked) {
		u64 flags = flags_in(groups, meta[row]);

		if (flags)
			pcm_aegis_invert(groups, counter_in(groups, meta[row]), &flags,
					 patterns + row * PCM_ROW_WORDS);
	}
}

/* Cell b of the grid's first column is in group b at any slope, so its flag is cheap to undo. */
static u64 lines_that_may_be_unchanged(const struct pcm_line *line, u64 marked, const u64 *patterns)
{
	const struct pcm_groups *groups = line->scheme->state;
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

/* Returns false if two of the cells that read wrong share a group. */
static bool plan_retry(const struct pcm_groups *groups, struct retries *retries, u32 row,
		       const u64 *stored, const u64 *pattern)
{
	u64 *cells = retries->cells + row * PCM_ROW_WORDS;
	u64 *misread = retries->misread + row * PCM_ROW_WORDS;
	u64 counter = retries->meta[row], flags = 0;
	u32 bit;

	for (u32 i = 0; i < PCM_ROW_WORDS; i++) {
		cells[i] = READ_ONCE(pattern[i]);
		misread[i] = cells[i] ^ stored[i];
		pcm_for_each_bit(bit, misread[i]) {
			u64 flag = BIT_ULL(pcm_aegis_group_of(groups, counter, i * 64 + bit));

			if (flags & flag)
				return false;
			flags |= flag;
		}
	}
	pcm_aegis_invert(groups, counter, &flags, cells);
	retries->meta[row] |= flags << groups->partition_bits;
	return true;
}

/* A line whose retry or metadata met another fault carries on with what it has learnt. */
static int resume(const struct pcm_line *page, const struct retries *retries, u32 row, bool misread,
		  const u64 *source)
{
	const struct pcm_line line = pcm_sibling(page, row);
	u64 pattern[PCM_ROW_WORDS];

	pcm_words_copy(pattern, source, PCM_ROW_WORDS);
	return pcm_groups_resume(&line, pattern,
				 misread ? retries->misread + row * PCM_ROW_WORDS : NULL);
}

int pcm_aegis_write_rows(const struct pcm_line *line, u64 *lines, u64 marked, const u64 *patterns)
{
	const struct pcm_aegis *aegis = line->scheme->state;
	const struct pcm_groups *groups = &aegis->groups;
	const u64 *cells = pcm_tile_cells(line, PCM_DATA_TILE);
	const u64 *meta = pcm_tile_cells(line, PCM_META_TILE);
	struct retries *retries = pcm_scratch(line->io, aegis->retries);
	u64 left = lines_that_may_be_unchanged(line, marked, patterns), wrong, troubled = 0;
	int ret = 0;
	u32 row;

	wrong = pcm_cells_program_rows(line->io, line->page, PCM_DATA_TILE, *lines & ~left,
				       patterns);
	pcm_for_each_bit(row, (marked | wrong) & ~left) {
		u32 at = row * PCM_ROW_WORDS;

		retries->meta[row] = counter_in(groups, meta[row]);
		if (wrong & BIT_ULL(row) &&
		    !plan_retry(groups, retries, row, cells + at, patterns + at))
			left |= BIT_ULL(row);
	}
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
