// SPDX-License-Identifier: GPL-2.0
#include "core/recover/partition/rdis_grid.h"

void rdis_counters_of(const struct rdis *rdis, u32 cell, bool shifted, u16 *counters)
{
	u32 last = rdis->shape.count - 1, sum = 0;

	for (u32 d = last + 1; d--; cell /= rdis->shape.item[d]) {
		counters[d] = rdis->first[d] + cell % rdis->shape.item[d];
		sum += cell % rdis->shape.item[d];
	}
	if (shifted)
		counters[last] = rdis->first[last] + sum % rdis->shape.item[last];
}

/* Fills @set with the cells whose counter in @dimension has reached @level, if there are any. */
static __always_inline bool gather_slabs(const struct pcm_scheme *scheme, const u64 *meta,
					 u32 dimension, u32 level, bool shifted, u64 *set,
					 u32 words)
{
	const struct rdis *rdis = scheme->state;
	u32 end = rdis->first[dimension + 1], bit;
	bool found = false;

	for (u32 first = rdis->first[dimension]; first < end; first += 32) {
		u64 low = pcm_field(meta, 2 * first, 2 * min(end - first, 32U)), high = low >> 1;
		u64 reached = level == 1 ? high | low : level == 2 ? high : high & low;

		pcm_for_each_bit(bit, reached & PCM_EVEN_BITS) {
			const u64 *cells = rdis_slab(scheme, first + bit / 2, shifted);

			if (found)
				pcm_words_or(set, cells, words);
			else
				pcm_words_copy(set, cells, words);
			found = true;
		}
	}
	return found;
}

/* Each level inverts the subgrid in which all counters have reached it. */
static __always_inline void invert_subgrids(const struct pcm_line *line, const u64 *meta,
					    bool shifted, u64 *cells, u32 words)
{
	const struct rdis *rdis = line->scheme->state;
	u64 *subgrid = pcm_scratch(line->io, rdis->sets), *set = subgrid + words;

	for (u32 level = 1; level <= RDIS_MAX_DEPTH; level++) {
		for (u32 d = 0; d < rdis->shape.count; d++) {
			if (!gather_slabs(line->scheme, meta, d, level, shifted, d ? set : subgrid,
					  words))
				return;
			if (d)
				pcm_words_and(subgrid, set, words);
		}
		pcm_words_xor(cells, subgrid, words);
	}
}

void rdis_invert(const struct pcm_line *line, const u64 *meta, u64 *cells)
{
	const struct pcm_scheme *scheme = line->scheme;
	const struct rdis *rdis = scheme->state;
	u64 repair = rdis->repair ? pcm_field(meta, rdis_repair_bit(rdis), rdis->repair_bits) : 0;
	bool shifted = rdis->repair == RDIS_SHIFT && repair;

	if (scheme->words == PCM_ROW_WORDS)
		invert_subgrids(line, meta, shifted, cells, PCM_ROW_WORDS);
	else
		invert_subgrids(line, meta, shifted, cells, scheme->words);
	if (rdis->repair == RDIS_POINTER && repair & 1 && repair >> 1 < scheme->bits)
		pcm_bit_flip(cells, repair >> 1);
}
