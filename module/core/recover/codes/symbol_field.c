// SPDX-License-Identifier: GPL-2.0
/* While the table is built, an element is a vector: a polynomial with a cell for each term. */
#include "core/recover/codes/symbol_field.h"

u64 pcm_symbols_scale(u32 levels, u64 word, u32 symbol)
{
	u64 low = word & PCM_EVEN_BITS, high = word >> 1 & PCM_EVEN_BITS;
	u64 by_two = levels == 3 ? high | low << 1 : high | (high ^ low) << 1;

	return (symbol & 1 ? word : 0) ^ (symbol & 2 ? by_two : 0);
}

/* @reduction is the vector that equals x^@degree. */
static u32 times_x(const struct pcm_symbol_field *field, u32 degree, u32 reduction, u32 vector)
{
	return pcm_symbols_add(field->characteristic, vector << 2 & pcm_mask(2 * degree),
			       pcm_symbols_scale(field->levels, reduction,
						 vector >> 2 * (degree - 1)));
}

static u32 number_of(u32 levels, u32 vector)
{
	u32 number = 0;

	for (u32 weight = 1; vector; vector >>= 2, weight *= levels)
		number += (vector & 3) * weight;
	return number;
}

/* The first polynomial under which the powers of x run through the whole field. */
static u32 find_primitive(const struct pcm_symbol_field *field, u32 degree)
{
	for (u32 reduction = 1;; reduction++) {
		u32 vector = 1, period = 0;

		if (!(reduction & 3) ||
		    (field->levels == 3 && (reduction & (reduction >> 1) & PCM_EVEN_BITS)))
			continue;
		do {
			vector = times_x(field, degree, reduction, vector);
			period++;
		} while (vector != 1);
		if (period == field->order)
			return reduction;
		cond_resched();
	}
}

int pcm_symbol_field_init(struct pcm_symbol_field *field, struct pcm_env *env, u32 levels,
			  u32 degree)
{
	u32 reduction, vector = 1;
	u16 *logs;

	field->levels = levels;
	field->characteristic = levels == 3 ? 3 : 2;
	field->order = number_of(levels,
				 pcm_symbols_all(levels, levels - 1) & pcm_mask(2 * degree));
	field->zech = pcm_env_alloc(env, field->order * sizeof(u16));
	logs = kvzalloc((field->order + 1) * sizeof(u16), GFP_KERNEL);
	if (!field->zech || !logs) {
		kvfree(logs);
		return -ENOMEM;
	}

	reduction = find_primitive(field, degree);
	logs[0] = PCM_FIELD_ZERO;
	for (u32 i = 0; i < field->order; i++) {
		logs[number_of(levels, vector)] = i;
		field->zech[i] = number_of(levels,
					   pcm_symbols_add(field->characteristic, vector, 1));
		vector = times_x(field, degree, reduction, vector);
	}
	for (u32 i = 0; i < field->order; i++)
		field->zech[i] = logs[field->zech[i]];
	memcpy(field->of_symbol, logs, levels * sizeof(u16));
	kvfree(logs);
	return 0;
}
