// SPDX-License-Identifier: GPL-2.0
/* An oddly described plug-in must neither crash its host nor spoil a snapshot. */
#include "core/plugin.h"
#include "kselftest_harness.h"
#include "sim/image.h"
#include "support.h"

static struct pcm_param options[2];
static struct pcm_policy_ops policy;
static const struct pcm_plugin plugin = { .abi = PCM_PLUGIN_ABI, .policy = &policy };
static const char *const examples[] = { "retire=odd", NULL };

/* Adds retire=odd, whose one option is @option. */
static int add_policy(struct pcm_param option)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);

	option.key = "option";
	option.help = "An option";
	options[0] = option;
	policy = pcm_policy_static;
	policy.kind = (struct pcm_kind){
		.name = "odd",
		.summary = "A policy",
		.options = options,
		.state_size = sizeof(struct pcm_list),
		.examples = examples,
	};
	return pcm_plugin_add(&plugin, &err);
}

TEST(a_choice_among_no_words_is_refused)
{
	EXPECT_EQ(add_policy((struct pcm_param){ .type = &pcm_type_word }), -EINVAL);
}

TEST(a_list_takes_no_more_than_it_can_hold)
{
	const struct pcm_param list = { .type = &pcm_type_list,
					.max = 9,
					.separator = '/',
					.max_items = 20 };

	ASSERT_EQ(add_policy(list), 0);
	end_disk(new_disk("retire=odd,option=1/2/3/4/5/6/7/8"));
	EXPECT_TRUE(is_refused("retire=odd,option=1/2/3/4/5/6/7/8/9", "allowed: 0 to 8 whole"));
}

TEST(a_multilevel_variant_may_have_a_name_of_its_own)
{
	struct pcm_policy_ops variant = pcm_policy_static;

	ASSERT_EQ(add_policy((struct pcm_param){ .type = &pcm_type_count }), 0);
	variant.kind.name = "odder";
	policy.kind.multilevel = &variant.kind;
	EXPECT_TRUE(is_refused("cell=4lc retire=odd,option=0", "needs cell=slc"));
	EXPECT_TRUE(is_refused("cell=4lc retire=odd,other=0", "has no option 'other'"));
}

static int save_after_a_write(const char *settings, struct pcm_text *err)
{
	struct pcm_device *dev = new_disk("size=16K %s", settings);
	struct image image;
	int ret;

	if (pcm_device_write_zeroes(dev, 0, PCM_PAGE_SIZE))
		fail("%s: cannot write", settings);
	inject(dev, 0, 0, 1);
	ret = image_save(dev, &image, err);
	if (!ret)
		free(image.bytes);
	end_disk(dev);
	return ret;
}

/* Counts in its state, in memory of its own, or nowhere, as its option says. */
struct counting {
	u64 where, writes;
	u64 *elsewhere;
};

static int counting_init(struct pcm_policy *policy, struct pcm_text *err)
{
	struct counting *counting = policy->state;

	counting->elsewhere = pcm_env_alloc(policy->env, sizeof(u64));
	return 0;
}

static int counting_write(struct pcm_policy *policy, struct pcm_io *io, u32 slot,
			  const struct pcm_write *write)
{
	struct counting *counting = policy->state;

	counting->writes += counting->where == 1;
	*counting->elsewhere += counting->where == 2;
	return pcm_sparing_write(policy, io, slot, write, pcm_page_retire);
}

TEST(state_that_cannot_be_saved_stops_a_save)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);

	ASSERT_EQ(add_policy((struct pcm_param){ .type = &pcm_type_count, .max = 2 }), 0);
	policy.init = counting_init;
	policy.write = counting_write;
	EXPECT_EQ(save_after_a_write("retire=odd,option=0", &err), 0);
	EXPECT_EQ(save_after_a_write("retire=odd,option=1", &err), -EINVAL);
	EXPECT_TRUE(strstr(err.buf, "retire=odd,option=1: its state has changed"));
	EXPECT_EQ(save_after_a_write("retire=odd,option=2", &err), -EINVAL);
}

TEST(a_fail_cache_is_saved_without_a_stream_op)
{
	static struct pcm_scheme_ops scheme;
	static const struct pcm_plugin cached = { .abi = PCM_PLUGIN_ABI, .scheme = &scheme };
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);

	scheme = pcm_scheme_safer;
	scheme.kind.name = "cached";
	ASSERT_EQ(pcm_plugin_add(&cached, &err), 0);
	EXPECT_EQ(save_after_a_write("scheme=cached:32,cache=ideal", &err), 0);
	EXPECT_EQ(save_after_a_write("scheme=cached:32,cache=16", &err), 0);
}

TEST_HARNESS_MAIN
