// SPDX-License-Identifier: GPL-2.0
/* BCH's t, and the two theorems of data inversion. */
#include "core/recover/codes/bch_code.h"
#include "kselftest_harness.h"
#include "line.h"

static u32 cells_of(const struct rig *rig)
{
	return rig->line.scheme->bits + rig->line.scheme->meta_bits;
}

static void stick_among(struct rig *rig, u32 faults, u32 first, u32 end)
{
	while (faults) {
		u32 cell = first + pcm_random_below(&rig->random, end - first);

		faults -= line_stick(rig, cell, pcm_random(&rig->random) & 1);
	}
}

/* Flips the cells that @flips selects, as far as @count of them, and decodes the line. */
static bool survives(struct rig *rig, u64 data, u64 parity, const u32 *flips, u32 count)
{
	u64 word[2] = { data, parity }, decoded;

	for (u32 i = 0; i < count; i++)
		pcm_bit_flip(word, flips[i]);
	pcm_line_program(&rig->line, &word[0]);
	pcm_line_program_meta(&rig->line, &word[1]);
	return !pcm_line_decode(&rig->line, &decoded) && decoded == data;
}

/* The code is linear, so one codeword stands for all. */
TEST(corrects_every_pattern_of_three_errors_in_a_word)
{
	static const char *const schemes[] = { "line=64 scheme=bch:3",
					       "line=64 scheme=bch:3,invert=integrated" };
	const u64 data = 0x0123456789abcdef;
	struct rig rig;
	u64 parity;
	u32 at[3];

	for (u32 i = 0; i < ARRAY_SIZE(schemes); i++) {
		rig_init(&rig, schemes[i], 1);
		ASSERT_TRUE(rig_write(&rig, &data));
		pcm_line_read_meta(&rig.line, &parity);
		for (at[0] = 0; at[0] < cells_of(&rig); at[0]++) {
			ASSERT_TRUE(survives(&rig, data, parity, at, 1));
			for (at[1] = 0; at[1] < at[0]; at[1]++) {
				ASSERT_TRUE(survives(&rig, data, parity, at, 2));
				for (at[2] = 0; at[2] < at[1]; at[2]++)
					ASSERT_TRUE(survives(&rig, data, parity, at, 3));
			}
		}
		rig_exit(&rig);
	}
}

TEST(holds_exactly_t_wrong_cells_at_every_line_size)
{
	static const u32 strengths[] = { 1, 2, 6, 20, PCM_BCH_MAX_T };
	static const u64 zeros[PCM_PAGE_WORDS];
	char settings[64];
	struct rig rig;

	for (u32 line = 64; line <= PCM_PAGE_BITS; line *= 2) {
		for (u32 i = 0; i < ARRAY_SIZE(strengths) && strengths[i] < line / 3; i++) {
			snprintf(settings, sizeof(settings), "line=%u scheme=bch:%u", line,
				 strengths[i]);
			rig_init(&rig, settings, line + i);
			/* Zeros have a parity of zeros, so every one of these faults is wrong. */
			for (u32 faults = 0; faults <= strengths[i];) {
				ASSERT_TRUE(rig_write(&rig, zeros));
				ASSERT_TRUE(rig_write_random(&rig));
				faults += line_stick(&rig,
						     pcm_random_below(&rig.random, cells_of(&rig)),
						     1);
			}
			ASSERT_FALSE(rig_write(&rig, zeros));
			rig_exit(&rig);
		}
	}
}

/* With the faults at cells 0 to @faults - 1, tries every way for them to be right or wrong. */
static u32 failures_of_all_data(struct rig *rig, u32 faults)
{
	u64 pattern[PCM_ROW_WORDS];
	u32 failed = 0;

	for (u32 value = 0; value < 1U << faults; value++) {
		fill_random(pattern, sizeof(pattern), &rig->random);
		pcm_field_assign(pattern, 0, faults, value);
		failed += !rig_write(rig, pattern);
	}
	return failed;
}

TEST(theorem_1_integrated_inversion_holds_while_half_q_plus_r_is_t)
{
	struct rig rig;

	rig_init(&rig, "scheme=bch:6,invert=integrated", 1);
	for (u32 trial = 0; trial < 7 * 20; trial++, rig_next_page(&rig)) {
		u32 r = trial % 7, q = 2 * (6 - r) + 1;

		/* The polarity cell is part of the message. */
		stick_among(&rig, r, 512, 572);
		if (trial % 2)
			q -= line_stick(&rig, 572, trial / 2 % 2);
		stick_among(&rig, q, 0, 512);
		ASSERT_EQ(line_failures(&rig, 200), 0);
	}
	rig_exit(&rig);
}

TEST(theorem_2_separate_inversion_holds_any_2t_plus_1_faults)
{
	struct rig rig;

	rig_init(&rig, "scheme=bch:6,invert=separate", 2);
	for (u32 trial = 0; trial < 14 * 10; trial++, rig_next_page(&rig)) {
		stick_among(&rig, trial % 14, 512, 572);
		stick_among(&rig, 13 - trial % 14, 0, 512);
		ASSERT_EQ(line_failures(&rig, 200), 0);
		stick_among(&rig, 1, 0, 572);
		ASSERT_GT(line_failures(&rig, 100), 0);
	}
	rig_exit(&rig);
}

TEST(inversion_first_fails_when_half_of_2t_plus_2_faults_are_wrong)
{
	static const char *const schemes[] = { "scheme=bch:4,invert=integrated",
					       "scheme=bch:4,invert=separate" };
	struct rig rig;

	for (u32 i = 0; i < ARRAY_SIZE(schemes); i++) {
		rig_init(&rig, schemes[i], 3);
		stick_among(&rig, 9, 0, 9);
		EXPECT_EQ(failures_of_all_data(&rig, 9), 0);
		stick_among(&rig, 1, 9, 10);
		EXPECT_EQ(failures_of_all_data(&rig, 10), 252); /* 10 choose 5 */
		rig_exit(&rig);
	}
}

TEST(a_stuck_separate_polarity_cell_leaves_t)
{
	struct rig rig;

	rig_init(&rig, "scheme=bch:6,invert=separate", 4);
	for (u32 value = 0; value < 2; value++, rig_next_page(&rig)) {
		line_stick(&rig, 572, value);
		stick_among(&rig, 6, 0, 6);
		EXPECT_EQ(failures_of_all_data(&rig, 6), 0);
		stick_among(&rig, 1, 6, 7);
		EXPECT_EQ(failures_of_all_data(&rig, 7), 1);
	}
	rig_exit(&rig);
}

TEST(a_polarity_cell_stuck_at_one_costs_no_second_try)
{
	u64 pattern[PCM_ROW_WORDS] = {}, flips;
	struct rig rig;

	rig_init(&rig, "scheme=bch:6,invert=separate", 5);
	line_stick(&rig, 572, 1);
	ASSERT_TRUE(rig_write(&rig, pattern));
	flips = counter(rig.dev, CELL_FLIPS);
	pattern[0] = 1;
	ASSERT_TRUE(rig_write(&rig, pattern));
	EXPECT_LE(counter(rig.dev, CELL_FLIPS), flips + 1 + 60);
	rig_exit(&rig);
}

TEST(overhead_is_the_degree_of_the_generator)
{
	EXPECT_EQ(overhead_of("scheme=bch:6"), 60);
	EXPECT_EQ(overhead_of("scheme=bch:6,invert=integrated"), 61);
	EXPECT_EQ(overhead_of("scheme=bch:6,invert=separate"), 61);
	EXPECT_EQ(overhead_of("scheme=bch:20 line=4096"), 260);
	EXPECT_EQ(overhead_of("scheme=bch:20 line=32768"), 320);
	EXPECT_EQ(overhead_of("scheme=bch:10 line=64"), 63); /* the (127, 64) code */
}

TEST(impossible_choices_are_refused)
{
	EXPECT_TRUE(is_refused("scheme=bch:6,coop=single", "bch has no option 'coop'"));
	EXPECT_TRUE(is_refused("scheme=bch:6,invert=both", "integrated"));
	EXPECT_TRUE(is_refused("scheme=bch:0", "T in bch:T"));
	EXPECT_TRUE(is_refused("scheme=bch:100 line=64", "over four times"));
}

TEST_HARNESS_MAIN
