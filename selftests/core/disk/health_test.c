// SPDX-License-Identifier: GPL-2.0
/* What an observer is told of pages and cells. */
#include "core/disk/health.h"
#include "kselftest_harness.h"
#include "support.h"

/* Adds up the page's cells one by one. */
static struct pcm_page_health tally(struct pcm_device *dev, u32 page)
{
	struct pcm_page_health sum = { .hottest_cell = PCM_NONE };
	u32 count = pcm_device_cells_per_page(dev);
	struct pcm_cell_health *cells = calloc(count, sizeof(*cells));

	pcm_device_cells(dev, page, 0, count, cells);
	for (u32 cell = 0; cell < count; cell++) {
		sum.flips += cells[cell].flips;
		sum.stuck_cells += cells[cell].stuck;
		if (cells[cell].flips > sum.hottest_flips) {
			sum.hottest_flips = cells[cell].flips;
			sum.hottest_cell = cell;
		}
	}
	free(cells);
	return sum;
}

TEST(a_page_is_the_sum_of_its_cells_whether_written_or_aged)
{
	struct pcm_device *dev = new_disk("size=8K spare=0 endurance=300");
	struct pcm_age age = { .writes = 60 };
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	u64 random = 1, data[PCM_PAGE_WORDS];

	for (u32 pass = 0; pass < 2; pass++) {
		struct pcm_page_health page, sum;

		for (u32 i = 0; i < 63; i++) {
			fill_random(data, sizeof(data), &random);
			ASSERT_EQ(write_page(dev, 1, data), 0);
		}
		pcm_device_pages(dev, 1, 1, true, &page);
		sum = tally(dev, 1);
		EXPECT_EQ(page.writes, pass ? 186 : 63);
		EXPECT_GT(page.stuck_cells, 0);
		EXPECT_EQ(page.stuck_cells, sum.stuck_cells);
		EXPECT_EQ(page.flips, sum.flips);
		EXPECT_EQ(page.hottest_flips, sum.hottest_flips);
		EXPECT_EQ(page.hottest_cell, sum.hottest_cell);
		if (!pass) {
			EXPECT_EQ(page.flips, counter(dev, CELL_FLIPS));
			ASSERT_EQ(pcm_device_age(dev, &age, &err), 0);
		}
	}
	end_disk(dev);
}

TEST(a_page_names_its_logical_page_and_looking_takes_no_memory)
{
	struct pcm_device *dev = new_disk("size=64K spare=0 level=start-gap");
	const u64 data[PCM_PAGE_WORDS] = { 2 };
	struct pcm_page_health pages[17];
	u32 slot = pcm_slot_of(&dev->leveller, 5);
	u64 memory;

	ASSERT_EQ(write_page(dev, 5, data), 0);
	memory = counter(dev, MEMORY_USED);
	pcm_device_pages(dev, 0, ARRAY_SIZE(pages), true, pages);
	for (u32 i = 0; i < ARRAY_SIZE(pages); i++) {
		EXPECT_EQ(pages[i].logical_page, i == slot ? 5 : PCM_NONE);
		EXPECT_EQ(pages[i].hottest_cell, i == slot ? 1 : PCM_NONE);
	}
	EXPECT_EQ(tally(dev, !slot).flips, 0);
	EXPECT_EQ(counter(dev, MEMORY_USED), memory);
	end_disk(dev);
}

TEST_HARNESS_MAIN
