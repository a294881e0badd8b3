// SPDX-License-Identifier: GPL-2.0
/* A plug-in that is oddly described must not let a user's words crash its host. */
#include "core/plugin.h"
#include "kselftest_harness.h"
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

TEST_HARNESS_MAIN
