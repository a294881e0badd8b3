// SPDX-License-Identifier: GPL-2.0
/*
 * Flip-Min: coset coding of each 64-bit word, as Maddah's dissertation describes it (2015,
 * sections 2.2.1 and 3.2.1). Every value of the word's flags names a mask to store it under.
 *
 * Masks and flags together form a linear code. Its generator's columns are the vectors of
 * odd weight, lightest first, which makes it a first-order Reed-Muller code: punctured to
 * 72 bits for eight flags, and repeated for fewer.
 */
#include "core/encode/encode.h"

#define MAX_FLAGS 8

struct flipmin {
	struct pcm_list cost;
	u64 flags; /* per word */
	u64 masks[1 << MAX_FLAGS];
};

static void flipmin_encode(const struct pcm_encoder *encoder, struct pcm_io *io, const u64 *data,
			   u64 *pattern)
{
	const struct flipmin *flipmin = encoder->state;
	const struct pcm_cost cost = encoder->cost;
	const u32 flags = flipmin->flags;

	for (u32 i = 0; i < encoder->body_bits / 64; i++) {
		u32 at = encoder->first_flag + i * flags, old_flags = pcm_field(pattern, at, flags);
		u64 word = READ_ONCE(data[i]), old = pattern[i];
		u32 best = 0, least = U32_MAX;

		for (u64 choice = 0; choice < BIT(flags); choice++) {
			u32 price = pcm_symbols_cost(2, cost, old, word ^ flipmin->masks[choice]);

			if (price >= least)
				continue;
			price += pcm_symbols_cost(2, cost, old_flags, choice);
			if (price < least) {
				least = price;
				best = choice;
			}
		}
		pattern[i] = word ^ flipmin->masks[best];
		pcm_field_assign(pattern, at, flags, best);
	}
}

static void flipmin_decode(const struct pcm_encoder *encoder, struct pcm_io *io, const u64 *pattern,
			   u64 *data)
{
	const struct flipmin *flipmin = encoder->state;

	for (u32 i = 0; i < encoder->body_bits / 64; i++)
		data[i] =
			pattern[i] ^
			flipmin->masks[pcm_field(pattern, encoder->first_flag + i * flipmin->flags,
						 flipmin->flags)];
}

static int flipmin_init(struct pcm_encoder *encoder, struct pcm_text *err)
{
	struct flipmin *flipmin = encoder->state;
	const u32 flags = flipmin->flags;
	u8 columns[1 << (MAX_FLAGS - 1)];
	u32 count = 0;

	for (u32 weight = 1; weight <= flags; weight += 2)
		for (u64 column = 0; column < BIT(flags); column++)
			if (hweight64(column) == weight)
				columns[count++] = column;

	/* The flags themselves take the columns of weight one. */
	for (u64 choice = 0; choice < BIT(flags); choice++)
		for (u32 bit = 0; bit < 64; bit++)
			pcm_bit_assign(&flipmin->masks[choice], bit,
				       hweight64(choice & columns[(flags + bit) % count]) & 1);
	encoder->flag_bits = encoder->body_bits / 64 * flags;
	return 0;
}

static const struct pcm_param flipmin_options[] = {
	PCM_COST_OPTION,
	{
		.key = "flags",
		.help = "Flag bits for each 64-bit word",
		.preset = "8",
		.type = &pcm_type_count,
		.offset = offsetof(struct flipmin, flags),
		.min = 1,
		.max = MAX_FLAGS,
	},
	{}
};

const struct pcm_encoder_ops pcm_encoder_flipmin = {
	.kind = {
		.name = "flipmin",
		.summary = "Flip-Min: each 64-bit word is stored as one of 256 patterns of 72 bits",
		.guarantee = "The cheapest of all the patterns for a word",
		.options = flipmin_options,
		.state_size = sizeof(struct flipmin),
		.examples = PCM_WORDS("encode=flipmin,flags=4"),
	},
	.init = flipmin_init,
	.encode = flipmin_encode,
	.decode = flipmin_decode,
};
