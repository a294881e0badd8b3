// SPDX-License-Identifier: GPL-2.0
#include "kselftest_harness.h"
#include "line.h"

/* The layout of ecp:6 on 512 bits. */
#define ENTRY_BITS 10
#define REPLACEMENT(entry) ((entry)*ENTRY_BITS + 9)
#define MARKS (5 * ENTRY_BITS)
#define FULL_BIT 60

TEST(holds_exactly_n_data_faults)
{
	static const struct {
		const char *settings;
		u32 faults;
	} cases[] = {
		{ "scheme=ecp:1", 1 },	 { "scheme=ecp:6", 6 },		  { "scheme=ecp:11", 11 },
		{ "scheme=ecp:12", 12 }, { "scheme=ecp:20 line=64", 20 }, { "scheme=ecp:64", 64 },
	};
	struct rig rig;

	for (u32 i = 0; i < ARRAY_SIZE(cases); i++) {
		rig_init(&rig, cases[i].settings, i);
		for (int trial = 0; trial < 100; trial++, rig_next_page(&rig)) {
			for (u32 fault = 0; fault < cases[i].faults; fault++) {
				rig_stick_random(&rig);
				ASSERT_TRUE(line_takes(&rig, 3));
			}
			ASSERT_TRUE(line_takes(&rig, 20));
			rig_stick_random(&rig);
			ASSERT_FALSE(line_takes(&rig, 100));
		}
		rig_exit(&rig);
	}
}

TEST(holds_six_faults_among_data_pointers_and_replacement_cells)
{
	struct rig rig;

	rig_init(&rig, "scheme=ecp:6", 1);
	for (int trial = 0; trial < 3000; trial++, rig_next_page(&rig)) {
		u32 in_entries = pcm_random_below(&rig.random, 5);

		/* A pointer is written once, so its faults are those of manufacture. */
		for (u32 fault = 0; fault < in_entries; fault++)
			rig_stick_meta(&rig, pcm_random_below(&rig.random, MARKS),
				       pcm_random(&rig.random) & 1);
		for (u32 fault = in_entries; fault < 6; fault++) {
			rig_stick_random(&rig);
			ASSERT_TRUE(line_takes(&rig, 6));
		}
	}
	rig_exit(&rig);
}

TEST(holds_five_data_faults_beside_any_stuck_control_cell)
{
	struct rig rig;

	rig_init(&rig, "scheme=ecp:6", 2);
	for (u32 trial = 0; trial < 11 * 2 * 50; trial++, rig_next_page(&rig)) {
		rig_stick_meta(&rig, MARKS + trial % 11, trial / 11 % 2);
		for (u32 fault = 0; fault < 5; fault++) {
			rig_stick_random(&rig);
			ASSERT_TRUE(line_takes(&rig, 8));
		}
	}
	rig_exit(&rig);
}

TEST(a_higher_entry_overrides_a_failed_replacement_cell)
{
	u64 ones[8], meta;
	struct rig rig;

	memset(ones, 0xff, sizeof(ones));
	rig_init(&rig, "scheme=ecp:6", 3);
	rig_stick_data(&rig, 2, 0);
	rig_stick_meta(&rig, REPLACEMENT(0), 0);
	ASSERT_TRUE(rig_write(&rig, ones));

	pcm_line_read_meta(&rig.line, &meta);
	EXPECT_EQ(pcm_field(&meta, 0, ENTRY_BITS), 2);
	EXPECT_EQ(pcm_field(&meta, ENTRY_BITS, ENTRY_BITS), 2 | 1 << 9);
	EXPECT_EQ(pcm_field(&meta, MARKS, ENTRY_BITS), 3);
	EXPECT_FALSE(pcm_bit(&meta, FULL_BIT));
	rig_exit(&rig);
}

TEST(overhead_is_a_full_bit_and_ten_bits_an_entry)
{
	for (u32 n = 1; n <= 10; n++) {
		struct pcm_device *dev = new_disk("size=4K scheme=ecp:%u", n);

		EXPECT_EQ(counter(dev, OVERHEAD_BITS), 1 + 10 * n);
		end_disk(dev);
	}
}

TEST_HARNESS_MAIN
