/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Arithmetic on a word of cells at once. A cell of two levels is one bit. A cell of three
 * or four is two bits, and a mask over such cells marks each at its even bit.
 */
#ifndef PCM_COMMON_SYMBOLS_H
#define PCM_COMMON_SYMBOLS_H

#include "core/base/bits.h"

#define PCM_MAX_LEVELS 4
#define PCM_EVEN_BITS 0x5555555555555555ULL

static inline u32 pcm_symbol_width(u32 levels)
{
	return levels > 2 ? 2 : 1;
}

/* A word with @symbol in every cell. */
static inline u64 pcm_symbols_all(u32 levels, u32 symbol)
{
	return symbol * (levels > 2 ? PCM_EVEN_BITS : U64_MAX);
}

/* Cell by cell, modulo @levels. */
static inline u64 pcm_symbols_add(u32 levels, u64 a, u64 b)
{
	u64 a_low = a & PCM_EVEN_BITS, a_high = a >> 1 & PCM_EVEN_BITS;
	u64 b_low = b & PCM_EVEN_BITS, b_high = b >> 1 & PCM_EVEN_BITS, differ;

	if (levels == 2)
		return a ^ b;
	if (levels == 4)
		return a ^ b ^ (a_low & b_low) << 1;
	differ = (a_low | b_high) ^ (a_high | b_low);
	return (differ ^ (a_high | b_high)) | (differ ^ (a_low | b_low)) << 1;
}

static inline u64 pcm_symbols_negate(u32 levels, u64 a)
{
	u64 raised = (a & PCM_EVEN_BITS) << 1;

	if (levels == 2)
		return a;
	return levels == 4 ? a ^ raised : raised | (a >> 1 & PCM_EVEN_BITS);
}

static inline u64 pcm_symbols_subtract(u32 levels, u64 a, u64 b)
{
	return pcm_symbols_add(levels, a, pcm_symbols_negate(levels, b));
}

static inline u64 pcm_symbols_differ(u32 levels, u64 a, u64 b)
{
	u64 bits = a ^ b;

	return levels == 2 ? bits : (bits | bits >> 1) & PCM_EVEN_BITS;
}

/* The cells that step down in going @from one word @to another, and so pass through reset. */
static inline u64 pcm_symbols_lowered(u32 levels, u64 from, u64 to)
{
	u64 cleared = from & ~to;

	if (levels == 2)
		return cleared;
	return (cleared >> 1 | (cleared & ~((from ^ to) >> 1))) & PCM_EVEN_BITS;
}

/* What a step up and a step down are each charged. */
struct pcm_cost {
	u32 set, reset;
};

static inline u32 pcm_symbols_cost(u32 levels, struct pcm_cost cost, u64 from, u64 to)
{
	u32 total = cost.set * hweight64(pcm_symbols_differ(levels, from, to));

	if (cost.reset != cost.set)
		total += (cost.reset - cost.set) * hweight64(pcm_symbols_lowered(levels, from, to));
	return total;
}

#endif
