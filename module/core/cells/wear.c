// SPDX-License-Identifier: GPL-2.0
#include "core/cells/loops/loops.h"
#include "core/cells/wear.h"
#include "core/common/small_array.h"

static size_t plane_size(const struct pcm_wear *wear)
{
	return wear->rows * PCM_ROW_SIZE;
}

static size_t room_size(const struct pcm_wear *wear)
{
	return wear->has_room ? PCM_ROOM_FOR_PLANES * sizeof(*wear->planes) : 0;
}

/* Short planes lie end to end, so that a carry through them stays in one page. */
static u32 planes_per_block(const struct pcm_wear *wear)
{
	return PCM_TILE_ROWS / wear->rows;
}

void pcm_wear_exit(struct pcm_wear *wear, struct pcm_env *env)
{
	const u32 per_block = planes_per_block(wear);

	for (u32 k = 0; k < wear->depth; k += per_block)
		pcm_free(env, wear->planes[k], min(wear->depth - k, per_block) * plane_size(wear));
	pcm_small_array_free(env, wear->planes, room_size(wear),
			     wear->depth * sizeof(*wear->planes));
	pcm_free(env, wear->pending, plane_size(wear));
}

/* Adds the planes below @depth, with one allocation for each block of them. */
static void deepen(struct pcm_wear *wear, struct pcm_io *io, u32 depth)
{
	const u32 per_block = planes_per_block(wear);

	wear->planes = pcm_small_array_grow(io, wear->planes, room_size(wear),
					    wear->depth * sizeof(*wear->planes),
					    depth * sizeof(*wear->planes));
	while (wear->depth < depth) {
		const u32 old = wear->depth % per_block, first = wear->depth - old;
		const u32 count = min(depth - first, per_block);
		u64 *block = pcm_io_grow(io, wear->planes[first], old * plane_size(wear),
					 count * plane_size(wear));

		for (u32 i = 0; i < count; i++)
			wear->planes[first + i] = block + i * wear->rows * PCM_ROW_WORDS;
		wear->depth = first + count;
	}
	wear->ones = wear->planes[0];
}

u64 *pcm_wear_add_plane(struct pcm_wear *wear, struct pcm_io *io)
{
	deepen(wear, io, wear->depth + 1);
	return wear->planes[wear->depth - 1];
}

void pcm_wear_add_pending(struct pcm_wear *wear, struct pcm_io *io)
{
	wear->pending = pcm_io_alloc(io, plane_size(wear));
}

/* The plane that a row's pending bits belong to, or PCM_NONE. */
static u32 pending_plane(const struct pcm_wear *wear, u32 row)
{
	enum pcm_phase phase = pcm_row_phase(wear, row);

	return phase == PCM_SETTLED ? PCM_NONE : phase == PCM_THREE_WRITES;
}

void pcm_wear_settle_due(struct pcm_wear *wear, struct pcm_io *io, u64 rows)
{
	u64 overflowed = pcm_rows_settle(wear, rows), *top;
	u32 row;

	if (likely(!overflowed))
		return;
	top = pcm_wear_add_plane(wear, io);
	pcm_for_each_bit(row, overflowed)
		pcm_words_copy(top + row * PCM_ROW_WORDS, wear->pending + row * PCM_ROW_WORDS,
			       PCM_ROW_WORDS);
}

void pcm_wear_settle_early(struct pcm_wear *wear, struct pcm_io *io, u32 row)
{
	u32 k = pending_plane(wear, row);

	for (u32 word = row * PCM_ROW_WORDS; word < (row + 1) * PCM_ROW_WORDS; word++)
		if (wear->pending[word])
			pcm_wear_carry(wear, io, k, word, wear->pending[word]);
	wear->phases[0] &= ~BIT_ULL(row);
	wear->phases[1] &= ~BIT_ULL(row);
}

/* One step of a bit-sliced addition. Returns the carry. */
static __always_inline u64 add_bits(u64 *bits, u64 addend, u64 carry)
{
	u64 old = *bits;

	*bits = old ^ addend ^ carry;
	return (old & addend) | (carry & (old ^ addend));
}

void pcm_wear_add_resets(struct pcm_wear *wear, struct pcm_io *io, u32 word, u64 cells, u64 resets)
{
	u64 carry = 0;
	u32 k = 0;

	if (!cells || !resets)
		return;
	if (fls64(resets) > wear->depth)
		deepen(wear, io, fls64(resets));
	for (u64 *const *planes = wear->planes; resets; k++, resets >>= 1)
		carry = add_bits(planes[k] + word, cells & -(resets & 1), carry);
	if (carry)
		pcm_wear_carry(wear, io, k, word, carry);
}

void pcm_wear_add(struct pcm_wear *wear, struct pcm_io *io, u32 row, const u64 *cells, u64 flips)
{
	pcm_wear_settle(wear, io, row);
	for (u32 i = 0; i < PCM_ROW_WORDS; i++)
		pcm_wear_add_resets(wear, io, row * PCM_ROW_WORDS + i, cells[i], flips / 2);
}

void pcm_wear_add_sliced(struct pcm_wear *wear, struct pcm_io *io, u32 word, const u64 *resets,
			 u32 count)
{
	u64 carry = 0;

	if (count > wear->depth)
		deepen(wear, io, count);
	for (u32 k = 0; k < count; k++)
		carry = add_bits(wear->planes[k] + word, resets[k], carry);
	if (carry)
		pcm_wear_carry(wear, io, count, word, carry);
}

u64 pcm_wear_resets(const struct pcm_wear *wear, u32 cell)
{
	u32 pending = pending_plane(wear, cell / PCM_ROW_BITS);
	u64 resets = 0;

	for (u32 k = 0; k < wear->depth; k++)
		resets |= (u64)pcm_bit(wear->planes[k], cell) << k;
	if (pending != PCM_NONE)
		resets += pcm_bit(wear->pending, cell) << pending;
	return resets;
}

/* The most flips of any of the @leaders in one @word, pending bits aside. */
static __always_inline u64 most_in_word(const struct pcm_wear *wear, u32 word, u64 leaders)
{
	u64 resets = 0;

	for (u32 k = wear->depth; k--;) {
		u64 ahead = leaders & wear->planes[k][word];

		resets = 2 * resets + !!ahead;
		leaders = ahead ?: leaders;
	}
	return 2 * resets + !!(leaders & wear->cells[word]);
}

u64 pcm_wear_planes_bound(const struct pcm_wear *wear, u32 row, const u64 *among)
{
	u64 most = 0;

	for (u32 i = 0; i < PCM_ROW_WORDS; i++)
		if (among[i])
			most = max(most, most_in_word(wear, row * PCM_ROW_WORDS + i, among[i]));
	return pcm_row_phase(wear, row) == PCM_SETTLED ? most : (most | 1) + 4;
}

u64 pcm_wear_slice(const struct pcm_wear *wear, u32 word, u32 k, u64 *carry)
{
	u64 a = k < wear->depth ? wear->planes[k][word] : 0;
	u64 b = k == pending_plane(wear, word / PCM_ROW_WORDS) ? wear->pending[word] : 0;
	u64 sum = a ^ b ^ *carry;

	*carry = (a & b) | (*carry & (a ^ b));
	return sum;
}

void pcm_wear_export(const struct pcm_wear *wear, u32 row, u32 k, u64 *carry, u64 *bits)
{
	for (u32 i = 0; i < PCM_ROW_WORDS; i++)
		bits[i] = pcm_wear_slice(wear, row * PCM_ROW_WORDS + i, k, &carry[i]);
}

u32 pcm_wear_row_depth(const struct pcm_wear *wear, u32 row)
{
	u64 carry[PCM_ROW_WORDS] = {}, bits[PCM_ROW_WORDS];
	u32 depth = 0;

	for (u32 k = 0; k <= wear->depth; k++) {
		pcm_wear_export(wear, row, k, carry, bits);
		if (!pcm_words_zero(bits, PCM_ROW_WORDS))
			depth = k + 1;
	}
	return depth;
}

void pcm_wear_import(struct pcm_wear *wear, struct pcm_io *io, u32 row, u32 k, const u64 *bits)
{
	while (k >= wear->depth)
		pcm_wear_add_plane(wear, io);
	pcm_words_copy(wear->planes[k] + row * PCM_ROW_WORDS, bits, PCM_ROW_WORDS);
}
