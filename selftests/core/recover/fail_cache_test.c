// SPDX-License-Identifier: GPL-2.0
#include "kselftest_harness.h"
#include "rig.h"

static bool write_all(struct rig *rig, int byte)
{
	u64 pattern[8];

	return rig_write(rig, memset(pattern, byte, sizeof(pattern)));
}

static u64 hits(const struct rig *rig)
{
	return counter(rig->dev, FAIL_CACHE_HITS);
}

static u64 misses(const struct rig *rig)
{
	return counter(rig->dev, FAIL_CACHE_MISSES);
}

TEST(a_fault_is_unknown_until_it_reads_back_wrong)
{
	static const char *const caches[] = { "scheme=aegis-rw:17x31",
					      "scheme=aegis-rw:17x31,cache=1000" };
	struct rig rig;

	for (u32 i = 0; i < ARRAY_SIZE(caches); i++) {
		rig_init(&rig, caches[i], 1);
		rig_stick_data(&rig, 100, 0);
		ASSERT_TRUE(write_all(&rig, 0));
		ASSERT_TRUE(write_all(&rig, 0));
		EXPECT_EQ(hits(&rig) + misses(&rig), 0);
		ASSERT_TRUE(write_all(&rig, 0xff));
		EXPECT_EQ(hits(&rig), 0);
		ASSERT_TRUE(write_all(&rig, 0));
		ASSERT_TRUE(write_all(&rig, 0xff));
		EXPECT_EQ(hits(&rig), 2);
		EXPECT_EQ(misses(&rig), 1);
		rig_exit(&rig);
	}
}

TEST(a_hit_saves_the_retry)
{
	static const char *const schemes[] = { "scheme=safer:32", "scheme=safer:32,cache=ideal" };
	u64 flips[2];
	struct rig rig;

	for (int cached = 0; cached < 2; cached++) {
		rig_init(&rig, schemes[cached], 1);
		rig_stick_data(&rig, 0, 0);
		for (int i = 0; i < 10; i++)
			ASSERT_TRUE(write_all(&rig, 0xff) && write_all(&rig, 0));
		/* Cell 32 is in the group of cell 0. */
		flips[cached] = pcm_cell_flips(rig.line.page, 32);
		rig_exit(&rig);
	}
	EXPECT_EQ(flips[0], 20);
	EXPECT_EQ(flips[1], 2);
}

TEST(a_write_keeps_the_faults_that_the_cache_evicts)
{
	struct rig rig;

	rig_init(&rig, "scheme=aegis-rw:17x31,cache=1", 1);
	for (int fault = 0; fault < 11; fault++)
		rig_stick_random(&rig);
	for (int i = 0; i < 500; i++)
		ASSERT_TRUE(rig_write_random(&rig));
	EXPECT_EQ(hits(&rig), 499);
	EXPECT_GT(misses(&rig), 2000);
	rig_exit(&rig);
}

TEST(pages_compete_for_a_direct_mapped_cache)
{
	struct pcm_page *first;
	struct rig rig;

	/* A page has a whole multiple of 64 cells, so the two faults share an entry. */
	rig_init(&rig, "scheme=aegis-rw:17x31,cache=64", 1);
	first = rig.line.page;
	for (int page = 0; page < 2; page++, rig_next_page(&rig)) {
		rig_stick_data(&rig, 7, 0);
		ASSERT_TRUE(write_all(&rig, 0xff));
	}
	rig.line.page = first;
	ASSERT_TRUE(write_all(&rig, 0xff));
	EXPECT_EQ(hits(&rig), 0);
	EXPECT_EQ(misses(&rig), 3);
	rig_exit(&rig);
}

TEST_HARNESS_MAIN
