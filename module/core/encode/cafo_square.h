/* SPDX-License-Identifier: GPL-2.0 */
/* CAFO's shortcut for blocks of 8 by 8 two-level cells at equal costs, each of which is one word. */
#ifndef PCM_ENCODE_CAFO_SQUARE_H
#define PCM_ENCODE_CAFO_SQUARE_H

#include "core/encode/fields.h"

#define SQUARE_SIDE 8
#define SQUARES_PER_FLAG_WORD 4

static __always_inline u64 square_transposed(u64 square)
{
	u64 moved = (square ^ square >> 7) & 0x00aa00aa00aa00aaULL;

	square ^= moved | moved << 7;
	moved = (square ^ square >> 14) & 0x0000cccc0000ccccULL;
	square ^= moved | moved << 14;
	moved = (square ^ square >> 28) & 0x00000000f0f0f0f0ULL;
	return square ^ (moved | moved << 28);
}

/* The cells that a block's @flags, eight of rows and eight of columns, invert. */
static __always_inline u64 square_inverted(u64 flags)
{
	return pcm_flags_spread(flags & 0xff, SQUARE_SIDE) * 0xff ^
	       (flags >> SQUARE_SIDE & 0xff) * pcm_field_ones(SQUARE_SIDE);
}

/* Algorithm 3.1. Given the cells that would flip under the old flags, returns the flags to flip. */
static __always_inline u64 square_search(u64 flips)
{
	u64 rows = pcm_fields_to_invert(flips, 0, SQUARE_SIDE), columns = 0, invert = rows;

	do {
		flips = square_transposed(flips ^ invert * 0xff);
		invert = pcm_fields_to_invert(flips, columns, SQUARE_SIDE);
		if (!invert)
			break;
		columns ^= invert;
		flips = square_transposed(flips ^ invert * 0xff);
		invert = pcm_fields_to_invert(flips, rows, SQUARE_SIDE);
		rows ^= invert;
	} while (invert);
	return pcm_flags_gather(rows, SQUARE_SIDE) | pcm_flags_gather(columns, SQUARE_SIDE)
							     << SQUARE_SIDE;
}

static inline void encode_squares(u32 words, const u64 *data, u64 *pattern)
{
	for (u32 i = 0; i < words; i++) {
		u64 *flags = pattern + words + i / SQUARES_PER_FLAG_WORD, word = data[i];
		u32 at = i % SQUARES_PER_FLAG_WORD * 2 * SQUARE_SIDE;

		*flags ^= square_search(pattern[i] ^ word ^ square_inverted(*flags >> at)) << at;
		pattern[i] = word ^ square_inverted(*flags >> at);
	}
}

static inline void decode_squares(u32 words, const u64 *pattern, u64 *data)
{
	for (u32 i = 0; i < words; i++)
		data[i] = pattern[i] ^ square_inverted(pattern[words + i / SQUARES_PER_FLAG_WORD] >>
						       i % SQUARES_PER_FLAG_WORD * 2 * SQUARE_SIDE);
}

#endif
