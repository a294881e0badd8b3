/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The body of every version in loops.h. The file that includes it defines:
 *
 *	vec				a whole number of words, with C's bitwise operators
 *	TARGET				the attribute that allows its instructions
 *	FETCH(address)			starts to bring a word into the cache
 *	AHEAD				the rows to fetch before the first is used
 *	OPAQUE(vec)			makes the compiler forget where a value came from
 *	bool any(vec)			whether any bit is set
 *	vec weigh(vec)			the number of bits set in each word
 *	u64 total(vec)			the sum of the words
 */
#ifndef PCM_CELLS_LOOPS_TEMPLATE_H
#define PCM_CELLS_LOOPS_TEMPLATE_H

#include "core/cells/loops.h"

#define VECS_PER_ROW (PCM_ROW_WORDS * sizeof(u64) / sizeof(vec))

/*
 * Left to itself, the compiler works out the address of every word of a row ahead of time, and
 * spills them. Under emulation each spill costs as much as the access that it serves.
 */
static __always_inline vec *row_in(const u64 *plane, unsigned long row)
{
	vec *start = (vec *)plane + row * VECS_PER_ROW;

	asm("" : "+r"(start));
	return start;
}

/* Each kind has a loop of its own, which does no more than its rows need. */
enum row_kind {
	BLANK, /* nothing to reset */
	SETTLED, /* no carries yet */
	UNSETTLED,
	FAULTY,
};

/* Whether the row that is AHEAD of @row is one of @rows. */
static __always_inline bool is_ahead(u64 rows, unsigned long row)
{
	const u32 ahead = AHEAD;

	return ahead < PCM_TILE_ROWS && rows >> row >> ahead % PCM_TILE_ROWS & 1;
}

static __always_inline void fetch_row(const struct pcm_wear *wear, unsigned long row)
{
	FETCH(wear->cells + row * PCM_ROW_WORDS);
	FETCH(wear->ones + row * PCM_ROW_WORDS);
	FETCH(wear->carries + row * PCM_ROW_WORDS);
}

static __always_inline void fetch_first_rows(const struct pcm_wear *wear)
{
	const struct pcm_wear planes = { wear->cells, wear->ones, wear->carries };

#pragma GCC unroll 8
	for (unsigned long row = 0; row < AHEAD; row++)
		fetch_row(&planes, row);
}

static __always_inline TARGET void store_kind(struct pcm_store *store, u64 rows,
					      const enum row_kind kind)
{
	vec all_flips = (vec){ 0 }, all_resets = (vec){ 0 };
	const struct pcm_wear *wear = store->wear;
	unsigned long row;

	pcm_for_each_bit(row, rows) {
		vec *cells = row_in(wear->cells, row), *ones, *carries;
		const vec *src = row_in(store->src, row), *stuck;
		vec row_flips = (vec){ 0 }, refused = (vec){ 0 };

		if (kind != BLANK && is_ahead(rows, row))
			fetch_row(wear, row + AHEAD);
		if (kind != BLANK) {
			ones = row_in(wear->ones, row);
			carries = row_in(wear->carries, row);
		}
		if (kind == FAULTY)
			stuck = row_in(store->stuck,
				       hweight64(store->stuck_rows & (BIT_ULL(row) - 1)));

#pragma GCC unroll 8
		for (u32 i = 0; i < VECS_PER_ROW; i++) {
			vec wanted = src[i], old, flips, resets;

			/* Keeps the compiler from reading the source again: the host may change it. */
			OPAQUE(wanted);
			old = kind == BLANK ? (vec){ 0 } : cells[i];
			flips = wanted ^ old;
			if (kind == FAULTY) {
				vec held = flips & stuck[i];

				refused |= held;
				OPAQUE(refused);
				flips ^= held;
				wanted ^= held;
			}
			cells[i] = wanted;
			resets = flips & old;
			row_flips += weigh(flips);
			OPAQUE(row_flips);
			if (kind == BLANK)
				continue;

			all_resets += weigh(resets);
			OPAQUE(all_resets);
			old = ones[i];
			ones[i] = old ^ resets;
			carries[i] = (old & resets) | (kind == SETTLED ? (vec){ 0 } : carries[i]);
		}
		all_flips += row_flips;
		if (unlikely(!any(row_flips)))
			store->changed ^= BIT_ULL(row);
		if (kind == FAULTY)
			store->refused |= (u64)any(refused) << row;
	}
	store->flips += total(all_flips);
	store->resets += total(all_resets);
}

/* Each has all the registers to itself. */
#define DEFINE_STORE(name, kind)                                            \
	static noinline TARGET void name(struct pcm_store *store, u64 rows) \
	{                                                                   \
		store_kind(store, rows, kind);                              \
	}

DEFINE_STORE(store_blank, BLANK)
DEFINE_STORE(store_settled, SETTLED)
DEFINE_STORE(store_unsettled, UNSETTLED)
DEFINE_STORE(store_faulty, FAULTY)

static void store_rows(struct pcm_store *store)
{
	u64 faulty = store->rows & store->stuck_rows;
	u64 sound = store->rows & store->used_rows & ~faulty;
	u64 unsettled = pcm_unsettled_rows(store->wear);

	/* A plane is too short for the processor to find the pattern in time. */
	if (store->rows == U64_MAX && store->wear->carries)
		fetch_first_rows(store->wear);

	store->changed = store->rows;
	if (store->rows & ~store->used_rows)
		store_blank(store, store->rows & ~store->used_rows);
	if (sound & ~unsettled)
		store_settled(store, sound & ~unsettled);
	if (sound & unsettled)
		store_unsettled(store, sound & unsettled);
	if (faulty)
		store_faulty(store, faulty);
}

static __always_inline void fetch_planes(const struct pcm_wear *wear, unsigned long row)
{
	for (u32 k = 1; k < min_t(u32, wear->depth, 6); k++)
		FETCH(wear->planes[k] + row * PCM_ROW_WORDS);
}

/* Adds @carry into a row of a plane, and returns whether any carry goes on. */
static __always_inline TARGET bool add_carries(vec *bits, vec *carry)
{
	vec left = (vec){ 0 };

#pragma GCC unroll 8
	for (u32 i = 0; i < VECS_PER_ROW; i++) {
		vec old = bits[i];

		bits[i] = old ^ carry[i];
		carry[i] &= old;
		left |= carry[i];
	}
	return any(left);
}

static TARGET u64 settle_rows(const struct pcm_wear *wear, u64 rows)
{
	u64 overflowed = 0;
	unsigned long row;

	if (rows == U64_MAX)
		for (row = 0; row < min(AHEAD, 16); row++)
			fetch_planes(wear, row);
	pcm_for_each_bit(row, rows) {
		u64 *const *plane = wear->planes, *const *end = plane + wear->depth;
		vec *bits = row_in(wear->carries, row), carry[VECS_PER_ROW], left = (vec){ 0 };
		bool carrying;

		if (is_ahead(rows, row))
			fetch_planes(wear, row + AHEAD);
#pragma GCC unroll 8
		for (u32 i = 0; i < VECS_PER_ROW; i++) {
			carry[i] = bits[i];
			bits[i] = (vec){ 0 };
			left |= carry[i];
		}
		for (carrying = any(left); carrying && ++plane < end;)
			carrying = add_carries(row_in(*plane, row), carry);
		if (likely(!carrying))
			continue;

		overflowed |= BIT_ULL(row);
		bits = row_in(wear->carries, row);
#pragma GCC unroll 8
		for (u32 i = 0; i < VECS_PER_ROW; i++)
			bits[i] = carry[i];
	}
	return overflowed;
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
