// SPDX-License-Identifier: GPL-2.0
/*
 * The first cell of a string is its term of highest degree. Encoding divides by the
 * generator a byte at a time. Decoding is Berlekamp-Massey, Chien's search and Forney's
 * formula, on the syndromes at alpha^1 to alpha^2T.
 */
#include "core/recover/codes/conjugates.h"
#include "core/recover/codes/symbol_code.h"

#define MAX_TERMS (2 * PCM_SYMBOL_CODE_MAX_T + 1)
#define CELLS_PER_BYTE 4

struct work {
	u64 remainder[pcm_words(2 * PCM_SYMBOL_CODE_MAX_PARITY)];
	u16 syndromes[MAX_TERMS];
	u16 locator[MAX_TERMS], previous[MAX_TERMS], spare[MAX_TERMS];
	u16 degrees[PCM_SYMBOL_CODE_MAX_T]; /* of the wrong cells */
	u8 errors[PCM_SYMBOL_CODE_MAX_T];
};

/* Drops the @bits of highest degree from the remainder, and adds @addend to the rest. */
static inline void advance(u32 characteristic, u32 words, u64 *remainder, u32 bits,
			   const u64 *addend)
{
	for (u32 i = 0; i < words; i++) {
		u64 next = i + 1 < words ? remainder[i + 1] << (64 - bits) : 0;

		remainder[i] = pcm_symbols_add(characteristic, remainder[i] >> bits | next,
					       addend[i]);
	}
}

static void feed_cell(const struct pcm_symbol_code *code, u64 *remainder, u32 symbol)
{
	const struct pcm_symbol_field *field = &code->field;
	u32 top = pcm_symbols_add(field->characteristic, remainder[0], symbol) & 3;

	for (u32 i = 0; i < code->parity_words; i++) {
		u64 next = i + 1 < code->parity_words ? remainder[i + 1] << 62 : 0;

		remainder[i] =
			pcm_symbols_add(field->characteristic, remainder[i] >> 2 | next,
					pcm_symbols_scale(field->levels, code->feedback[i], top));
	}
}

/* The message, times x^parity, modulo the generator. */
static void divide(const struct pcm_symbol_code *code, const u64 *word, u64 *remainder)
{
	const u32 characteristic = code->field.characteristic, words = code->parity_words;
	const u32 bytes = code->message / CELLS_PER_BYTE;

	memset(remainder, 0, words * sizeof(u64));
	for (u32 i = 0; i < bytes; i++) {
		u8 top = pcm_symbols_add(characteristic, remainder[0], ((const u8 *)word)[i]);

		advance(characteristic, words, remainder, 8, code->remainders + top * words);
	}
	for (u32 cell = bytes * CELLS_PER_BYTE; cell < code->message; cell++)
		feed_cell(code, remainder, pcm_field(word, 2 * cell, 2));
}

static u32 parity_bits_in(const struct pcm_symbol_code *code, u32 word)
{
	return min(2 * code->parity - 64 * word, 64U);
}

void pcm_symbol_code_encode(const struct pcm_symbol_code *code, struct pcm_io *io, u64 *word)
{
	struct work *work = pcm_scratch(io, code->work);

	divide(code, word, work->remainder);
	for (u32 i = 0; i < code->parity_words; i++)
		pcm_field_assign(word, 2 * code->message + 64 * i, parity_bits_in(code, i),
				 pcm_symbols_negate(code->field.characteristic,
						    work->remainder[i]));
}

/* a * b + c */
static u32 mul_add(const struct pcm_symbol_field *field, u32 a, u32 b, u32 c)
{
	return pcm_element_plus(field, pcm_element_times(field, a, b), c);
}

static void find_syndromes(const struct pcm_symbol_code *code, struct work *work)
{
	const struct pcm_symbol_field *field = &code->field;

	for (u32 root = 1; root <= 2 * code->t; root++) {
		u32 sum = PCM_FIELD_ZERO;

		if (root % field->levels == 0) {
			/* Raising to the power q leaves the cells as they are. */
			sum = work->syndromes[root / field->levels - 1];
			if (sum != PCM_FIELD_ZERO)
				sum = sum * field->levels % field->order;
		} else {
			for (u32 cell = 0; cell < code->parity; cell++)
				sum = mul_add(
					field, sum, root,
					field->of_symbol[pcm_field(work->remainder, 2 * cell, 2)]);
		}
		work->syndromes[root - 1] = sum;
	}
}

/* Term @n of the product of the syndromes and the locator. */
static u32 product_term(const struct pcm_symbol_field *field, const struct work *work, u32 errors,
			u32 n)
{
	u32 sum = PCM_FIELD_ZERO;

	for (u32 i = 0; i <= min(errors, n); i++)
		sum = mul_add(field, work->locator[i], work->syndromes[n - i], sum);
	return sum;
}

/* Returns the number of errors that the locator stands for. */
static u32 find_locator(const struct pcm_symbol_code *code, struct work *work)
{
	const struct pcm_symbol_field *field = &code->field;
	const size_t size = (2 * code->t + 1) * sizeof(u16);
	u32 errors = 0, gap = 1, last_miss = PCM_FIELD_ONE;

	memset(work->locator, 0xff, size);
	work->locator[0] = PCM_FIELD_ONE;
	memcpy(work->previous, work->locator, size);
	for (u32 n = 0; n < 2 * code->t; n++, gap++) {
		u32 miss = product_term(field, work, errors, n), factor;

		if (miss == PCM_FIELD_ZERO)
			continue;
		factor = pcm_element_times(field, pcm_element_negate(field, miss),
					   pcm_element_inverse(field, last_miss));
		memcpy(work->spare, work->locator, size);
		for (u32 i = gap; i <= 2 * code->t; i++)
			work->locator[i] = mul_add(field, factor, work->previous[i - gap],
						   work->locator[i]);
		if (2 * errors <= n) {
			errors = n + 1 - errors;
			memcpy(work->previous, work->spare, size);
			last_miss = miss;
			gap = 0;
		}
	}
	return errors;
}

static u32 evaluate(const struct pcm_symbol_field *field, const u16 *terms, u32 count, u32 x)
{
	u32 sum = PCM_FIELD_ZERO;

	while (count--)
		sum = mul_add(field, sum, x, terms[count]);
	return sum;
}

static bool find_places(const struct pcm_symbol_code *code, struct work *work, u32 errors)
{
	const struct pcm_symbol_field *field = &code->field;
	u32 found = 0;

	for (u32 degree = 0; degree < pcm_symbol_code_length(code) && found < errors; degree++)
		if (evaluate(field, work->locator, errors + 1,
			     pcm_element_inverse(field, degree)) == PCM_FIELD_ZERO)
			work->degrees[found++] = degree;
	return found == errors;
}

static bool find_values(const struct pcm_symbol_code *code, struct work *work, u32 errors)
{
	const struct pcm_symbol_field *field = &code->field;
	u16 *evaluator = work->previous, *derivative = work->spare;

	for (u32 i = 0; i < errors; i++) {
		evaluator[i] = product_term(field, work, errors, i);
		derivative[i] =
			pcm_element_times(field, work->locator[i + 1],
					  field->of_symbol[(i + 1) % field->characteristic]);
	}
	for (u32 i = 0; i < errors; i++) {
		u32 x = pcm_element_inverse(field, work->degrees[i]);
		/* The roots are distinct, so the derivative is not zero at any of them. */
		u32 divisor = pcm_element_inverse(field, evaluate(field, derivative, errors, x));
		u32 value = pcm_element_times(field, evaluate(field, evaluator, errors, x),
					      divisor);
		u32 symbol = pcm_element_symbol(field, pcm_element_negate(field, value));

		if (symbol == PCM_NONE)
			return false;
		work->errors[i] = symbol;
	}
	return true;
}

int pcm_symbol_code_correct(const struct pcm_symbol_code *code, struct pcm_io *io, u64 *word)
{
	const u32 characteristic = code->field.characteristic;
	struct work *work = pcm_scratch(io, code->work);
	u32 errors;

	divide(code, word, work->remainder);
	for (u32 i = 0; i < code->parity_words; i++)
		work->remainder[i] = pcm_symbols_add(characteristic, work->remainder[i],
						     pcm_field(word, 2 * code->message + 64 * i,
							       parity_bits_in(code, i)));
	if (pcm_words_zero(work->remainder, code->parity_words))
		return 0;

	find_syndromes(code, work);
	errors = find_locator(code, work);
	if (errors > code->t || !find_places(code, work, errors) ||
	    !find_values(code, work, errors))
		return -EIO;
	for (u32 i = 0; i < errors; i++) {
		u32 at = 2 * (pcm_symbol_code_length(code) - 1 - work->degrees[i]);

		pcm_field_assign(word, at, 2,
				 pcm_symbols_subtract(characteristic, pcm_field(word, at, 2),
						      work->errors[i]));
	}
	return 0;
}

/* Sets ->parity, and returns the degree of the smallest field with room, or 0. */
static u32 choose_field(struct pcm_symbol_code *code, u32 levels)
{
	for (u32 degree = 1, size = levels; size - 1 <= PCM_FIELD_MAX_ORDER;
	     degree++, size *= levels) {
		if (size - 1 <= code->message + 2 * code->t)
			continue;
		code->parity = 0;
		for (u32 root = 1; root <= 2 * code->t; root++)
			code->parity += pcm_new_conjugates(levels, size - 1, root);
		if (pcm_symbol_code_length(code) < size)
			return degree;
	}
	return 0;
}

static int find_feedback(struct pcm_symbol_code *code)
{
	const struct pcm_symbol_field *field = &code->field;
	u16 *generator = kvzalloc((code->parity + 1) * sizeof(u16), GFP_KERNEL);
	u32 degree = 0;

	if (!generator)
		return -ENOMEM;
	generator[0] = PCM_FIELD_ONE;
	for (u32 first = 1; first <= 2 * code->t; first++) {
		u32 root = first;

		for (u32 left = pcm_new_conjugates(field->levels, field->order, first); left;
		     left--) {
			generator[++degree] = PCM_FIELD_ZERO;
			for (u32 i = degree; i; i--)
				generator[i] = mul_add(field, generator[i - 1],
						       pcm_element_negate(field, root),
						       generator[i]);
			root = root * field->levels % field->order;
		}
	}
	for (u32 i = 0; i < code->parity; i++)
		pcm_field_assign(code->feedback, 2 * i, 2,
				 pcm_element_symbol(field,
						    pcm_element_negate(field, generator[i + 1])));
	kvfree(generator);
	return 0;
}

int pcm_symbol_code_init(struct pcm_symbol_code *code, struct pcm_env *env, u32 message, u32 t,
			 struct pcm_text *err)
{
	u32 levels = pcm_config_levels(&env->config), degree, size;

	code->t = t;
	code->message = message;
	degree = choose_field(code, levels);
	if (!degree)
		return pcm_refuse(err, "%u cells are too many for one codeword", message);
	code->parity_words = pcm_words(2 * code->parity);
	code->work = pcm_scratch_reserve(env, sizeof(struct work));

	size = code->parity_words * sizeof(u64);
	code->feedback = pcm_env_alloc(env, size);
	code->remainders = pcm_env_alloc(env, (U8_MAX + 1) * size);
	if (!code->feedback || !code->remainders ||
	    pcm_symbol_field_init(&code->field, env, levels, degree) || find_feedback(code))
		return -ENOMEM;
	for (u32 byte = 0; byte <= U8_MAX; byte++)
		for (u32 bit = 0; bit < 8; bit += 2)
			feed_cell(code, code->remainders + byte * code->parity_words,
				  byte >> bit & 3);
	return 0;
}
