// SPDX-License-Identifier: GPL-2.0
/* Every fast path against the plain one, bit for bit. */
#include "core/cells/faults.h"
#include "core/cells/loops/loops.h"
#include "fixture.h"
#include "saved.h"
#include "shadow.h"

#define STEPS 250

/* Ends the disk. When a row is next examined is no part of the model, so that is left out. */
static struct image last_image(struct pcm_device *dev)
{
	struct image image;

	for (u32 index = 0; index < dev->policy.pool.pages; index++) {
		struct pcm_page *page = pcm_medium_peek(&dev->medium, index);

		for (u32 row = 0; page && row < dev->medium.rows; row++)
			pcm_margin_set(&page->tiles[row / PCM_TILE_ROWS], row % PCM_TILE_ROWS, 1);
	}
	image = saved(dev);
	end_disk(dev);
	return image;
}

/* Frees both. */
static bool are_same(struct image one, struct image other)
{
	bool same = one.size == other.size && !memcmp(one.bytes, other.bytes, one.size);

	free(one.bytes);
	free(other.bytes);
	return same;
}

static struct image run(const char *settings, const struct pcm_loops *loops, bool line_by_line)
{
	struct pcm_device *dev = new_disk("size=8K spare=2 endurance=120 cov=0.25 %s", settings);
	struct shadow shadow;

	pcm_loops_choose(loops);
	dev->scheme.line_by_line = line_by_line;
	shadow_init(&shadow, dev, 0, 16, 1);
	while (shadow.steps < STEPS)
		shadow_step(&shadow);
	if (!counter(dev, STUCK_CELLS))
		fail("%s: no cell failed", settings);
	shadow_exit(&shadow);
	return last_image(dev);
}

static bool same_as_plain(const char *settings, const struct pcm_loops *loops)
{
	bool same = are_same(run(settings, &pcm_loops_portable, true), run(settings, loops, false));

	if (!same)
		printf("# %s, with the %s loops\n", settings, loops->name);
	return same;
}

static void writes_alike(const char *settings)
{
	if (!same_as_plain(settings, &pcm_loops_portable))
		fail("%s writes differently", settings);
}

static struct image aged(const char *settings, bool line_by_line)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	struct pcm_device *dev = new_disk("size=8K spare=0 %s", settings);

	dev->scheme.line_by_line = line_by_line;
	for (u32 slice = 0; slice < 5; slice++)
		if (pcm_device_age(dev, &(struct pcm_age){ 16000000 }, &err))
			fail("%s", err.buf);
	return last_image(dev);
}

static void ages_alike(const char *settings)
{
	if (!are_same(aged(settings, true), aged(settings, false)))
		fail("%s ages differently", settings);
}

/* Other layouts of flags and metadata; many faults in a row; faults in the metadata; sparing. */
static const char *const mixtures[] = {
	"scheme=ecp:8",
	"scheme=ecp:40 cov=0.4",
	"scheme=ecp:2 cov=0.35 retire=off",
	"retire=free-p",
	"retire=threshold,faults=20",
	"encode=fnw:2 scheme=ecp:12",
	"encode=fnw:8 cov=0.35 retire=off",
	"encode=fnw:8 retire=free-p",
	"encode=fnw:8 scheme=none cov=0.2",
	"encode=fnw:16 scheme=safer:32,cache=ideal",
	"encode=cafo:8x8 scheme=aegis:23x29",
};

PLAIN_FIXTURE(shortcuts);

TEST_F_TIMEOUT(shortcuts, of_every_scheme_match_its_line_by_line_path, 300)
{
	with_every_example(PCM_LAYER_RECOVER, writes_alike);
	for (u32 i = 0; i < ARRAY_SIZE(mixtures); i++)
		writes_alike(mixtures[i]);
}

TEST_F_TIMEOUT(shortcuts, of_fast_forward_match_a_forecast_for_every_line, 300)
{
	with_every_example(PCM_LAYER_RECOVER, ages_alike);
	for (u32 i = 0; i < ARRAY_SIZE(mixtures); i++)
		ages_alike(mixtures[i]);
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
