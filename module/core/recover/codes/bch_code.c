// SPDX-License-Identifier: GPL-2.0
#include "core/recover/codes/bch_code.h"
#include "core/recover/codes/conjugates.h"
#include "core/recover/codes/locator.h"

static u32 parity_bits_in(u32 field_bits, u32 t)
{
	u32 order = pcm_mask(field_bits), bits = 0;

	if (2 * t >= order)
		return order;
	for (u32 power = 1; power < 2 * t; power += 2)
		bits += pcm_new_conjugates(2, order, power);
	return bits;
}

/* The product of x + alpha^i, over i from 1 to 2t and their conjugates. */
static int find_generator(struct pcm_bch_code *code)
{
	const struct pcm_gf *gf = &code->gf;
	u16 *product = kvzalloc((code->parity_bits + 1) * sizeof(u16), GFP_KERNEL);
	u32 degree = 0;

	if (!product)
		return -ENOMEM;
	product[0] = 1;
	for (u32 power = 1; power < 2 * code->t; power += 2) {
		u32 root = power;

		for (u32 left = pcm_new_conjugates(2, gf->order, power); left; left--) {
			for (u32 i = ++degree; i; i--)
				product[i] = product[i - 1] ^ pcm_gf_scale(gf, product[i], root);
			product[0] = pcm_gf_scale(gf, product[0], root);
			root = 2 * root % gf->order;
		}
	}
	for (u32 i = 0; i < degree; i++)
		pcm_bit_assign(code->generator, i, product[i]);
	kvfree(product);
	return 0;
}

void pcm_bch_advance(const struct pcm_bch_code *code, u64 *remainder)
{
	u64 overflow = pcm_bit(remainder, code->parity_bits - 1) ? U64_MAX : 0;

	pcm_bit_assign(remainder, code->parity_bits - 1, false);
	for (u32 i = code->parity_words; i--;)
		remainder[i] = (remainder[i] << 1 | (i ? remainder[i - 1] >> 63 : 0)) ^
			       (code->generator[i] & overflow);
}

static u32 padding(const struct pcm_bch_code *code)
{
	return code->parity_words * 64 - code->parity_bits;
}

static void fill_table(struct pcm_bch_code *code)
{
	u32 words = code->parity_words;
	u64 power[PCM_BCH_MAX_WORDS];

	pcm_words_copy(power, code->generator, words);
	for (u32 bit = 0; bit < 64; bit++, pcm_bch_advance(code, power)) {
		u64 *lower = code->table + bit / 8 * 256 * words;
		u64 *upper = lower + (words << bit % 8);

		for (u32 i = 0; i < code->parity_bits; i++)
			pcm_bit_assign(upper, padding(code) + i, pcm_bit(power, i));
		for (u32 i = words; i < words << bit % 8; i++)
			upper[i] = lower[i] ^ upper[i % words];
	}
}

int pcm_bch_code_init(struct pcm_bch_code *code, struct pcm_env *env, u32 message_bits, u32 t,
		      struct pcm_text *err)
{
	u32 field_bits = PCM_GF_MIN_BITS;
	int ret;

	while (message_bits + parity_bits_in(field_bits, t) > pcm_mask(field_bits))
		if (++field_bits > PCM_GF_MAX_BITS)
			return pcm_refuse(
				err,
				"%u cells and their parity exceed the longest codeword, of %llu",
				message_bits, pcm_mask(PCM_GF_MAX_BITS));
	*code = (struct pcm_bch_code){ .t = t, .message_bits = message_bits };
	code->parity_bits = parity_bits_in(field_bits, t);
	code->parity_words = pcm_words(code->parity_bits);
	code->table = pcm_env_alloc(env, 8 * 256 * code->parity_words * sizeof(u64));
	if (!code->table)
		return -ENOMEM;
	ret = pcm_gf_init(&code->gf, env, field_bits) ?: find_generator(code);
	if (!ret)
		fill_table(code);
	return ret;
}

/* Word @i of the parity of @value. */
static inline u64 look_up(const u64 *table, u32 words, u64 value, u32 i)
{
	const u64 *column = table + i;

	return column[(value & 255) * words] ^ column[(256 + (value >> 8 & 255)) * words] ^
	       column[(512 + (value >> 16 & 255)) * words] ^
	       column[(768 + (value >> 24 & 255)) * words] ^
	       column[(1024 + (value >> 32 & 255)) * words] ^
	       column[(1280 + (value >> 40 & 255)) * words] ^
	       column[(1536 + (value >> 48 & 255)) * words] ^
	       column[(1792 + (value >> 56)) * words];
}

void pcm_bch_parity(const struct pcm_bch_code *code, const u64 *message, u32 words, u64 *parity)
{
	u32 size = code->parity_words, pad = padding(code);
	const u64 *table = code->table;

	if (size == 1) {
		u64 remainder = 0;

		while (words--)
			remainder = look_up(table, 1, remainder ^ message[words], 0);
		*parity = remainder >> pad;
		return;
	}
	memset(parity, 0, size * sizeof(u64));
	while (words--) {
		u64 top = parity[size - 1] ^ message[words];

		for (u32 i = size; i--;)
			parity[i] = (i ? parity[i - 1] : 0) ^ look_up(table, size, top, i);
	}
	for (u32 i = 0; i < size; i++)
		parity[i] = pcm_field(parity, pad + i * 64, i < size - 1 ? 64 : 64 - pad);
}

size_t pcm_bch_work_size(const struct pcm_bch_code *code)
{
	return (4 * code->t + 1) * sizeof(u16) + pcm_locator_work_size(code->t);
}

/* A word and its remainder have the same value at every root of the generator. */
static void find_syndromes(const struct pcm_bch_code *code, const u64 *remainder, u16 *syndromes)
{
	const struct pcm_gf *gf = &code->gf;
	u32 count = 2 * code->t, bit;

	memset(syndromes, 0, count * sizeof(u16));
	for (u32 word = 0; word < code->parity_words; word++) {
		pcm_for_each_bit(bit, remainder[word]) {
			u32 power = word * 64 + bit, step = 2 * power;

			step -= step >= gf->order ? gf->order : 0;
			for (u32 i = 0; i < count; i += 2) {
				syndromes[i] ^= gf->exp[power];
				power += step;
				power -= power >= gf->order ? gf->order : 0;
			}
		}
	}
	for (u32 i = 0; i < code->t; i++)
		syndromes[2 * i + 1] = pcm_gf_mul(gf, syndromes[i], syndromes[i]);
}

int pcm_bch_locate(const struct pcm_bch_code *code, const u64 *remainder, u16 *work)
{
	u16 *syndromes = work + code->t, *locator = syndromes + 2 * code->t;
	u16 *rest = locator + code->t + 1;
	int errors;

	if (pcm_words_zero(remainder, code->parity_words))
		return 0;
	find_syndromes(code, remainder, syndromes);
	errors = pcm_locator_build(&code->gf, syndromes, code->t, true, locator, rest);
	if (errors < 0 || pcm_locator_solve(&code->gf, locator, errors,
					    code->parity_bits + code->message_bits, work, rest))
		return -EIO;
	return errors;
}
