// SPDX-License-Identifier: GPL-2.0
#include "kselftest_harness.h"
#include "support.h"

static const char *reprinted(const char *settings)
{
	static char buf[PCM_CONFIG_SIZE];
	struct pcm_device *dev = new_disk("%s", settings);
	struct pcm_text out = pcm_text_in(buf, sizeof(buf));

	pcm_config_print(&dev->env.config, &out);
	pcm_device_destroy(dev);
	return buf;
}

TEST(defaults_are_the_documented_ones)
{
	const char *config = reprinted("");

	EXPECT_NE(strstr(config, "size=64M spare=10% block_size=512 line=512"), NULL);
	EXPECT_NE(strstr(config, "endurance=1e8 cov=0.25 seed=1 meta_wear=on cell=slc"), NULL);
	EXPECT_NE(strstr(config, "scheme=ecp:6 encode=dw retire=static level=none"), NULL);
}

TEST(values_are_read_exactly_and_the_printed_config_recreates_them)
{
	static const char *const cases[][2] = {
		{ "SIZE=1.5GiB", "size=1536M " },
		{ "size=8192", "size=8K " },
		{ "size=1m size=2m", "size=2M " },
		{ "spare=2.5%", "spare=2.5% " },
		{ "spare=1M", "spare=256 " },
		{ "spare=0", "spare=0 " },
		{ "endurance=2.5E3", "endurance=2500 " },
		{ "cov=1e-4", "cov=0.0001 " },
		{ "cov=30%", "cov=0.3 " },
		{ "seed=18446744073709551615", "seed=18446744073709551615 " },
		{ "block_size=4K", "block_size=4096 " },
		{ "\tScheme=ECP:3\r\n", "scheme=ecp:3 " },
		{ "mem_limit=none", "mem_limit=none" },
	};

	for (u32 i = 0; i < ARRAY_SIZE(cases); i++) {
		char *first = strdup(reprinted(cases[i][0]));

		EXPECT_NE(strstr(first, cases[i][1]), NULL);
		EXPECT_STREQ(first, reprinted(first));
		free(first);
	}
}

TEST(a_refusal_gives_the_key_the_reason_and_what_is_allowed)
{
	static const char *const cases[][2] = {
		{ "scheme=epc:6", "scheme=epc:6: unknown scheme 'epc' (did you mean 'ecp'?)" },
		{ "sceme=ecp:6", "unknown setting 'sceme' (did you mean 'scheme'?)" },
		{ "scheme=ecp", "N in ecp:N: the value is missing; allowed: a whole number" },
		{ "scheme=ecp:0", "too small; allowed: a whole number from 1 to 64" },
		{ "scheme=ecp:6,x=1", "ecp has no option 'x'" },
		{ "scheme=none:1", "none takes no argument" },
		{ "scheme=ecp:64 line=64", "over four times line=64" },
		{ "retire=", "retire=: the value is missing; allowed: static" },
		{ "size", "the value is missing" },
		{ "size=5000", "size=5000: not a whole number of pages; allowed: a multiple" },
		{ "size=0", "too small" },
		{ "size=2T", "too large" },
		{ "size=1X", "size=1X: not a number" },
		{ "line=100", "not a power of two; allowed: a power of two from 64 to 32768" },
		{ "block_size=1024", "allowed: 512, 4096" },
		{ "endurance=-1", "negative" },
		{ "endurance=1.5", "not a whole number" },
		{ "endurance=1e999", "too large" },
		{ "seed=18446744073709551616", "too large" },
		{ "cov=1.5", "from 0 to 1" },
		{ "cov=nan", "not a number" },
		{ "spare=1K", "not a whole number of pages" },
		{ "spare=500%", "too large" },
		{ "meta_wear=of", "(did you mean 'off'?); allowed: off, on" },
		{ "size=\x1b[2J", "byte 0x1b after 'size='" },
		{ "size=1T mem_limit=1M", "mem_limit" },
	};

	for (u32 i = 0; i < ARRAY_SIZE(cases); i++)
		EXPECT_TRUE(is_refused(cases[i][0], cases[i][1]));
}

TEST(a_long_word_is_refused_rather_than_cut)
{
	char word[400] = "seed=";

	memset(word + 5, '0', 300);
	EXPECT_TRUE(is_refused(word, "longer than 159 characters"));
}

TEST_HARNESS_MAIN
