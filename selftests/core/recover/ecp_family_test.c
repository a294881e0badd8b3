// SPDX-License-Identifier: GPL-2.0
/* The schemes of the ECP paper: guarantees, overheads and refusals. */
#include <math.h>

#include "fixture.h"
#include "line.h"
#include "shadow.h"

/* Whether a 64-bit line takes a random word, with cells @a and @b stuck at the wrong value. */
static bool survives_wrong_cells(struct rig *rig, u32 a, u32 b)
{
	u64 word = pcm_random(&rig->random), held[3] = {};

	line_next(rig);
	rig_write(rig, &word);
	pcm_line_read(&rig->line, held);
	pcm_line_read_meta(&rig->line, held + 1);
	line_stick(rig, a, !pcm_bit(held, a));
	line_stick(rig, b, !pcm_bit(held, b));
	return rig_write(rig, &word);
}

TEST(codes_on_one_word_correct_every_single_error_and_no_pair)
{
	static const char *const codes[] = { "scheme=sec line=64", "scheme=perfect:1 line=64" };
	struct rig rig;

	for (u32 i = 0; i < ARRAY_SIZE(codes); i++) {
		rig_init(&rig, codes[i], i);
		ASSERT_EQ(rig.line.scheme->meta_bits, 7);
		for (u32 a = 0; a < 71; a++)
			for (u32 b = a; b < 71; b++)
				ASSERT_EQ(survives_wrong_cells(&rig, a, b), a == b);
		rig_exit(&rig);
	}
}

TEST(sec_holds_one_fault_in_each_word)
{
	struct rig rig;

	rig_init(&rig, "scheme=sec", 1);
	for (int trial = 0; trial < 100; trial++, line_next(&rig)) {
		for (u32 word = 0; word < 8; word++) {
			u32 cell = pcm_random_below(&rig.random, 71);

			line_stick(&rig, cell < 64 ? word * 64 + cell : 512 + word * 7 + cell - 64,
				   pcm_random(&rig.random) & 1);
		}
		ASSERT_TRUE(line_takes(&rig, 10));
	}
	rig_exit(&rig);
}

TEST(every_pair_of_data_faults_is_held_on_a_short_line)
{
	static const char *const schemes[] = { "scheme=wilkerson:2 line=64",
					       "scheme=perfect:2 line=64",
					       "scheme=perfect:1,rotate=0.3 line=64",
					       "scheme=ecp:1,rotate=0.3 line=64" };
	struct rig rig;

	for (u32 i = 0; i < ARRAY_SIZE(schemes); i++) {
		rig_init(&rig, schemes[i], i);
		for (u32 a = 0; a < 64; a++) {
			for (u32 b = 0; b < a; b++, line_next(&rig)) {
				line_stick(&rig, a, pcm_random(&rig.random) & 1);
				line_stick(&rig, b, pcm_random(&rig.random) & 1);
				ASSERT_TRUE(line_takes(&rig, 5));
			}
		}
		rig_exit(&rig);
	}
}

PLAIN_FIXTURE(line);

FIXTURE_VARIANT(line)
{
	const char *settings;
	u32 holds, fails; /* data faults */
};

/* Two faults may share one of Wilkerson's pairs, or rotate into cells that are not in use. */
VARIANT(line, wilkerson, "scheme=wilkerson:4", 4, 9);
VARIANT(line, longest_wilkerson, "scheme=wilkerson:12 line=4096", 12, 25);
VARIANT(line, layered, "scheme=ecp-layered:5+35", 40, 42);
VARIANT(line, page_entries_only, "scheme=ecp-layered:0+32", 32, 34);
VARIANT(line, perfect, "scheme=perfect:4", 4, 5);
VARIANT(line, rotated_ecp, "scheme=ecp:6,rotate=0.1", 7, 14);
VARIANT(line, rotated_perfect, "scheme=perfect:3,rotate=0.1", 4, 5);

TEST_F(line, holds_its_guarantee_and_then_reports_failure)
{
	struct rig rig;

	rig_init(&rig, variant->settings, 1);
	for (int trial = 0; trial < 40; trial++, rig_next_page(&rig)) {
		for (u32 fault = 0; fault < variant->holds; fault++) {
			rig_stick_random(&rig);
			ASSERT_TRUE(line_takes(&rig, 2));
		}
		ASSERT_TRUE(line_takes(&rig, 60));
		for (u32 fault = variant->holds; fault < variant->fails; fault++)
			rig_stick_random(&rig);
		ASSERT_FALSE(line_takes(&rig, 2000));
	}
	rig_exit(&rig);
}

TEST(wilkerson_corrects_one_stuck_cell_in_each_entry)
{
	struct rig rig;

	rig_init(&rig, "scheme=wilkerson:4", 1);
	for (int trial = 0; trial < 500; trial++, line_next(&rig)) {
		/* The first three cells of the last entry also mark the others. */
		for (u32 entry = 0; entry < 4; entry++) {
			u32 marks = entry == 3 ? 3 : 0;

			rig_stick_meta(&rig,
				       entry * 14 + marks +
					       pcm_random_below(&rig.random, 14 - marks),
				       pcm_random(&rig.random) & 1);
		}
		for (u32 fault = 0; fault < 4; fault++)
			rig_stick_random(&rig);
		ASSERT_TRUE(line_takes(&rig, 10));
	}
	rig_exit(&rig);
}

TEST(wilkerson_holds_three_faults_beside_any_stuck_control_cell)
{
	static const u32 controls[] = { 42, 43, 44, 56 };
	struct rig rig;

	rig_init(&rig, "scheme=wilkerson:4", 2);
	for (u32 trial = 0; trial < 400; trial++, line_next(&rig)) {
		rig_stick_meta(&rig, controls[trial % 4], trial / 4 % 2);
		for (u32 fault = 0; fault < 3; fault++)
			rig_stick_random(&rig);
		ASSERT_TRUE(line_takes(&rig, 10));
	}
	rig_exit(&rig);
}

/* How many flips line 0's busiest cell took, when the data changes in one bit only. */
static u64 hottest_cell(const char *scheme)
{
	struct pcm_device *dev = new_disk("size=4K cov=0 line=64 %s", scheme);
	u64 most = 0;

	for (u64 i = 0, word; i < 4000; i++) {
		word = i & 1;
		pcm_device_write(dev, 0, sizeof(word), &word);
	}
	for (u32 cell = 0; cell < 64; cell++)
		most = max(most, pcm_cell_flips(pcm_medium_peek(&dev->medium, 0), cell));
	end_disk(dev);
	return most;
}

TEST(rotation_spreads_the_wear_of_a_hot_bit)
{
	EXPECT_EQ(hottest_cell("scheme=ecp:1"), 3999);
	EXPECT_LT(hottest_cell("scheme=ecp:1,rotate=0.02"), 800);
}

TEST(rewriting_the_same_data_never_rotates)
{
	struct pcm_device *dev = new_disk("size=4K cov=0 scheme=ecp:6,rotate=1");
	u64 data[PCM_PAGE_WORDS], random = 1, flips;

	fill_random(data, sizeof(data), &random);
	ASSERT_EQ(write_page(dev, 0, data), 0);
	flips = counter(dev, CELL_FLIPS);
	ASSERT_EQ(write_page(dev, 0, data), 0);
	EXPECT_EQ(counter(dev, CELL_FLIPS), flips);
	end_disk(dev);
}

TEST(options_lose_nothing_under_an_encoder)
{
	static const char *const schemes[] = { "ecp:6,coop=multi", "ecp:3,coop=single line=4096",
					       "ecp:6,rotate=0.05", "perfect:3,rotate=0.05" };

	for (u32 i = 0; i < ARRAY_SIZE(schemes); i++) {
		struct pcm_device *dev =
			new_disk("size=16K spare=1 endurance=60 cov=0.3 encode=fnw:32 scheme=%s",
				 schemes[i]);

		shadow_wear_out(dev, i);
		EXPECT_GT(counter(dev, PAGES_RETIRED), 1);
		end_disk(dev);
	}
}

/* In tenths of a percent, as the paper prints it. */
static long overhead(const char *scheme, u32 first, u32 second)
{
	struct pcm_device *dev;

	if (second)
		dev = new_disk("size=4K scheme=%s:%u+%u", scheme, first, second);
	else if (first)
		dev = new_disk("size=4K scheme=%s:%u", scheme, first);
	else
		dev = new_disk("size=4K scheme=%s", scheme);
	first = dev->scheme.lines * dev->scheme.meta_bits + dev->scheme.page_meta_bits;
	if (counter(dev, OVERHEAD_BITS) != DIV_ROUND_UP(first, dev->scheme.lines))
		fail("overhead_bits of %s is not its layout's", scheme);
	end_disk(dev);
	return lround(1000.0 * first / PCM_PAGE_BITS);
}

TEST(overheads_match_table_2)
{
	EXPECT_EQ(overhead("sec", 0, 0), 109);
	EXPECT_EQ(overhead("wilkerson", 4, 0), 111);
	EXPECT_EQ(overhead("perfect", 9, 0), 125);
	EXPECT_EQ(overhead("ecp", 6, 0), 119);
}

TEST(overheads_match_tables_3_and_4)
{
	static const long plain[] = { 21, 41, 60, 80, 100, 119, 139, 158, 178, 197 };
	static const long layered[] = { 18, 37, 57, 77, 97, 117, 136, 156, 176, 196 };

	for (u32 n = 0; n < 10; n++) {
		/* The page's entries, of 16 bits, fill one row and leave it a full bit. */
		u32 page_entries = (512 + 10 * n) / 16;

		/* 31 / 512 is 6.05%, which the paper rounds down. */
		EXPECT_EQ(overhead("ecp", n + 1, 0), plain[n] + (n + 1 == 3));
		EXPECT_EQ(overhead("ecp-layered", n, page_entries), layered[n]);
	}
}

TEST(rotation_adds_one_cell_and_a_ten_bit_position)
{
	EXPECT_EQ(overhead_of("scheme=ecp:6,rotate=1e-4"), 61 + 1 + 10);
}

TEST(impossible_choices_are_refused_with_the_reason)
{
	EXPECT_TRUE(is_refused("scheme=ecp-layered:5+0", "PAGE must be 1 or more"));
	EXPECT_TRUE(is_refused("scheme=ecp-layered:5", "ROW+PAGE"));
	EXPECT_TRUE(is_refused("scheme=wilkerson:13", "1 to 12"));
	EXPECT_TRUE(is_refused("scheme=wilkerson:4 encode=fnw:512", "pairs cells"));
	EXPECT_TRUE(is_refused("scheme=ecp:6,rotate=1.5", "option rotate"));
	EXPECT_TRUE(is_refused("scheme=sec,rotate=0.1", "applies only to ecp, perfect"));
	EXPECT_TRUE(is_refused("scheme=ecp:6,coop=single,rotate=0.1", "conflict"));
	EXPECT_TRUE(is_refused("scheme=ecp:1,coop=single", "2 to 31 entries"));
	EXPECT_TRUE(is_refused("scheme=ecp:6,coop=multi line=256", "2 to 64 lines"));
	EXPECT_TRUE(is_refused("scheme=ecp:6,coop=multi line=32768", "2 to 64 lines"));
}

TEST(only_the_simulator_has_the_perfect_code)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	struct pcm_config config;
	struct pcm_device *dev;

	pcm_config_init(&config);
	ASSERT_EQ(pcm_config_parse(&config, "size=4K scheme=perfect:9", &err), 0);
	ASSERT_EQ(pcm_device_create(&config, NULL, NULL, &dev, &err), -EINVAL);
	EXPECT_NE(strstr(err.buf, "only the simulator"), NULL);
}

TEST_HARNESS_MAIN
