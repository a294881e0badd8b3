// SPDX-License-Identifier: GPL-2.0
/* Fast-forward against real writes, on the same chip, for everything in the registry. */
#include <math.h>

#include "fixture.h"
#include "sim/sim.h"
#include "support.h"

static void simulate(const char *settings, struct sim_options options, struct sim_result *result)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	struct pcm_config config;

	sim_config_init(&config);
	if (pcm_config_parse(&config, settings, &err) ||
	    sim_run(&config, &options, 1, result, &err))
		fail("%s: %s", settings, err.buf);
}

/* Under dim3 a small chip lasts a tenth longer or not, by the luck of its last matches. */
static u32 chips_for(const char *example)
{
	return strstr(example, "repram:dim3") ? 8 : 1;
}

/* Leaves in @mean the means of the three figures that agree() compares. */
static void simulate_chips(const char *settings, struct sim_options options, u32 chips,
			   struct sim_result *mean)
{
	static struct sim_result one;

	memset(mean, 0, sizeof(*mean));
	for (u32 seed = 1; seed <= chips; seed++) {
		PCM_DEFINE_TEXT(words, PCM_CONFIG_SIZE);

		pcm_print(&words, "%s seed=%u", settings, seed);
		simulate(words.buf, options, &one);
		mean->mean_page_life += one.mean_page_life / chips;
		mean->writes_to_death += one.writes_to_death / chips;
		mean->faults_per_page += one.faults_per_page / chips;
	}
}

static bool within(double fast, double exact, double share, double slack)
{
	return fabs(fast - exact) <= share * exact + slack;
}

/*
 * A page's life differs between the two by chance, as a cell's flips per write are binomial:
 * by about 1 / sqrt(life) of itself, which is 4% here, and less in the mean of the pages.
 */
static bool agree(const char *chip, const char *example, u32 write_width)
{
	static struct sim_result fast, exact;
	PCM_DEFINE_TEXT(settings, PCM_CONFIG_SIZE);
	u32 chips = chips_for(example);
	bool same;

	pcm_print(&settings, "%s %s", chip, example);
	simulate_chips(settings.buf, (struct sim_options){ false, write_width }, chips, &fast);
	simulate_chips(settings.buf, (struct sim_options){ true, write_width }, chips, &exact);
	same = within(fast.mean_page_life, exact.mean_page_life, 0.05, 3) &&
	       within(fast.writes_to_death, exact.writes_to_death, 0.05, 3) &&
	       within(fast.faults_per_page, exact.faults_per_page, 0.25, 2);
	printf("# %s: life %.0f / %.0f, host writes %.0f / %.0f, faults %.1f / %.1f%s\n", example,
	       fast.mean_page_life, exact.mean_page_life, fast.writes_to_death,
	       exact.writes_to_death, fast.faults_per_page, exact.faults_per_page,
	       same ? "" : " DISAGREE");
	return same;
}

PLAIN_FIXTURE(registry);

FIXTURE_VARIANT(registry)
{
	enum pcm_layer layer;
	const char *chip;
};

VARIANT(registry, schemes, PCM_LAYER_RECOVER, "size=32K endurance=1000 cov=0.2");
VARIANT(registry, encoders, PCM_LAYER_ENCODE, "size=32K endurance=600 cov=0.2");
VARIANT(registry, policies, PCM_LAYER_RETIRE, "size=96K endurance=600 cov=0.2");
VARIANT(registry, levellers, PCM_LAYER_LEVEL, "size=64K endurance=600 cov=0.2");

TEST_F_TIMEOUT(registry, fast_forward_agrees_with_exact, 300)
{
	const struct pcm_kind *kind;

	for (u32 i = 0; (kind = pcm_kind_at(variant->layer, i)); i++) {
		if (variant->layer == PCM_LAYER_RETIRE &&
		    container_of(kind, struct pcm_policy_ops, kind)->loses_data)
			continue;
		for (const char *const *example = kind->examples; *example; example++)
			if (is_selected(*example))
				EXPECT_TRUE(agree(variant->chip, *example, 0));
	}
}

TEST(spares_and_narrow_writes_agree_too)
{
	EXPECT_TRUE(agree("size=32K endurance=1000", "spare=50%", 0));
	EXPECT_TRUE(agree("size=16K endurance=1500", "scheme=ecp:6", 512));
	EXPECT_TRUE(agree("size=16K endurance=1500", "scheme=ecp:6", 128));
}

TEST(a_fast_leveller_and_a_small_fail_cache_agree_too)
{
	const char *chip = "size=64K endurance=600 cov=0.2";

	EXPECT_TRUE(agree(chip, "scheme=none retire=drm level=start-gap,interval=1", 0));
	EXPECT_TRUE(agree(chip, "spare=50% level=security-refresh,interval=1", 0));
	EXPECT_TRUE(agree(chip, "size=32K scheme=mask:64,cache=16", 0));
	EXPECT_TRUE(agree(chip, "size=32K scheme=safer:32,cache=16", 0));
}

TEST(a_line_that_fails_and_never_settles_still_ends_its_page)
{
	const char *chip = "size=8K endurance=600 cov=0.2 retire=dds scheme=aegis:17x31,coop=multi";
	static struct sim_result fast, exact;

	simulate(chip, (struct sim_options){ .exact = false }, &fast);
	simulate(chip, (struct sim_options){ .exact = true }, &exact);
	EXPECT_TRUE(within(fast.mean_page_life, exact.mean_page_life, 0.05, 3));
}

TEST(the_number_of_threads_changes_nothing)
{
	static struct sim_result one, many;

	simulate("size=256K spare=8", (struct sim_options){ .threads = 1 }, &one);
	simulate("size=256K spare=8", (struct sim_options){ .threads = 5 }, &many);
	ASSERT_GT(one.points, 60);
	EXPECT_EQ(memcmp(&one, &many, offsetof(struct sim_result, counters)), 0);
	EXPECT_EQ(memcmp(one.curve, many.curve, sizeof(one.curve)), 0);
}

TEST_HARNESS_MAIN
