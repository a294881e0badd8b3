/* SPDX-License-Identifier: GPL-2.0 */
/* Bit strings held in 64-bit words, lowest bit first. */
#ifndef PCM_BASE_BITS_H
#define PCM_BASE_BITS_H

#include "core/kernel.h"

#define pcm_words(bits) DIV_ROUND_UP(bits, 64)

/* Visits the set bits of a word, lowest first. */
#define pcm_for_each_bit(bit, word)                                                      \
	for (u64 bit##_left = (word); bit##_left && ((bit) = __ffs64(bit##_left), true); \
	     bit##_left &= bit##_left - 1)

/* The lowest @width bits, for any width from 0 to 64. */
static inline u64 pcm_mask(u32 width)
{
	return width < 64 ? BIT_ULL(width) - 1 : U64_MAX;
}

/* The bits of a word whose position has bit @k set, for @k below 6. */
static inline u64 pcm_positions_with(u32 k)
{
	static const u64 masks[] = { 0xaaaaaaaaaaaaaaaaULL, 0xccccccccccccccccULL,
				     0xf0f0f0f0f0f0f0f0ULL, 0xff00ff00ff00ff00ULL,
				     0xffff0000ffff0000ULL, 0xffffffff00000000ULL };

	return masks[k];
}

static inline bool pcm_bit(const u64 *bits, u32 at)
{
	return bits[at / 64] >> (at % 64) & 1;
}

/* Doubles @word, and adds one of the @bits. */
static __always_inline u64 pcm_shift_in(u64 word, const u64 *bits, unsigned long at)
{
#if defined(__x86_64__) && !defined(__CHECKER__)
	/* Without BMI2, GCC would shift by %cl, which is three operations on Intel's processors. */
	asm("bt %2, %1; adc %0, %0" : "+r"(word) : "r"(bits[at / 64]), "r"(at) : "cc");
	return word;
#else
	return 2 * word + pcm_bit(bits, at);
#endif
}

static inline void pcm_bit_flip(u64 *bits, u32 at)
{
	bits[at / 64] ^= BIT_ULL(at % 64);
}

static inline void pcm_bit_assign(u64 *bits, u32 at, bool value)
{
	bits[at / 64] = (bits[at / 64] & ~BIT_ULL(at % 64)) | (u64)value << (at % 64);
}

/* A field is 1 to 64 bits wide, and may straddle two words. */
static inline u64 pcm_field(const u64 *bits, u32 at, u32 width)
{
	u32 shift = at % 64;
	u64 value = bits[at / 64] >> shift;

	if (shift + width > 64)
		value |= bits[at / 64 + 1] << (-shift % 64);
	return value & pcm_mask(width);
}

static inline void pcm_field_assign(u64 *bits, u32 at, u32 width, u64 value)
{
	u64 change = (pcm_field(bits, at, width) ^ value) & pcm_mask(width);
	u32 shift = at % 64;

	bits[at / 64] ^= change << shift;
	if (shift + width > 64)
		bits[at / 64 + 1] ^= change >> (-shift % 64);
}

static inline void pcm_bits_set(u64 *bits, u32 first, u32 count)
{
	for (u32 done = 0; done < count; done += 64)
		pcm_field_assign(bits, first + done, min(count - done, 64U), U64_MAX);
}

/* Within one string, it can only move bits down. */
static inline void pcm_bits_copy(u64 *dst, u32 to, const u64 *src, u32 from, u32 count)
{
	u32 head = min(count, -to % 64), shift = (from + head) % 64, words = (count - head) / 64;

	if (head)
		pcm_field_assign(dst, to, head, pcm_field(src, from, head));
	dst += (to + head) / 64;
	src += (from + head) / 64;
	if (shift && words) {
		u64 low = src[0];

		for (u32 i = 0; i < words; i++) {
			u64 high = src[i + 1];

			dst[i] = low >> shift | high << (64 - shift);
			low = high;
		}
	} else {
		for (u32 i = 0; i < words; i++)
			dst[i] = src[i];
	}
	count = (count - head) % 64;
	if (count)
		pcm_field_assign(dst + words, 0, count, pcm_field(src + words, shift, count));
}

static __always_inline u32 pcm_words_weight(const u64 *bits, u32 words)
{
	u32 weight = 0;

	for (u32 i = 0; i < words; i++)
		weight += bits[i] ? hweight64(bits[i]) : 0;
	return weight;
}

/* The usual line is copied in place, as a call costs more than that. */
static __always_inline void pcm_words_copy(u64 *dst, const u64 *src, u32 words)
{
	if (words == 8)
		__builtin_memcpy(dst, src, 8 * sizeof(u64));
	else if (words == 1)
		*dst = *src;
	else
		memcpy(dst, src, words * sizeof(u64));
}

static __always_inline void pcm_words_or(u64 *dst, const u64 *src, u32 words)
{
#pragma GCC unroll 8
	for (u32 i = 0; i < words; i++)
		dst[i] |= src[i];
}

static __always_inline void pcm_words_and(u64 *dst, const u64 *src, u32 words)
{
#pragma GCC unroll 8
	for (u32 i = 0; i < words; i++)
		dst[i] &= src[i];
}

static __always_inline void pcm_words_xor(u64 *dst, const u64 *src, u32 words)
{
#pragma GCC unroll 8
	for (u32 i = 0; i < words; i++)
		dst[i] ^= src[i];
}

static inline bool pcm_words_zero(const u64 *bits, u32 words)
{
	u64 any = 0;

	for (u32 i = 0; i < words; i++)
		any |= bits[i];
	return !any;
}

/* The first bit at which two strings differ, or PCM_NONE. */
static inline u32 pcm_first_difference(const u64 *a, const u64 *b, u32 words)
{
	for (u32 i = 0; i < words; i++)
		if (a[i] != b[i])
			return i * 64 + __ffs64(a[i] ^ b[i]);
	return PCM_NONE;
}

static inline bool pcm_words_equal(const u64 *a, const u64 *b, u32 words)
{
	return pcm_first_difference(a, b, words) == PCM_NONE;
}

/* Afterwards bit j of word i is what bit i of word j was. */
static inline void pcm_bits_transpose(u64 words[64])
{
	for (u32 k = 0; k < 6; k++) {
		for (u32 i = 0; i < 64; i = (i + 1 + BIT(k)) & ~BIT(k)) {
			u64 crossing = (words[i] ^ words[i + BIT(k)] << BIT(k)) &
				       pcm_positions_with(k);

			words[i] ^= crossing;
			words[i + BIT(k)] ^= crossing >> BIT(k);
		}
	}
}

#endif
