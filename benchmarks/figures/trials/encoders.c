// SPDX-License-Identifier: GPL-2.0
/* Each prints an encoder's sets and resets, and then those of differential write. */
#include "core/recover/multilevel.h"
#include "trial.h"

#define WARM_UP_WRITES 8
#define WRITES 16
/* Of the longest pattern: three-level cells, and as many again for flags. */
#define MAX_WORDS (3 * PCM_PAGE_WORDS)

struct tally {
	u64 sets, resets;
};

static void draw(const struct pcm_scheme *scheme, u64 *pattern, u64 *random)
{
	if (scheme->levels > 2) {
		pcm_pattern_draw(scheme, pattern, random);
		return;
	}
	for (u32 i = 0; i < scheme->words; i++)
		pattern[i] = pcm_random(random) & pcm_mask(scheme->bits - 64 * i);
}

static void count(struct tally *tally, u32 levels, const u64 *from, const u64 *to, u32 words)
{
	for (u32 i = 0; i < words; i++) {
		tally->sets += hweight64(pcm_symbols_lowered(levels, to[i], from[i]));
		tally->resets += hweight64(pcm_symbols_lowered(levels, from[i], to[i]));
	}
}

static void change(const struct pcm_scheme *scheme, u64 *data, u32 percent, u64 *random)
{
	for (u32 bit = 0; bit < scheme->body_bits; bit += 32)
		if (pcm_random_below(random, 100) < percent)
			pcm_field_assign(data, bit, 32, (u32)pcm_random(random));
}

static void measure(struct trial *trial, bool independent, u32 percent)
{
	static u64 data[MAX_WORDS], old_data[MAX_WORDS], pattern[MAX_WORDS], old[MAX_WORDS];
	struct pcm_device *dev = trial->dev;
	const struct pcm_scheme *scheme = &dev->scheme;
	struct tally encoded = {}, plain = {};
	u64 random = dev->env.config.seed;

	need(!dev->encoder.flag_bits, "choose an encoder other than dw");
	for (int i = independent ? 0 : -WARM_UP_WRITES; i < (int)(WRITES * scheme->lines); i++) {
		if (independent)
			draw(scheme, pattern, &random);
		pcm_words_copy(old, pattern, scheme->words);
		pcm_words_copy(old_data, independent ? old : data, scheme->words);
		if (percent && i > -WARM_UP_WRITES)
			change(scheme, data, percent, &random);
		else
			draw(scheme, data, &random);
		dev->encoder.ops->encode(&dev->encoder, trial->io, data, pattern);
		if (i < 0)
			continue;
		count(&encoded, scheme->levels, old, pattern, scheme->words);
		count(&plain, scheme->levels, old_data, data, scheme->data.words);
	}
	print_item("%llu, %llu, %llu, %llu", encoded.sets, encoded.resets, plain.sets,
		   plain.resets);
}

/* Random data, over old cells and flags that are random at every write. */
void trial_independent(struct trial *trial)
{
	measure(trial, true, 0);
}

/* Random data, over what the write before left. */
void trial_steady(struct trial *trial)
{
	measure(trial, false, 0);
}

/* PERCENT: the same, when only so many of the 32-bit words get new values. */
void trial_updates(struct trial *trial)
{
	need(!trial->numbers[0] || trial->dev->scheme.levels > 2, "needs changes, and cell=slc");
	measure(trial, false, trial->numbers[0]);
}
