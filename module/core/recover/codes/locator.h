/* SPDX-License-Identifier: GPL-2.0 */
/*
 * From syndromes to errors, for BCH and Reed-Solomon codes over any GF(2^m).
 *
 * Symbol p of a word is the coefficient of x^p, and syndromes[i] is the word's value at
 * alpha^(i + 1). Polynomials are held lowest coefficient first. All state is the caller's.
 */
#ifndef PCM_RECOVER_CODES_LOCATOR_H
#define PCM_RECOVER_CODES_LOCATOR_H

#include "core/recover/codes/gf.h"

/* Bytes of @work that these need, for a code that corrects @t errors. */
static inline size_t pcm_locator_work_size(u32 t)
{
	return (PCM_GF_MAX_BITS + 8) * (t + 1) * sizeof(u16);
}

/*
 * Berlekamp-Massey. Turns 2 * @t syndromes into the @t + 1 coefficients of the error
 * locator. Returns the number of errors, or -EIO if it is over @t. Set @binary if the
 * word's symbols are bits, which halves the work.
 */
int pcm_locator_build(const struct pcm_gf *gf, const u16 *syndromes, u32 t, bool binary,
		      u16 *locator, u16 *work);

/* Finds the @errors positions, in no order. Returns -EIO unless all lie below @length. */
int pcm_locator_solve(const struct pcm_gf *gf, const u16 *locator, u32 errors, u32 length,
		      u16 *positions, u16 *work);

/* Forney's formula: what to add to the symbol at one of those positions. */
u16 pcm_locator_magnitude(const struct pcm_gf *gf, const u16 *syndromes, const u16 *locator,
			  u32 errors, u32 position);

#endif
