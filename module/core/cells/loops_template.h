/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The body of every version in loops.h. The file that includes it defines:
 *
 *	vec				a whole number of words, with C's bitwise operators
 *	TARGET				the attribute that allows its instructions
 *	PREFETCHES			whether it is so fast that memory sets its pace
 *	OPAQUE(vec)			makes the compiler forget where a value came from
 *	bool any(vec)			whether any bit is set
 *	vec weigh(vec)			the number of bits set in each word
 *	u64 total(vec)			the sum of the words
 */
#ifndef PCM_CELLS_LOOPS_TEMPLATE_H
#define PCM_CELLS_LOOPS_TEMPLATE_H

#include "core/cells/loops.h"

#define VECS_PER_ROW (PCM_ROW_WORDS * sizeof(u64) / sizeof(vec))

/* Rows to fetch ahead. A plane is too short for the processor to find the pattern in time. */
#define AHEAD 16

struct tally {
	vec sets, resets;
};

/* Adds a row's pending resets into the main planes. Returns whether a carry is left in them. */
static __always_inline TARGET bool settle_row(const struct pcm_wear *wear, u32 row)
{
	vec *ones = (vec *)wear->pending[0], *twos = (vec *)wear->pending[1], left = (vec){ 0 };
	u64 *const *planes = wear->planes;
	const u32 depth = wear->depth;

	for (u32 at = row * VECS_PER_ROW; at < (row + 1) * VECS_PER_ROW; at++) {
		vec low = ones[at], high = twos[at];

		for (u32 k = 0; k < depth && any(low | high); k++) {
			vec *plane = (vec *)planes[k] + at, carry = *plane & low;

			*plane ^= low;
			low = high ^ carry;
			high &= carry;
		}
		ones[at] = low;
		twos[at] = high;
		left |= low | high;
	}
	return any(left);
}

/* Returns whether any cell changed. */
static __always_inline TARGET bool store_row(vec *cells, vec *ones, vec *twos, const vec *src,
					     const vec *stuck, vec *refused, struct tally *tally)
{
	vec changed = (vec){ 0 };

#pragma GCC unroll 8
	for (u32 i = 0; i < VECS_PER_ROW; i++) {
		vec old = cells[i], flips = src[i] ^ old, resets, pending = ones[i];

		/* Keeps the compiler from reading the source again: the host may change it. */
		OPAQUE(flips);
		if (stuck) {
			*refused |= flips & stuck[i];
			flips &= ~stuck[i];
		}
		resets = flips & old;
		cells[i] = old ^ flips;
		ones[i] = pending ^ resets;
		if (twos)
			twos[i] |= pending & resets;
		changed |= flips;
		tally->resets += weigh(resets);
		tally->sets += weigh(flips ^ resets);
	}
	return any(changed);
}

/* A row that is about to settle will need the lowest main planes too. */
static __always_inline void fetch_row(const struct pcm_wear *wear, u32 row, u32 unsettled)
{
	const u32 at = row * PCM_ROW_WORDS;

	__builtin_prefetch(wear->cells + at);
	__builtin_prefetch(wear->pending[0] + at);
	if (unsettled >= 2)
		__builtin_prefetch(wear->pending[1] + at);
	if (unsettled == PCM_WRITES_PER_SETTLING - 1)
		for (u32 k = 0; k < min_t(u32, wear->depth, 6); k++)
			__builtin_prefetch(wear->planes[k] + at);
}

static TARGET void store_rows(struct pcm_store *store)
{
	struct pcm_wear *wear = store->wear;
	vec *const cells = (vec *)wear->cells, *const ones = (vec *)wear->pending[0];
	vec *const twos = (vec *)wear->pending[1];
	const vec *const src = (const vec *)store->src;
	const u64 stuck_rows = store->stuck_rows;
	u64 changed = 0, full = 0;
	struct tally tally = {};
	u32 row;

	if (PREFETCHES)
		pcm_for_each_bit(row, store->rows & pcm_mask(AHEAD))
			fetch_row(wear, row, wear->unsettled[row]);
	pcm_for_each_bit(row, store->rows) {
		const u32 at = row * VECS_PER_ROW, unsettled = wear->unsettled[row];
		bool flipped;

		if (PREFETCHES && store->rows >> row >> AHEAD & 1)
			fetch_row(wear, row + AHEAD, wear->unsettled[row + AHEAD]);
		if (unlikely(stuck_rows & BIT_ULL(row))) {
			const vec *stuck = (const vec *)store->stuck +
					   hweight64(stuck_rows & pcm_mask(row)) * VECS_PER_ROW;
			vec refused = (vec){ 0 };

			if (!stuck)
				__builtin_unreachable();
			flipped = store_row(cells + at, ones + at, twos + at, src + at, stuck,
					    &refused, &tally);
			store->refused |= (u64)any(refused) << row;
		} else if (unsettled < 2) {
			/* No cell can have had two resets yet, which saves touching a plane. */
			flipped = store_row(cells + at, ones + at, NULL, src + at, NULL, NULL,
					    &tally);
		} else {
			flipped = store_row(cells + at, ones + at, twos + at, src + at, NULL, NULL,
					    &tally);
		}
		if (!flipped)
			continue;
		changed |= BIT_ULL(row);
		wear->unsettled[row] = unsettled + 1;
		if (unsettled + 1 == PCM_WRITES_PER_SETTLING)
			full |= BIT_ULL(row);
	}
	pcm_for_each_bit(row, full) {
		wear->unsettled[row] = 0;
		if (settle_row(wear, row))
			store->overflowed |= BIT_ULL(row);
	}
	store->changed = changed;
	store->sets = total(tally.sets);
	store->resets = total(tally.resets);
}

static TARGET void copy_rows(u64 *dst, const u64 *src, u32 rows)
{
	const vec *from = (const vec *)src, *end = from + rows * VECS_PER_ROW;

	for (vec *to = (vec *)dst; from < end; from += VECS_PER_ROW, to += VECS_PER_ROW) {
#pragma GCC unroll 8
		for (u32 i = 0; i < VECS_PER_ROW; i++) {
			vec value = from[i];

			/* Or the compiler would call memcpy(), which may be the slower. */
			OPAQUE(value);
			to[i] = value;
		}
	}
}

#endif
