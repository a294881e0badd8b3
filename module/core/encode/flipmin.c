// SPDX-License-Identifier: GPL-2.0
/*
 * Flip-Min: coset coding of each 64-bit word, as Maddah's dissertation describes it (2015,
 * sections 2.2.1 and 3.2.1). Every value of the word's flags names a mask to store it under.
 *
 * Masks and flags together form a linear code. Its generator's columns are the vectors of
 * odd weight, lightest first, which makes it a first-order Reed-Muller code: punctured to
 * 72 bits for eight flags, and repeated for fewer.
 */
#include "core/encode/fields.h"

#define MAX_FLAGS 8
/* With fewer, trying each choice is as quick as the tables. */
#define FEWEST_TABLED_FLAGS 5
/* Of a word and its flags. */
#define BYTES 9
/* A byte for each choice whose top flag is clear. The rest are their complements. */
#define DISTANCE_WORDS (BIT(MAX_FLAGS - 1) / 8)

struct flipmin {
	struct pcm_list cost;
	u64 flags; /* per word */
	u64 masks[1 << MAX_FLAGS];
	/* For each byte of a word and its flags, and each value: its distance from every mask. */
	u64 (*distances)[256][DISTANCE_WORDS];
	u32 likely_flips; /* the best choice seldom takes more */
};

/* A tie goes to the lower choice. */
static u32 choose_by_cost(const struct pcm_encoder *encoder, u64 old, u64 old_flags, u64 word)
{
	const struct flipmin *flipmin = encoder->state;
	const struct pcm_cost cost = encoder->cost;
	u32 best = 0, least = U32_MAX;

	for (u64 choice = 0; choice < BIT(flipmin->flags); choice++) {
		u32 price = pcm_symbols_cost(2, cost, old, word ^ flipmin->masks[choice]);

		if (price >= least)
			continue;
		price += pcm_symbols_cost(2, cost, old_flags, choice);
		if (price < least) {
			least = price;
			best = choice;
		}
	}
	return best;
}

/* Among the choices that take at most @most flips. Returns PCM_NONE if there is none. */
static __always_inline u32 choose_within(const struct flipmin *flipmin, const u64 *flips, u32 most)
{
	const u32 cells = 64 + flipmin->flags, last = BIT(flipmin->flags) - 1;
	const u64 ones = pcm_field_ones(8), over = ones * (127 - most);
	const u64 under = ones * (128 - (cells - most));
	u32 best = PCM_NONE, bit;

	/* Eight words' marks go into one, since a branch for each would be hard to predict. */
	for (u32 first = 0; first < (last + 1) / 16; first += 8) {
		u64 marks = 0;

#pragma GCC unroll 8
		for (u32 i = 0; i < 8; i++)
			marks |= ((~(flips[first + i] + over) | (flips[first + i] + under)) >> 7 &
				  ones)
				 << i;
		pcm_for_each_bit(bit, marks & ones * pcm_mask(min(8U, (last + 1) / 16))) {
			u32 word = first + bit % 8, choice = 8 * word + bit / 8;
			u32 count = (u8)(flips[word] >> bit / 8 * 8);

			best = min(best, count << MAX_FLAGS | choice);
			best = min(best, (cells - count) << MAX_FLAGS | (last - choice));
		}
	}
	return best;
}

/* The same choice where all flips cost alike, weighing eight masks in each word. */
static u32 choose_by_flips(const struct flipmin *flipmin, u64 changes, u64 old_flags)
{
	const u64 *rows[BYTES];
	u64 flips[DISTANCE_WORDS];
	u32 best, most = flipmin->likely_flips;

	for (u32 byte = 0; byte < BYTES; byte++)
		rows[byte] =
			flipmin->distances[byte][byte < 8 ? (u8)(changes >> 8 * byte) : old_flags];
	for (u32 i = 0; i < DISTANCE_WORDS; i++) {
		u64 sum = 0;

#pragma GCC unroll 9
		for (u32 byte = 0; byte < BYTES; byte++)
			sum += rows[byte][i];
		flips[i] = sum;
	}
	while ((best = choose_within(flipmin, flips, most)) == PCM_NONE)
		most += 2;
	return (u8)best;
}

static void flipmin_encode(const struct pcm_encoder *encoder, struct pcm_io *io, const u64 *data,
			   u64 *pattern)
{
	const struct flipmin *flipmin = encoder->state;
	const bool tabled = flipmin->distances && pcm_flips_cost_alike(encoder);
	const u32 flags = flipmin->flags;

	for (u32 i = 0; i < encoder->body_bits / 64; i++) {
		u32 at = encoder->first_flag + i * flags, old_flags = pcm_field(pattern, at, flags);
		u64 word = READ_ONCE(data[i]), old = pattern[i];
		u32 best = tabled ? choose_by_flips(flipmin, old ^ word, old_flags) :
				    choose_by_cost(encoder, old, old_flags, word);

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

static int tabulate_distances(struct flipmin *flipmin, struct pcm_env *env)
{
	flipmin->distances = pcm_env_alloc(env, BYTES * sizeof(*flipmin->distances));
	if (!flipmin->distances)
		return -ENOMEM;
	for (u32 byte = 0; byte < BYTES; byte++) {
		for (u32 choice = 0; choice < BIT(flipmin->flags - 1); choice++) {
			u8 mask = byte < 8 ? flipmin->masks[choice] >> 8 * byte : choice;

			for (u64 value = 0; value < 256; value++)
				flipmin->distances[byte][value][choice / 8] |=
					(u64)hweight64(value ^ mask) << choice % 8 * 8;
		}
	}
	/* Only the speed depends on this: each flag saves about a flip. */
	flipmin->likely_flips = 34 - flipmin->flags;
	return 0;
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
	if (flags < FEWEST_TABLED_FLAGS || encoder->cost.set != encoder->cost.reset)
		return 0;
	return tabulate_distances(flipmin, encoder->env);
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
