// SPDX-License-Identifier: GPL-2.0
#include "core/encode/ternary.h"

/* A word is 16 pairs of cells, a nibble each. */
#define BITS_PER_WORD 48
#define NIBBLES 0x1111111111111111ULL

/* Moves each three bits into a nibble of their own, halving the groups at each step. */
static u64 spread(u64 x)
{
	x = (x & 0x0000000000ffffffULL) | (x & 0x0000ffffff000000ULL) << 8;
	x = (x & 0x00000fff00000fffULL) | (x & 0x00fff00000fff000ULL) << 4;
	x = (x & 0x003f003f003f003fULL) | (x & 0x0fc00fc00fc00fc0ULL) << 2;
	return (x & 0x0707070707070707ULL) | (x & 0x3838383838383838ULL) << 1;
}

static u64 gather(u64 x)
{
	x = (x & 0x0707070707070707ULL) | (x >> 1 & 0x3838383838383838ULL);
	x = (x & 0x003f003f003f003fULL) | (x >> 2 & 0x0fc00fc00fc00fc0ULL);
	x = (x & 0x00000fff00000fffULL) | (x >> 4 & 0x00fff00000fff000ULL);
	return (x & 0x0000000000ffffffULL) | (x >> 8 & 0x0000ffffff000000ULL);
}

void pcm_ternary_pack(u64 *cells, const u64 *data, u32 bits)
{
	for (u32 at = 0; at < bits; at += BITS_PER_WORD) {
		u64 v = spread(pcm_field(data, at, min_t(u32, bits - at, BITS_PER_WORD)));

		/* The pair reads as v + v / 3. Adding 5 carries from 3 up, and adding 2 from 6. */
		*cells++ = v + ((v + 5 * NIBBLES) >> 3 & NIBBLES) +
			   ((v + 2 * NIBBLES) >> 3 & NIBBLES);
	}
}

void pcm_ternary_unpack(u64 *data, const u64 *cells, u32 bits)
{
	for (u32 at = 0; at < bits; at += BITS_PER_WORD, cells++)
		pcm_field_assign(data, at, min_t(u32, bits - at, BITS_PER_WORD),
				 gather(*cells - (*cells >> 2 & 3 * NIBBLES)));
}
