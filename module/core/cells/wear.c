// SPDX-License-Identifier: GPL-2.0
#include "core/cells/loops.h"

static size_t plane_size(const struct pcm_wear *wear)
{
	return wear->rows * PCM_ROW_WORDS * sizeof(u64);
}

void pcm_wear_init(struct pcm_wear *wear, struct pcm_io *io, u32 rows)
{
	wear->rows = rows;
	wear->cells = pcm_io_alloc(io, plane_size(wear));
}

void pcm_wear_exit(struct pcm_wear *wear, struct pcm_env *env)
{
	for (u32 k = 0; k < wear->depth; k++)
		pcm_free(env, wear->planes[k], plane_size(wear));
	pcm_free(env, wear->planes, wear->depth * sizeof(*wear->planes));
	pcm_free(env, wear->carries, plane_size(wear));
	pcm_free(env, wear->cells, plane_size(wear));
}

static void add_plane(struct pcm_wear *wear, struct pcm_io *io)
{
	size_t size = wear->depth * sizeof(*wear->planes);

	wear->planes = pcm_io_grow(io, wear->planes, size, size + sizeof(*wear->planes));
	wear->planes[wear->depth++] = pcm_io_alloc(io, plane_size(wear));
}

void pcm_wear_start_counting(struct pcm_wear *wear, struct pcm_io *io)
{
	if (!wear->depth)
		add_plane(wear, io);
	wear->ones = wear->planes[0];
	wear->carries = pcm_io_alloc(io, plane_size(wear));
}

void pcm_wear_settle(struct pcm_wear *wear, struct pcm_io *io, u64 rows)
{
	u64 overflowed = pcm_rows_settle(wear, rows);
	u32 row;

	wear->unsettled[0] &= ~rows;
	wear->unsettled[1] &= ~rows;
	if (likely(!overflowed))
		return;
	add_plane(wear, io);
	pcm_for_each_bit(row, overflowed) {
		u64 *carries = wear->carries + row * PCM_ROW_WORDS;

		pcm_words_copy(wear->planes[wear->depth - 1] + row * PCM_ROW_WORDS, carries,
			       PCM_ROW_WORDS);
		memset(carries, 0, PCM_ROW_WORDS * sizeof(u64));
	}
}

void pcm_wear_add(struct pcm_wear *wear, struct pcm_io *io, u32 row, const u64 *cells, u64 flips)
{
	/* A change to plane 0 could bring on a second carry. */
	if (pcm_unsettled_rows(wear) & BIT_ULL(row))
		pcm_wear_settle(wear, io, BIT_ULL(row));

	for (u32 i = 0; i < PCM_ROW_WORDS; i++) {
		u64 resets = flips / 2, carry = 0;

		if (!cells[i])
			continue;
		for (u32 k = 0; resets || carry; k++, resets >>= 1) {
			u64 addend = cells[i] & -(resets & 1), *plane, old;

			if (k == wear->depth)
				add_plane(wear, io);
			plane = &wear->planes[k][row * PCM_ROW_WORDS + i];
			old = *plane;
			*plane = old ^ addend ^ carry;
			carry = (old & addend) | (carry & (old ^ addend));
		}
	}
}

u64 pcm_wear_flips(const struct pcm_wear *wear, u32 cell)
{
	u64 resets = 0;

	for (u32 k = 0; k < wear->depth; k++)
		resets |= (u64)pcm_bit(wear->planes[k], cell) << k;
	if (wear->carries)
		resets += 2 * pcm_bit(wear->carries, cell);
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
	return 2 * (resets + 2 * (pcm_unsettled_rows(wear) >> row & 1)) + 1;
}

void pcm_wear_export(const struct pcm_wear *wear, u32 row, u32 k, u64 *carry, u64 *bits)
{
	const u64 *pending = k == 1 ? wear->carries : NULL;

	for (u32 i = 0, at = row * PCM_ROW_WORDS; i < PCM_ROW_WORDS; i++, at++) {
		u64 a = k < wear->depth ? wear->planes[k][at] : 0, b = pending ? pending[at] : 0;

		bits[i] = a ^ b ^ carry[i];
		carry[i] = (a & b) | (carry[i] & (a ^ b));
	}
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
		add_plane(wear, io);
	pcm_words_copy(wear->planes[k] + row * PCM_ROW_WORDS, bits, PCM_ROW_WORDS);
}
