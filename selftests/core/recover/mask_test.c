// SPDX-License-Identifier: GPL-2.0
#include "kselftest_harness.h"
#include "line.h"

/* One fault too many fails half of all writes, so sixteen will hardly miss it. */
TEST(sixty_four_bits_hold_about_62_faults)
{
	const u32 lines = 200;
	struct rig rig;
	u32 held = 0;

	rig_init(&rig, "scheme=mask:64", 1);
	for (u32 i = 0; i < lines; i++, line_next(&rig)) {
		u32 faults = 0;

		do
			rig_stick_random(&rig);
		while (!line_failures(&rig, faults < 50 ? 1 : 16) && ++faults <= 64);
		ASSERT_LE(faults, 64);
		held += faults;
	}
	TH_LOG("mean %.2f", (double)held / lines);
	EXPECT_GT(held, 62 * lines);
	EXPECT_LT(held, 63 * lines);
	rig_exit(&rig);
}

TEST(seven_bits_hold_every_two_faults_in_a_word_for_all_data)
{
	struct rig rig;

	rig_init(&rig, "line=64 scheme=mask:7", 2);
	for (u32 a = 0; a < 64 + 7; a++) {
		for (u32 b = 0; b < a; b++, line_next(&rig)) {
			line_stick(&rig, a, pcm_random(&rig.random) & 1);
			line_stick(&rig, b, pcm_random(&rig.random) & 1);
			for (u32 value = 0; value < 4; value++) {
				u64 pattern = pcm_random(&rig.random);

				pcm_bit_assign(&pattern, a % 64, value & 1);
				pcm_bit_assign(&pattern, b % 64, value >> 1);
				ASSERT_TRUE(rig_write(&rig, &pattern));
			}
		}
	}
	rig_exit(&rig);
}

/* A random matrix of 14 columns would fail about four of these 6,000 times. */
TEST(holds_its_guarantee_among_data_and_metadata)
{
	static const struct {
		const char *settings;
		u32 faults, trials;
	} cases[] = {
		{ "scheme=mask:1", 1, 100 },
		{ "scheme=mask:14 line=64", 4, 6000 },
		{ "scheme=mask:64,cache=1", 12, 100 },
		{ "scheme=mask:512 line=32768", 64, 2 },
	};
	struct rig rig;

	for (u32 i = 0; i < ARRAY_SIZE(cases); i++) {
		rig_init(&rig, cases[i].settings, i);
		for (u32 trial = 0; trial < cases[i].trials; trial++, line_next(&rig)) {
			u32 cells = rig.line.scheme->bits + rig.line.scheme->meta_bits;

			for (u32 faults = 0; faults < cases[i].faults;)
				faults += line_stick(&rig, pcm_random_below(&rig.random, cells),
						     pcm_random(&rig.random) & 1);
			ASSERT_EQ(line_failures(&rig, 10), 0);
		}
		rig_exit(&rig);
	}
}

TEST(keeps_d_while_it_fits)
{
	u64 pattern[PCM_ROW_WORDS], d, flips;
	struct rig rig;

	rig_init(&rig, "scheme=mask:64", 3);
	for (u32 cell = 0; cell < 20; cell++)
		rig_stick_data(&rig, cell, 1);
	fill_random(pattern, sizeof(pattern), &rig.random);
	ASSERT_TRUE(rig_write(&rig, pattern));
	pcm_line_read_meta(&rig.line, &d);
	ASSERT_NE(d, 0);

	flips = counter(rig.dev, CELL_FLIPS);
	pcm_bit_flip(pattern, 300);
	ASSERT_TRUE(rig_write(&rig, pattern));
	EXPECT_EQ(counter(rig.dev, CELL_FLIPS), flips + 1);
	rig_exit(&rig);
}

TEST(impossible_sizes_are_refused)
{
	EXPECT_TRUE(is_refused("scheme=mask:0", "BITS in mask:BITS"));
	EXPECT_TRUE(is_refused("scheme=mask:300 line=64", "over four times"));
}

TEST_HARNESS_MAIN
