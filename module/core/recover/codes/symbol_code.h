/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A shortened, narrow-sense BCH code over GF(3) or GF(4), which corrects any T wrong cells.
 *
 * A codeword is a string of two-bit cells: the message, then the parity. Whatever follows
 * it in the same words is left alone. A code is read-only after init.
 */
#ifndef PCM_RECOVER_CODES_SYMBOL_CODE_H
#define PCM_RECOVER_CODES_SYMBOL_CODE_H

#include "core/recover/codes/symbol_field.h"

#define PCM_SYMBOL_CODE_MAX_T 64
/* GF(3^10) is the largest field in degree. */
#define PCM_SYMBOL_CODE_MAX_PARITY (2 * PCM_SYMBOL_CODE_MAX_T * 10)

struct pcm_symbol_code {
	struct pcm_symbol_field field;
	u32 t;
	u32 message, parity; /* cells */
	u32 parity_words;
	u64 *remainders; /* of each value of a byte */
	u64 *feedback; /* x^parity modulo the generator */
	size_t work;
};

int pcm_symbol_code_init(struct pcm_symbol_code *code, struct pcm_env *env, u32 message, u32 t,
			 struct pcm_text *err);

static inline u32 pcm_symbol_code_length(const struct pcm_symbol_code *code)
{
	return code->message + code->parity;
}

/* Fills in the parity. */
void pcm_symbol_code_encode(const struct pcm_symbol_code *code, struct pcm_io *io, u64 *word);

/* Moves @word to the codeword within T cells of it, or returns -EIO and leaves it as it is. */
int pcm_symbol_code_correct(const struct pcm_symbol_code *code, struct pcm_io *io, u64 *word);

#endif
