// SPDX-License-Identifier: GPL-2.0
#include "core/cells/loops.h"

#define MAX_PENDING 3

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
	pcm_free(env, wear->pending[0], plane_size(wear));
	pcm_free(env, wear->pending[1], plane_size(wear));
	pcm_free(env, wear->cells, plane_size(wear));
}

static void add_plane(struct pcm_wear *wear, struct pcm_io *io)
{
	size_t size = wear->depth * sizeof(*wear->planes);

	wear->planes = pcm_io_grow(io, wear->planes, size, size + sizeof(*wear->planes));
	wear->planes[wear->depth++] = pcm_io_alloc(io, plane_size(wear));
}

/* Adds a row of bits, each worth 2^@first, into the main planes. Clears @bits. */
static void ripple(struct pcm_wear *wear, struct pcm_io *io, u32 row, u32 first, u64 *bits)
{
	for (u32 i = 0, at = row * PCM_ROW_WORDS; i < PCM_ROW_WORDS; i++, at++) {
		u64 carry = bits[i];

		bits[i] = 0;
		for (u32 k = first; carry; k++) {
			while (unlikely(k >= wear->depth))
				add_plane(wear, io);
			wear->planes[k][at] ^= carry;
			carry &= ~wear->planes[k][at];
		}
	}
}

/* Empties the pending planes into plane @k and those above it. */
static void carry_pending(struct pcm_wear *wear, struct pcm_io *io, u32 row, u32 k)
{
	ripple(wear, io, row, k, wear->pending[0] + row * PCM_ROW_WORDS);
	ripple(wear, io, row, k + 1, wear->pending[1] + row * PCM_ROW_WORDS);
}

static void settle(struct pcm_wear *wear, struct pcm_io *io, u32 row)
{
	carry_pending(wear, io, row, 0);
	wear->unsettled[row] = 0;
}

static void add_pending_planes(struct pcm_wear *wear, struct pcm_io *io)
{
	wear->pending[0] = pcm_io_alloc(io, plane_size(wear));
	wear->pending[1] = pcm_io_alloc(io, plane_size(wear));
}

void pcm_wear_flip(struct pcm_wear *wear, struct pcm_io *io, u32 word, u32 count, const u64 *flips)
{
	u32 row = word / PCM_ROW_WORDS, nr_flips = 0, nr_resets = 0;
	u64 *cells = wear->cells + word;

	if (unlikely(io->weightless)) {
		/* An uncounted set could let a fourth reset into the pending planes. */
		if (wear->unsettled[row])
			settle(wear, io, row);
		for (u32 i = 0; i < count; i++)
			cells[i] ^= flips[i];
		return;
	}

	for (u32 i = 0; i < count; i++) {
		u64 resets = cells[i] & flips[i], *ones;

		cells[i] ^= flips[i];
		nr_flips += hweight64(flips[i]);
		if (!resets)
			continue;
		if (unlikely(!wear->pending[0]))
			add_pending_planes(wear, io);
		ones = wear->pending[0] + word + i;
		if (wear->unsettled[row] >= 2)
			wear->pending[1][word + i] |= *ones & resets;
		*ones ^= resets;
		nr_resets += hweight64(resets);
	}
	pcm_count_flips(io, nr_flips, nr_resets);
	if (wear->pending[0] && ++wear->unsettled[row] == PCM_WRITES_PER_SETTLING)
		settle(wear, io, row);
}

void pcm_wear_store(struct pcm_store *store, struct pcm_io *io)
{
	struct pcm_wear *wear = store->wear;
	u32 row;

	pcm_rows_store(store);
	pcm_count_flips(io, store->sets + store->resets, store->resets);
	if (unlikely(store->overflowed)) {
		u32 depth = wear->depth;

		pcm_for_each_bit(row, store->overflowed)
			carry_pending(wear, io, row, depth);
	}
}

void pcm_wear_add(struct pcm_wear *wear, struct pcm_io *io, u32 row, const u64 *cells, u64 flips)
{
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
	if (wear->pending[0])
		resets += pcm_bit(wear->pending[0], cell) + 2 * pcm_bit(wear->pending[1], cell);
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
	return 2 * (resets + (wear->unsettled[row] ? MAX_PENDING : 0)) + 1;
}

void pcm_wear_export(const struct pcm_wear *wear, u32 row, u32 k, u64 *carry, u64 *bits)
{
	const u64 *pending = k < ARRAY_SIZE(wear->pending) ? wear->pending[k] : NULL;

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

	for (u32 k = 0; k < wear->depth + ARRAY_SIZE(wear->pending); k++) {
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
