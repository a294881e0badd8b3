// SPDX-License-Identifier: GPL-2.0
/* What a plug-in gets for the operations that it leaves out. */
#include "core/plugin.h"
#include "kselftest_harness.h"
#include "shadow.h"
#include "sim/sim.h"
#include "support.h"

#include "examples/plugin/pcm_wander.c"

static u32 pages_given_up;

static void count_and_retire(struct pcm_policy *policy, struct pcm_io *io, u32 page)
{
	pages_given_up++;
	pcm_page_retire(policy, io, page);
}

static int write_plainly(const struct pcm_line *line, const u64 *pattern)
{
	return pcm_line_program(line, pattern) ? 0 : -EIO;
}

static struct pcm_policy_ops policy = {
	.kind = { .name = "short", .summary = "A policy" },
	.give_up = count_and_retire,
};

static struct pcm_scheme_ops scheme = {
	.kind = { .name = "short", .summary = "A scheme" },
	.write = write_plainly,
};

static int add_plugin(struct pcm_text *err)
{
	static const struct pcm_plugin plugin = { PCM_PLUGIN_ABI, .policy = &policy,
						  .scheme = &scheme };

	return pcm_plugin_add(&plugin, err);
}

/* Returns the pages that were retired by random I/O, all of it checked. */
static u64 wear(const char *choices, u64 *flips)
{
	struct pcm_device *dev = new_disk("size=32K spare=16 endurance=150 cov=0.15 %s", choices);
	struct shadow shadow;
	u64 retired;

	shadow_init(&shadow, dev, 0, 64, 1);
	for (u32 i = 0; i < 3000; i++)
		shadow_step(&shadow);
	shadow_verify(&shadow);
	shadow_exit(&shadow);
	retired = counter(dev, PAGES_RETIRED);
	*flips = counter(dev, CELL_FLIPS);
	end_disk(dev);
	return retired;
}

TEST(they_are_static_sparing_and_no_correction)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	u64 flips, usual_flips, retired = wear("scheme=none retire=static", &usual_flips);

	ASSERT_EQ(add_plugin(&err), 0);
	EXPECT_GT(retired, 0);
	EXPECT_EQ(wear("scheme=short retire=short", &flips), retired);
	EXPECT_EQ(flips, usual_flips);
	EXPECT_EQ(pages_given_up, retired);
}

static u64 stuck_under_a_hot_page(const char *choice)
{
	struct pcm_device *dev = new_disk("size=16K spare=64 endurance=500 cov=0.1 %s", choice);
	u64 data[PCM_PAGE_WORDS], random = 1, stuck;

	for (u32 i = 0; i < 2000; i++) {
		fill_random(data, sizeof(data), &random);
		if (write_page(dev, 0, data) || !page_holds(dev, 0, data))
			fail("%s: lost write %u", choice, i);
	}
	stuck = counter(dev, STUCK_CELLS);
	end_disk(dev);
	return stuck;
}

TEST(the_short_example_spreads_a_hot_page_and_keeps_the_data)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	u64 flips;

	ASSERT_EQ(pcm_plugin_add(&pcm_this_plugin, &err), 0);
	EXPECT_GT(stuck_under_a_hot_page("retire=static"), 0);
	EXPECT_EQ(stuck_under_a_hot_page("retire=wander"), 0);
	EXPECT_GT(wear("retire=wander", &flips), 0);
}

static bool runs_only_exactly(const char *choice)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	const struct sim_options exact = { .exact = true }, fast = {};
	static struct sim_result result;
	struct pcm_config config;

	sim_config_init(&config);
	return !pcm_config_parse(&config, "size=8K endurance=100", &err) &&
	       !pcm_config_parse(&config, choice, &err) &&
	       !sim_run(&config, &exact, 1, &result, &err) &&
	       sim_run(&config, &fast, 1, &result, &err) == -EINVAL && strstr(err.buf, "--exact");
}

TEST(fast_forward_refuses_what_it_cannot_model)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	struct pcm_age request = { 1000 };
	struct pcm_device *dev;

	ASSERT_EQ(add_plugin(&err), 0);
	EXPECT_TRUE(runs_only_exactly("scheme=short"));
	EXPECT_TRUE(runs_only_exactly("retire=short"));
	dev = new_disk("size=8K scheme=short");
	EXPECT_EQ(pcm_device_age(dev, &request, &err), -EINVAL);
	EXPECT_TRUE(strstr(err.buf, "--exact"));
	end_disk(dev);
}

TEST(none_is_given_where_it_would_be_wrong)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);

	policy.loss_chance = pcm_policy_off.loss_chance;
	EXPECT_EQ(add_plugin(&err), -EINVAL);
	EXPECT_TRUE(strstr(err.buf, "needs write"));

	policy.loss_chance = NULL;
	scheme.kind.arg = pcm_scheme_ecp.kind.arg;
	EXPECT_EQ(add_plugin(&err), -EINVAL);
	EXPECT_TRUE(strstr(err.buf, "needs an example"));
}

TEST_HARNESS_MAIN
