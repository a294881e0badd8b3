// SPDX-License-Identifier: GPL-2.0
#include "core/cells/loops/loops.h"
#include "core/cells/wear.h"
#include "core/common/small_array.h"

static size_t plane_size(const struct pcm_wear *wear)
{
	return wear->rows * PCM_ROW_SIZE;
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
	pcm_small_array_free(env, wear->planes, sizeof(wear->inline_planes),
			     wear->depth * sizeof(*wear->planes));
	pcm_free(env, wear->pending, plane_size(wear));
}

u64 *pcm_wear_add_plane(struct pcm_wear *wear, struct pcm_io *io)
{
	const u32 top = wear->depth++, below = top % planes_per_block(wear), first = top - below;
	u64 *block;

	wear->planes = pcm_small_array_grow(io, wear->planes, sizeof(wear->inline_planes),
					    top * sizeof(*wear->planes),
					    (top + 1) * sizeof(*wear->planes));
	block = pcm_io_grow(io, wear->planes[first], below * plane_size(wear),
			    (below + 1) * plane_size(wear));
	for (u32 i = 0; i <= below; i++)
		wear->planes[first + i] = block + i * wear->rows * PCM_ROW_WORDS;
	wear->ones = wear->planes[0];
	return wear->planes[top];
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
static u64 add_to_plane(struct pcm_wear *wear, struct pcm_io *io, u32 k, u32 word, u64 addend,
			u64 carry)
{
	u64 old;

	if (k == wear->depth)
		pcm_wear_add_plane(wear, io);
	old = wear->planes[k][word];
	wear->planes[k][word] = old ^ addend ^ carry;
	return (old & addend) | (carry & (old ^ addend));
}

void pcm_wear_add(struct pcm_wear *wear, struct pcm_io *io, u32 row, const u64 *cells, u64 flips)
{
	pcm_wear_settle(wear, io, row);
	for (u32 i = 0; i < PCM_ROW_WORDS; i++) {
		u64 resets = cells[i] ? flips / 2 : 0, carry = 0;

		for (u32 k = 0; resets || carry; k++, resets >>= 1)
			carry = add_to_plane(wear, io, k, row * PCM_ROW_WORDS + i,
					     cells[i] & -(resets & 1), carry);
	}
}

void pcm_wear_add_sliced(struct pcm_wear *wear, struct pcm_io *io, u32 word, const u64 *resets,
			 u32 count)
{
	u64 carry = 0;

	for (u32 k = 0; k < count || carry; k++)
		carry = add_to_plane(wear, io, k, word, k < count ? resets[k] : 0, carry);
}

u64 pcm_wear_flips(const struct pcm_wear *wear, u32 cell)
{
	u32 pending = pending_plane(wear, cell / PCM_ROW_BITS);
	u64 resets = 0;

	for (u32 k = 0; k < wear->depth; k++)
		resets |= (u64)pcm_bit(wear->planes[k], cell) << k;
	if (pending != PCM_NONE)
		resets += pcm_bit(wear->pending, cell) << pending;
	return 2 * resets + pcm_bit(wear->cells, cell);
}

u64 pcm_wear_bound(const struct pcm_wear *wear, u32 row, const u64 *among)
{
	u64 leaders[PCM_ROW_WORDS], resets = 0;

	pcm_words_copy(leaders, among, PCM_ROW_WORDS);
	for (u32 k = wear->depth; k--;) {
		const u64 *plane = wear->planes[k] + row * PCM_ROW_WORDS;
		u64 ahead[PCM_ROW_WORDS];

		for (u32 i = 0; i < PCM_ROW_WORDS; i++)
			ahead[i] = leaders[i] & plane[i];
		if (pcm_words_zero(ahead, PCM_ROW_WORDS))
			continue;
		pcm_words_copy(leaders, ahead, PCM_ROW_WORDS);
		resets |= BIT_ULL(k);
	}
	if (pcm_row_phase(wear, row) != PCM_SETTLED)
		return 2 * (resets + 2) + 1;
	for (u32 i = 0; i < PCM_ROW_WORDS; i++)
		if (leaders[i] & wear->cells[row * PCM_ROW_WORDS + i])
			return 2 * resets + 1;
	return 2 * resets;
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
