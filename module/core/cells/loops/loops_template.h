/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The body of every version in loops.h. Beside what row_template.h needs, the file that
 * includes it defines:
 *
 *	bool any(vec)			whether any bit is set
 *	u64 total(vec)			the sum of the words
 */
#ifndef PCM_CELLS_LOOPS_LOOPS_TEMPLATE_H
#define PCM_CELLS_LOOPS_LOOPS_TEMPLATE_H

#include "core/cells/loops/loops.h"
#include "core/cells/loops/row_template.h"

/* A plane is too short for the processor to find the pattern in time, so these rows are fetched. */
#define AHEAD 16
/* Planes above these seldom get a carry. */
#define FETCHED_PLANES 6

static __always_inline bool fetches_ahead(u64 rows, unsigned long row)
{
	return rows >> row >> AHEAD & 1;
}

static __always_inline void fetch_rows(const struct pcm_wear *wear, unsigned long first,
				       const u32 count, u32 phase)
{
	const u64 *cells = wear->cells, *pending = wear->pending, *ones = wear->ones;

#pragma GCC unroll 16
	for (unsigned long row = first; row < first + count; row++) {
		__builtin_prefetch(cells + row * PCM_ROW_WORDS);
		if (phase == TOTALS_ONLY)
			continue;
		__builtin_prefetch(pending + row * PCM_ROW_WORDS);
		if (phase >= PCM_TWO_WRITES)
			__builtin_prefetch(ones + row * PCM_ROW_WORDS);
	}
}

static __always_inline TARGET void store_alike(struct pcm_store *store, u64 rows, const u32 phase,
					       const bool faulty)
{
	vec all_flips = (vec){ 0 }, all_resets = (vec){ 0 };
	const u64 *src = faulty ? store->source.faulty : store->source.sound;
	const unsigned long stride = store->source.stride;
	/* A copy, which the stores to the cells cannot be taken to change. */
	const struct pcm_wear planes = *store->wear, *wear = &planes;
	u64 unchanged = 0, refused = 0;

	for (u64 left = rows, bit; left; left ^= bit) {
		const unsigned long row = __ffs64(left);
		struct tally tally = { .resets = all_resets };
		const vec *stuck = NULL;

		bit = left & -left;
		if (phase == TOTALS_ONLY)
			fetch_rows(wear, (row + AHEAD) % PCM_TILE_ROWS, 1, phase);
		else if (phase != BLANK && fetches_ahead(rows, row))
			fetch_rows(wear, row + AHEAD, 1, phase);
		if (faulty)
			stuck = row_in(store->stuck, hweight64(store->stuck_rows & (bit - 1)));
		store_row(wear, row, (const vec *)(src + row * stride), stuck, phase, faulty,
			  &tally);
		all_flips += tally.flips;
		all_resets = tally.resets;
		unchanged |= any(tally.flips) ? 0 : bit;
		if (faulty)
			refused |= any(tally.refused) ? bit : 0;
	}
	store->changed ^= unchanged;
	store->refused |= refused;
	store->flips += total(all_flips);
	store->resets += total(all_resets);
}

/* Each has all the registers to itself. */
#define DEFINE_STORE(name, phase, faulty)                                         \
	static __hot noinline TARGET void name(struct pcm_store *store, u64 rows) \
	{                                                                         \
		store_alike(store, rows, phase, faulty);                          \
	}

DEFINE_STORE(store_blank, BLANK, false)
DEFINE_STORE(store_totals, TOTALS_ONLY, false)
DEFINE_STORE(store_totals_faulty, TOTALS_ONLY, true)
DEFINE_STORE(store_first, PCM_SETTLED, false)
DEFINE_STORE(store_second, PCM_ONE_WRITE, false)
DEFINE_STORE(store_third, PCM_TWO_WRITES, false)
DEFINE_STORE(store_fourth, PCM_THREE_WRITES, false)
DEFINE_STORE(store_first_faulty, PCM_SETTLED, true)
DEFINE_STORE(store_second_faulty, PCM_ONE_WRITE, true)
DEFINE_STORE(store_third_faulty, PCM_TWO_WRITES, true)
DEFINE_STORE(store_fourth_faulty, PCM_THREE_WRITES, true)

typedef void store_fn(struct pcm_store *store, u64 rows);

static __always_inline void store_phase(struct pcm_store *store, u64 used, enum pcm_phase phase,
					store_fn *sound, store_fn *faulty)
{
	u64 rows = used & pcm_rows_in_phase(store->wear, phase);

	if (rows & ~store->stuck_rows)
		sound(store, rows & ~store->stuck_rows);
	if (rows & store->stuck_rows)
		faulty(store, rows & store->stuck_rows);
}

static __hot noinline TARGET void store_rows(struct pcm_store *store)
{
	const struct pcm_wear *wear = store->wear;
	u64 used = store->rows & store->used_rows;

	store->changed = store->rows;
	if (used != store->rows)
		store_blank(store, store->rows & ~used);
	if (store->totals_only) {
		if (used == U64_MAX)
			fetch_rows(wear, 0, AHEAD, TOTALS_ONLY);
		store_phase(store, used, PCM_SETTLED, store_totals, store_totals_faulty);
		return;
	}
	/* Fewer rows are mostly a retry, which finds them in the cache. */
	if (used == U64_MAX) {
		if (wear->phases[1])
			fetch_rows(wear, 0, AHEAD, PCM_TWO_WRITES);
		else if (wear->phases[0])
			fetch_rows(wear, 0, AHEAD, PCM_ONE_WRITE);
		else
			fetch_rows(wear, 0, AHEAD, PCM_SETTLED);
	}
	store_phase(store, used, PCM_SETTLED, store_first, store_first_faulty);
	store_phase(store, used, PCM_ONE_WRITE, store_second, store_second_faulty);
	store_phase(store, used, PCM_TWO_WRITES, store_third, store_third_faulty);
	store_phase(store, used, PCM_THREE_WRITES, store_fourth, store_fourth_faulty);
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

static __always_inline void fetch_planes(const struct pcm_wear *wear, u64 rows)
{
	const u64 *planes[FETCHED_PLANES];
	unsigned long row;

#pragma GCC unroll 8
	for (u32 k = 1; k < FETCHED_PLANES; k++)
		planes[k] = wear->planes[min(k, wear->depth - 1U)];
	pcm_for_each_bit(row, rows) {
#pragma GCC unroll 8
		for (u32 k = 1; k < FETCHED_PLANES; k++)
			__builtin_prefetch(planes[k] + row * PCM_ROW_WORDS);
	}
}

static noinline TARGET u64 settle_rows(const struct pcm_wear *wear, u64 rows)
{
	u64 overflowed = 0;
	unsigned long row;

	/* Scattered rows have no pattern at all. */
	if (rows & (rows - 1))
		fetch_planes(wear, rows == U64_MAX ? pcm_mask(AHEAD) : rows);
	pcm_for_each_bit(row, rows) {
		u64 *const *plane = wear->planes, *const *end = plane + wear->depth;
		vec *bits = row_in(wear->pending, row), carry[VECS_PER_ROW], left = (vec){ 0 };
		bool carrying;

		if (rows == U64_MAX && fetches_ahead(rows, row))
			fetch_planes(wear, BIT_ULL(row + AHEAD));
#pragma GCC unroll 8
		for (u32 i = 0; i < VECS_PER_ROW; i++) {
			carry[i] = bits[i];
			left |= carry[i];
		}
		for (carrying = any(left); carrying && ++plane < end;)
			carrying = add_carries(row_in(*plane, row), carry);
		if (likely(!carrying))
			continue;

		overflowed |= BIT_ULL(row);
		bits = row_in(wear->pending, row);
#pragma GCC unroll 8
		for (u32 i = 0; i < VECS_PER_ROW; i++)
			bits[i] = carry[i];
	}
	return overflowed;
}

static noinline TARGET void copy_rows(u64 *dst, const u64 *src, u32 rows)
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
