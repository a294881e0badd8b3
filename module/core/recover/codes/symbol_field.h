/* SPDX-License-Identifier: GPL-2.0 */
/*
 * GF(q^m) for q = 3 or 4, whose subfield GF(q) is the levels of a cell.
 *
 * An element is held as its logarithm, and zero as PCM_FIELD_ZERO. Sums go through Zech
 * logarithms, which serve both characteristics with one table. Read-only after init.
 */
#ifndef PCM_RECOVER_CODES_SYMBOL_FIELD_H
#define PCM_RECOVER_CODES_SYMBOL_FIELD_H

#include "core/common/env.h"
#include "core/common/symbols.h"

#define PCM_FIELD_ZERO U16_MAX
#define PCM_FIELD_ONE 0
#define PCM_FIELD_MAX_ORDER U16_MAX

struct pcm_symbol_field {
	u32 levels;
	u32 characteristic; /* pcm_symbols_add() with this many levels adds vectors over GF(q) */
	u32 order; /* q^m - 1 */
	u16 of_symbol[PCM_MAX_LEVELS];
	u16 *zech; /* log(1 + alpha^i) */
};

int pcm_symbol_field_init(struct pcm_symbol_field *field, struct pcm_env *env, u32 levels,
			  u32 degree);

/* A word of elements of GF(q), each multiplied by @symbol. */
u64 pcm_symbols_scale(u32 levels, u64 word, u32 symbol);

static inline u32 pcm_element_times(const struct pcm_symbol_field *field, u32 a, u32 b)
{
	if (a == PCM_FIELD_ZERO || b == PCM_FIELD_ZERO)
		return PCM_FIELD_ZERO;
	return a + b < field->order ? a + b : a + b - field->order;
}

/* @a must not be zero. */
static inline u32 pcm_element_inverse(const struct pcm_symbol_field *field, u32 a)
{
	return a ? field->order - a : a;
}

static inline u32 pcm_element_plus(const struct pcm_symbol_field *field, u32 a, u32 b)
{
	if (a == PCM_FIELD_ZERO || b == PCM_FIELD_ZERO)
		return min(a, b);
	return pcm_element_times(field, min(a, b), field->zech[max(a, b) - min(a, b)]);
}

static inline u32 pcm_element_negate(const struct pcm_symbol_field *field, u32 a)
{
	return field->levels == 3 ? pcm_element_times(field, a, field->order / 2) : a;
}

/* PCM_NONE if @a is outside GF(q). */
static inline u32 pcm_element_symbol(const struct pcm_symbol_field *field, u32 a)
{
	for (u32 symbol = 0; symbol < field->levels; symbol++)
		if (field->of_symbol[symbol] == a)
			return symbol;
	return PCM_NONE;
}

#endif
