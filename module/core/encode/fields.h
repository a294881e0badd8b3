/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Inversion on a whole word of two-level cells at once, where a set and a reset cost the same.
 * The word is cut into fields of 8, 16, 32 or 64 cells, each with one flag. @width must be a
 * constant, so that the masks are too.
 */
#ifndef PCM_ENCODE_FIELDS_H
#define PCM_ENCODE_FIELDS_H

#include "core/encode/encode.h"

static inline bool pcm_flips_cost_alike(const struct pcm_encoder *encoder)
{
	return encoder->levels == 2 && encoder->cost.set == encoder->cost.reset &&
	       !encoder->scheme->line_by_line;
}

/* The lowest bit of every field. */
static __always_inline u64 pcm_field_ones(u32 width)
{
	return U64_MAX / pcm_mask(width);
}

static __always_inline u64 pcm_field_weights(u64 bits, u32 width)
{
	bits -= bits >> 1 & 0x5555555555555555ULL;
	bits = (bits & 0x3333333333333333ULL) + (bits >> 2 & 0x3333333333333333ULL);
	for (u32 half = 4; half < width; half *= 2)
		bits = (bits + (bits >> half)) & pcm_field_ones(2 * half) * pcm_mask(half);
	return bits;
}

/* Bit i of @flags goes to the lowest bit of field i. */
static __always_inline u64 pcm_flags_spread(u64 flags, u32 width)
{
	const u64 ones = pcm_field_ones(width);
	u64 diagonal = 0;

	for (u32 i = 0; i < 64 / width; i++)
		diagonal |= BIT_ULL(i * width + i);
	return ((flags * ones & diagonal) + ones * pcm_mask(width - 1)) >> (width - 1) & ones;
}

/* The inverse. No two terms of the product meet, so nothing carries. */
static __always_inline u64 pcm_flags_gather(u64 spread, u32 width)
{
	const u32 count = 64 / width;
	u64 shifts = 0;

	for (u32 i = 0; i < count; i++)
		shifts |= BIT_ULL(64 - count + i - i * width);
	return spread * shifts >> (64 - count);
}

/* The fields, as spread flags, in which more than half of the cells and the flag would flip. */
static __always_inline u64 pcm_fields_to_invert(u64 flips, u64 flag_flips, u32 width)
{
	const u64 ones = pcm_field_ones(width);

	return (pcm_field_weights(flips, width) + flag_flips + ones * (127 - width / 2)) >> 7 &
	       ones;
}

#endif
