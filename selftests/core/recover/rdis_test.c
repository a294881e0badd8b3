// SPDX-License-Identifier: GPL-2.0
#include "kselftest_harness.h"
#include "line.h"

/* Sticks @cells at zero, and tries every way for them to be right or wrong. */
static u32 failures_of_all_data(struct rig *rig, const u32 *cells, u32 faults)
{
	u64 pattern[PCM_ROW_WORDS];
	u32 failed = 0;

	for (u32 i = 0; i < faults; i++)
		rig_stick_data(rig, cells[i], 0);
	for (u32 value = 0; value < 1U << faults; value++) {
		fill_random(pattern, sizeof(pattern), &rig->random);
		for (u32 i = 0; i < faults; i++)
			pcm_bit_assign(pattern, cells[i], value >> i & 1);
		failed += !rig_write(rig, pattern);
	}
	return failed;
}

/* Renumbering the rows or columns changes nothing, so one fault may as well be at cell 0. */
TEST(holds_every_three_faults_in_a_word_for_all_data)
{
	static const char *const grids[] = { "line=64 scheme=rdis:8x8",
					     "line=64 scheme=rdis:4x4x4,depth=2",
					     "line=64 scheme=rdis:2x2x2x2x2x2" };
	u32 cells[3] = {};
	struct rig rig;

	for (u32 i = 0; i < ARRAY_SIZE(grids); i++) {
		rig_init(&rig, grids[i], i);
		for (cells[1] = 1; cells[1] < 64; cells[1]++)
			for (cells[2] = 1; cells[2] < cells[1]; cells[2]++, line_next(&rig))
				ASSERT_EQ(failures_of_all_data(&rig, cells, 3), 0);
		rig_exit(&rig);
	}
}

TEST(holds_three_faults_in_long_lines_and_with_a_tiny_cache)
{
	static const char *const grids[] = { "scheme=rdis:16x32,cache=1", "scheme=rdis:23x23",
					     "scheme=rdis:4x4x4x4x2",
					     "scheme=rdis:128x256 line=32768" };
	struct rig rig;

	for (u32 i = 0; i < ARRAY_SIZE(grids); i++) {
		rig_init(&rig, grids[i], i);
		for (u32 trial = 0; trial < 40; trial++, line_next(&rig)) {
			for (u32 write = 0; write < 24; write++) {
				if (write < 3)
					rig_stick_random(&rig);
				ASSERT_TRUE(rig_write_random(&rig));
			}
		}
		rig_exit(&rig);
	}
}

/* Two wrong faults, and a right one where their lines cross. */
TEST(counters_follow_the_recursion)
{
	u64 pattern = BIT_ULL(8 * 1 + 2) | BIT_ULL(8 * 5 + 6), meta, cells;
	struct rig rig;

	rig_init(&rig, "line=64 scheme=rdis:8x8", 1);
	rig_stick_data(&rig, 8 * 1 + 2, 0);
	rig_stick_data(&rig, 8 * 5 + 6, 0);
	rig_stick_data(&rig, 8 * 1 + 6, 0);
	ASSERT_TRUE(rig_write(&rig, &pattern));
	pcm_line_read_meta(&rig.line, &meta);
	pcm_line_read(&rig.line, &cells);
	EXPECT_EQ(meta, 2 << 2 * 1 | 1 << 2 * 5 | 1 << 2 * (8 + 2) | 2 << 2 * (8 + 6));
	EXPECT_EQ(cells, BIT_ULL(8 * 5 + 2));
	rig_exit(&rig);
}

static const u32 loop[] = { 32 * 2 + 3, 32 * 2 + 20, 32 * 9 + 3, 32 * 9 + 20 };

static u32 failures_of_a_loop(const char *settings, u32 stuck_meta, bool value)
{
	struct rig rig;
	u32 failed;

	rig_init(&rig, settings, 1);
	if (stuck_meta != PCM_NONE)
		rig_stick_meta(&rig, stuck_meta, value);
	failed = failures_of_all_data(&rig, loop, ARRAY_SIZE(loop));
	rig_exit(&rig);
	return failed;
}

TEST(a_loop_fails_when_it_alternates_unless_it_is_broken)
{
	const u32 flag = 96;

	EXPECT_EQ(failures_of_a_loop("scheme=rdis:16x32", PCM_NONE, 0), 2);
	EXPECT_EQ(failures_of_a_loop("scheme=rdis:16x32,repair=pointer", PCM_NONE, 0), 0);
	EXPECT_EQ(failures_of_a_loop("scheme=rdis:16x32,repair=shift", PCM_NONE, 0), 0);

	EXPECT_EQ(failures_of_a_loop("scheme=rdis:16x32,repair=pointer", flag, 0), 2);
	EXPECT_EQ(failures_of_a_loop("scheme=rdis:16x32,repair=shift", flag, 0), 2);
	EXPECT_EQ(failures_of_a_loop("scheme=rdis:16x32,repair=pointer", flag, 1), 0);
	EXPECT_EQ(failures_of_a_loop("scheme=rdis:16x32,repair=shift", flag, 1), 0);
	/* A pointer whose lowest cell is stuck can still name two corners. */
	EXPECT_EQ(failures_of_a_loop("scheme=rdis:16x32,repair=pointer", flag + 1, 1), 0);
}

TEST(a_fault_is_masked_beside_any_stuck_counter_cell)
{
	struct rig rig;

	rig_init(&rig, "scheme=rdis:16x32", 1);
	for (u32 trial = 0; trial < 2 * 96; trial++, line_next(&rig)) {
		rig_stick_meta(&rig, trial / 2, trial % 2);
		ASSERT_EQ(failures_of_all_data(&rig, loop, 1), 0);
	}
	rig_exit(&rig);
}

TEST(overhead_is_two_bits_a_counter_and_the_repair_field)
{
	EXPECT_EQ(overhead_of("scheme=rdis:16x32"), 96);
	EXPECT_EQ(overhead_of("scheme=rdis:8x8x8"), 48);
	EXPECT_EQ(overhead_of("scheme=rdis:4x4x4x4x2"), 36);
	EXPECT_EQ(overhead_of("scheme=rdis:4x4x4x2x2x2"), 36);
	EXPECT_EQ(overhead_of("scheme=rdis:16x32,repair=shift"), 97);
	EXPECT_EQ(overhead_of("scheme=rdis:16x32,repair=pointer"), 106);
}

TEST(impossible_grids_are_refused)
{
	EXPECT_TRUE(is_refused("scheme=rdis:16x31", "496 cells is too small for line=512"));
	EXPECT_TRUE(is_refused("scheme=rdis:64x64", "over twice"));
	EXPECT_TRUE(
		is_refused("scheme=rdis:1024x1024x1024x1024x1024x1024x1024x1024", "over twice"));
	EXPECT_TRUE(is_refused("scheme=rdis:512", "RxC"));
	EXPECT_TRUE(is_refused("scheme=rdis:16x32,repair=glue", "pointer"));
}

TEST_HARNESS_MAIN
