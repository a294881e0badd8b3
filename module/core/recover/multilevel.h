/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The schemes' variants for multi-level cells.
 *
 * A pattern has two bits for each cell (see symbols.h). Where a line's cells do not fill
 * their last word, the flags still start on the next, and the gap is zero.
 */
#ifndef PCM_RECOVER_MULTILEVEL_H
#define PCM_RECOVER_MULTILEVEL_H

#include "core/recover/recover.h"

extern const struct pcm_scheme_ops pcm_multilevel_ecp, pcm_multilevel_bch;

/* The cells that exist in word @i of a pattern, as a word of ones. */
static inline u64 pcm_pattern_cells(const struct pcm_scheme *scheme, u32 i)
{
	u32 end = 64 * i < scheme->body_bits ? scheme->body_bits : scheme->bits;

	return PCM_EVEN_BITS & pcm_mask(end - 64 * i);
}

/* Gives every cell a level at random. */
static inline void pcm_pattern_draw(const struct pcm_scheme *scheme, u64 *pattern, u64 *random)
{
	for (u32 i = 0; i < scheme->words; i++) {
		u64 word = pcm_random(random), too_high;

		while (scheme->levels == 3 && (too_high = word & (word >> 1) & PCM_EVEN_BITS))
			word ^= pcm_random(random) & 3 * too_high;
		pattern[i] = word & 3 * pcm_pattern_cells(scheme, i);
	}
}

static inline void pcm_pattern_shift(const struct pcm_scheme *scheme, u64 *pattern)
{
	for (u32 i = 0; i < scheme->words; i++)
		pattern[i] = pcm_symbols_add(scheme->levels, pattern[i],
					     pcm_pattern_cells(scheme, i));
}

#endif
