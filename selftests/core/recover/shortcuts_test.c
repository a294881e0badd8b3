// SPDX-License-Identifier: GPL-2.0
/* Every fast path against the plain one, bit for bit. */
#include "core/cells/faults.h"
#include "core/cells/loops/loops.h"
#include "fixture.h"
#include "saved.h"
#include "shadow.h"

#define STEPS 250

static struct image run(const char *settings, const struct pcm_loops *loops, bool line_by_line)
{
	struct pcm_device *dev = new_disk("size=8K spare=2 endurance=120 cov=0.25 %s", settings);
	struct shadow shadow;
	struct image image;

	pcm_loops_choose(loops);
	dev->scheme.line_by_line = line_by_line;
	shadow_init(&shadow, dev, 0, 16, 1);
	while (shadow.steps < STEPS)
		shadow_step(&shadow);
	if (!counter(dev, STUCK_CELLS))
		fail("%s: no cell failed", settings);

	/* When a row is next examined is no part of the model. */
	for (u32 index = 0; index < dev->policy.pool.pages; index++) {
		struct pcm_page *page = pcm_medium_peek(&dev->medium, index);

		for (u32 row = 0; page && row < dev->medium.rows; row++)
			pcm_margin_set(&page->tiles[row / PCM_TILE_ROWS], row % PCM_TILE_ROWS, 1);
	}
	image = saved(dev);
	shadow_exit(&shadow);
	end_disk(dev);
	return image;
}

static bool same_as_plain(const char *settings, const struct pcm_loops *loops)
{
	struct image plain = run(settings, &pcm_loops_portable, true);
	struct image fast = run(settings, loops, false);
	bool same = plain.size == fast.size && !memcmp(plain.bytes, fast.bytes, plain.size);

	if (!same)
		printf("# %s, with the %s loops\n", settings, loops->name);
	free(plain.bytes);
	free(fast.bytes);
	return same;
}

PLAIN_FIXTURE(shortcuts);

TEST_F_TIMEOUT(shortcuts, of_every_scheme_match_its_line_by_line_path, 300)
{
	const struct pcm_kind *kind;

	for (u32 i = 0; (kind = pcm_kind_at(PCM_LAYER_RECOVER, i)); i++)
		for (const char *const *example = kind->examples; *example; example++)
			if (is_selected(*example))
				EXPECT_TRUE(same_as_plain(*example, &pcm_loops_portable));
}

static struct image aged(const char *settings, bool line_by_line)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	struct pcm_device *dev = new_disk("size=8K spare=0 %s", settings);
	struct image image;

	dev->scheme.line_by_line = line_by_line;
	for (u32 slice = 0; slice < 5; slice++)
		if (pcm_device_age(dev, &(struct pcm_age){ 12000000 }, &err))
			fail("%s", err.buf);
	image = saved(dev);
	end_disk(dev);
	return image;
}

TEST_F_TIMEOUT(shortcuts, of_fast_forward_match_a_forecast_for_every_line, 300)
{
	const struct pcm_kind *kind;

	for (u32 i = 0; (kind = pcm_kind_at(PCM_LAYER_RECOVER, i)); i++) {
		for (const char *const *example = kind->examples; *example; example++) {
			struct image plain, fast;

			if (!is_selected(*example))
				continue;
			plain = aged(*example, true);
			fast = aged(*example, false);
			if (plain.size != fast.size || memcmp(plain.bytes, fast.bytes, plain.size))
				fail("%s ages differently", *example);
			free(plain.bytes);
			free(fast.bytes);
		}
	}
}

TEST_F_TIMEOUT(shortcuts, of_the_encoders_make_the_same_choices, 300)
{
	static const char *const encoders[] = {
		"encode=fnw:8",
		"encode=fnw:16 line=64",
		"encode=fnw:32,cost=2:2",
		"encode=fnw:64 line=8192",
		"encode=cafo:8x8",
		"encode=cafo:8x8 line=128",
		"encode=flipmin",
		"encode=flipmin,flags=5",
		"encode=flipmin,flags=7",
		"encode=cafo:18x19",
		"encode=cafo:8x8,optimize=on,cost=3:3",
	};

	for (u32 i = 0; i < ARRAY_SIZE(encoders); i++)
		EXPECT_TRUE(same_as_plain(encoders[i], &pcm_loops_portable));
}

TEST_F_TIMEOUT(shortcuts, in_every_version_of_the_loops_match_it_too, 300)
{
	static const char *const chips[] = { "retire=off cov=0.4", "scheme=ecp:2 retire=off",
					     "scheme=none retire=off line=2048" };
	const struct pcm_loops *loops;

	for (u32 i = 0; (loops = pcm_loops_at(i)); i++) {
		printf("# %s\n", loops->name);
		for (u32 chip = 0; chip < ARRAY_SIZE(chips); chip++)
			EXPECT_TRUE(same_as_plain(chips[chip], loops));
	}
}

TEST_HARNESS_MAIN
