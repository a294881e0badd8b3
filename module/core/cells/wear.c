// SPDX-License-Identifier: GPL-2.0
#include "core/cells/wear.h"

#define WRITES_PER_SETTLING 6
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

/* Adds a row of bits, each worth 2^@k, into the main planes. Clears @carry. */
static void ripple(struct pcm_wear *wear, struct pcm_io *io, u32 row, u32 k, u64 *carry)
{
	for (; !pcm_words_zero(carry, PCM_ROW_WORDS); k++) {
		u64 *plane;

		while (k >= wear->depth)
			add_plane(wear, io);
		plane = wear->planes[k] + row * PCM_ROW_WORDS;
		for (u32 i = 0; i < PCM_ROW_WORDS; i++) {
			u64 old = plane[i];

			plane[i] = old ^ carry[i];
			carry[i] &= old;
		}
	}
}

static void settle(struct pcm_wear *wear, struct pcm_io *io, u32 row)
{
	for (u32 k = 0; k < ARRAY_SIZE(wear->pending); k++)
		ripple(wear, io, row, k, wear->pending[k] + row * PCM_ROW_WORDS);
	wear->unsettled[row] = 0;
}

/* Returns the number of flips, and adds those that were resets to *@nr_resets. */
static u32 store_row(struct pcm_wear *wear, struct pcm_io *io, u32 row, const u64 *src,
		     u64 *nr_resets)
{
	u64 *cells = wear->cells + row * PCM_ROW_WORDS, resets[PCM_ROW_WORDS], *ones, *twos;
	u32 flips = 0;

	for (u32 i = 0; i < PCM_ROW_WORDS; i++) {
		u64 value = READ_ONCE(src[i]);

		flips += hweight64(cells[i] ^ value);
		resets[i] = cells[i] & ~value;
		*nr_resets += hweight64(resets[i]);
		cells[i] = value;
	}
	if (pcm_words_zero(resets, PCM_ROW_WORDS) && !wear->unsettled[row])
		return flips;

	if (!wear->pending[0]) {
		wear->pending[0] = pcm_io_alloc(io, plane_size(wear));
		wear->pending[1] = pcm_io_alloc(io, plane_size(wear));
	}
	ones = wear->pending[0] + row * PCM_ROW_WORDS;
	twos = wear->pending[1] + row * PCM_ROW_WORDS;
	for (u32 i = 0; i < PCM_ROW_WORDS; i++) {
		twos[i] |= ones[i] & resets[i];
		ones[i] ^= resets[i];
	}
	if (flips && ++wear->unsettled[row] == WRITES_PER_SETTLING)
		settle(wear, io, row);
	return flips;
}

static void store_without_wear(struct pcm_wear *wear, struct pcm_io *io, u32 first, u32 count,
			       const u64 *src)
{
	/* An uncounted set could let a fourth reset into the pending planes. */
	for (u32 row = first; row < first + count; row++)
		if (wear->unsettled[row])
			settle(wear, io, row);
	pcm_words_copy(wear->cells + first * PCM_ROW_WORDS, src, count * PCM_ROW_WORDS);
}

u64 pcm_wear_store(struct pcm_wear *wear, struct pcm_io *io, u32 first, u32 count, const u64 *src)
{
	u64 changed = 0, total = 0, resets = 0;

	if (unlikely(io->weightless)) {
		store_without_wear(wear, io, first, count, src);
		return 0;
	}
	for (u32 i = 0; i < count; i++) {
		u32 flips = store_row(wear, io, first + i, src + i * PCM_ROW_WORDS, &resets);

		changed |= (u64) !!flips << (first + i);
		total += flips;
	}
	pcm_count_flips(io, total, resets);
	return changed;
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
