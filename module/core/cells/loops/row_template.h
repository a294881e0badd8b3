/* SPDX-License-Identifier: GPL-2.0 */
/*
 * One write to one row, at any width of vector. The file that includes it defines:
 *
 *	vec				a whole number of words, with C's bitwise operators
 *	TARGET				the attribute that allows its instructions
 *	OPAQUE(vec)			makes the compiler forget where a value came from
 *	vec weigh(vec)			the number of bits set in each word
 */
#ifndef PCM_CELLS_LOOPS_ROW_TEMPLATE_H
#define PCM_CELLS_LOOPS_ROW_TEMPLATE_H

#include "core/cells/planes.h"

#define VECS_PER_ROW (PCM_ROW_WORDS * sizeof(u64) / sizeof(vec))

/* Stands for the phase of a row that is all zeros, and so has nothing to reset. */
#define BLANK PCM_NR_PHASES
/* And this for any settled row, in a write that leaves the planes alone. */
#define TOTALS_ONLY (PCM_NR_PHASES + 1)

static __always_inline vec *row_in(const u64 *plane, unsigned long row)
{
	return (vec *)plane + row * VECS_PER_ROW;
}

struct tally {
	vec flips, resets; /* counts */
	vec refused; /* not zero if a stuck cell should have changed */
};

/* @phase and @faulty must be constants, so that the code does no more than its row needs. */
static __always_inline TARGET void store_row(const struct pcm_wear *wear, unsigned long row,
					     const vec *src, const vec *stuck, const u32 phase,
					     const bool faulty, struct tally *tally)
{
	vec *cells = row_in(wear->cells, row);
	vec *pending = phase >= BLANK ? NULL : row_in(wear->pending, row);
	vec *ones = phase >= BLANK || phase < PCM_TWO_WRITES ? NULL : row_in(wear->ones, row);

#pragma GCC unroll 8
	for (u32 i = 0; i < VECS_PER_ROW; i++) {
		vec wanted = src[i], old, flips, resets;

		/* Keeps the compiler from reading the source again: the host may change it. */
		OPAQUE(wanted);
		old = phase == BLANK ? (vec){ 0 } : cells[i];
		flips = wanted ^ old;
		if (faulty) {
			vec held = flips & stuck[i];

			tally->refused |= held;
			OPAQUE(tally->refused);
			flips ^= held;
			wanted ^= held;
		}
		cells[i] = wanted;
		resets = flips & old;
		tally->flips += weigh(flips);
		OPAQUE(tally->flips);
		if (phase == BLANK)
			continue;

		tally->resets += weigh(resets);
		OPAQUE(tally->resets);
		if (phase == TOTALS_ONLY)
			continue;

		if (phase == PCM_SETTLED) {
			pending[i] = resets;
		} else if (phase == PCM_ONE_WRITE) {
			pending[i] |= resets;
		} else if (phase == PCM_TWO_WRITES) {
			vec earlier = pending[i], odd = earlier ^ resets;

			old = ones[i];
			ones[i] = old ^ odd;
			pending[i] = (old & odd) | (earlier & resets);
		} else {
			old = ones[i];
			ones[i] = old ^ resets;
			pending[i] |= old & resets;
		}
	}
}

#endif
