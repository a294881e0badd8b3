// SPDX-License-Identifier: GPL-2.0
/*
 * Counts an encoder's sets and resets on random levels, and those of differential write.
 *
 *   encoder_trial independent SETTINGS   the old cells and flags are random at every write
 *   encoder_trial steady SETTINGS        they are what the write before left
 */
#include "core/disk/device.h"
#include "core/recover/multilevel.h"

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

static void measure(struct pcm_device *dev, bool independent)
{
	static u64 data[MAX_WORDS], old_data[MAX_WORDS], pattern[MAX_WORDS], old[MAX_WORDS];
	const struct pcm_scheme *scheme = &dev->scheme;
	struct tally encoded = {}, plain = {};
	u64 random = dev->env.config.seed;

	for (int i = independent ? 0 : -WARM_UP_WRITES; i < (int)(WRITES * scheme->lines); i++) {
		if (independent)
			draw(scheme, pattern, &random);
		pcm_words_copy(old, pattern, scheme->words);
		pcm_words_copy(old_data, independent ? old : data, scheme->words);
		draw(scheme, data, &random);
		dev->encoder.ops->encode(&dev->encoder, &dev->lanes[0].io, data, pattern);
		if (i < 0)
			continue;
		count(&encoded, scheme->levels, old, pattern, scheme->words);
		count(&plain, scheme->levels, old_data, data, scheme->data.words);
	}
	printf("{\"sets\": %llu, \"resets\": %llu, \"plain_sets\": %llu, \"plain_resets\": %llu}\n",
	       encoded.sets, encoded.resets, plain.sets, plain.resets);
}

static int fail(const char *reason)
{
	fprintf(stderr, "encoder_trial: %s\n", reason);
	return EXIT_FAILURE;
}

int main(int argc, char **argv)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	struct pcm_config config;
	struct pcm_device *dev;
	bool has_flags;

	if (argc != 3 || (strcmp(argv[1], "independent") && strcmp(argv[1], "steady")))
		return fail("usage: encoder_trial independent|steady SETTINGS");
	pcm_config_init(&config);
	if (pcm_config_parse(&config, argv[2], &err) ||
	    pcm_device_create(&config, NULL, NULL, &dev, &err))
		return fail(err.buf);
	has_flags = dev->encoder.flag_bits;
	if (has_flags)
		measure(dev, !strcmp(argv[1], "independent"));
	pcm_device_destroy(dev);
	return has_flags ? EXIT_SUCCESS : fail("choose an encoder other than dw");
}
