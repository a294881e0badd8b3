/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A shortened, systematic binary BCH code, apart from any cells.
 *
 * Position p of a codeword is the coefficient of x^p: the parity bits come first, and the
 * message after them. A code never changes after creation, and needs no lock.
 */
#ifndef PCM_RECOVER_CODES_BCH_CODE_H
#define PCM_RECOVER_CODES_BCH_CODE_H

#include "core/base/bits.h"
#include "core/recover/codes/gf.h"

#define PCM_BCH_MAX_T 128
#define PCM_BCH_MAX_WORDS pcm_words((PCM_BCH_MAX_T) * (PCM_GF_MAX_BITS))

struct pcm_bch_code {
	struct pcm_gf gf;
	u32 t;
	u32 message_bits;
	u32 parity_bits, parity_words;
	u64 generator[PCM_BCH_MAX_WORDS]; /* without its leading 1, so also x^parity_bits */
	u64 *table; /* the parity of each value of each byte of a word, moved up to a word's end */
};

/* Uses the smallest field that is long enough. The code lasts as long as @env. */
int pcm_bch_code_init(struct pcm_bch_code *code, struct pcm_env *env, u32 message_bits, u32 t,
		      struct pcm_text *err);

/* Multiplies @remainder by x, modulo the generator. */
void pcm_bch_advance(const struct pcm_bch_code *code, u64 *remainder);

/* Of a message of @words words; the bits beyond them are zero. */
void pcm_bch_parity(const struct pcm_bch_code *code, const u64 *message, u32 words, u64 *parity);

size_t pcm_bch_work_size(const struct pcm_bch_code *code);

/*
 * @remainder is the parity that was read, xor that of the message that was read. Returns the
 * number of errors, with their positions at the start of @work, or -EIO.
 */
int pcm_bch_locate(const struct pcm_bch_code *code, const u64 *remainder, u16 *work);

#endif
