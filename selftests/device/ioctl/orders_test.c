// SPDX-License-Identifier: GPL-2.0
/* Each kind of order, from libpcmemu through the ioctl. */
#include <kselftest_harness.h>

#include "device/disk.h"

#define SIZE (8 * PCM_PAGE_SIZE)

TEST(orders_reach_the_policy_and_keep_the_data)
{
	char *data = test_buffer(SIZE), *stored = test_buffer(SIZE);
	const u32 pages[] = { 2, 3, 4, 5, 6 };
	struct pcm_page_health health;
	struct pcmemu_error err;
	struct disk disk;
	u64 random = 1;

	disk_create(&disk, "size=32K spare=8 cov=0 scheme=none retire=external");
	fill_randomly(data, SIZE, &random);
	ASSERT_EQ(pwrite(disk.fd, data, SIZE, 0), SIZE);
	for (u32 page = 0; page < 5; page++) {
		const struct pcm_fault fault = { page, 8 * page, PCM_NONE };

		ASSERT_EQ(pcmemu_inject(disk.number, &fault, 1, NULL, &err), 0);
	}

	EXPECT_EQ(pcmemu_pair(disk.number, 0, 1, &err), 0);
	EXPECT_EQ(pcmemu_group(disk.number, pages, 5, 1, &err), -EINVAL);
	EXPECT_STREQ(err.text, "group with 5 pages; allowed: 2 to 4");
	EXPECT_EQ(pcmemu_group(disk.number, pages, 3, 2, &err), 0);
	EXPECT_EQ(pcmemu_migrate(disk.number, 6, 15, &err), 0);
	EXPECT_EQ(pcmemu_migrate(disk.number, 7, PCM_NONE, &err), 0);
	EXPECT_EQ(pcmemu_retire(disk.number, 5, &err), 0);

	EXPECT_EQ(disk_counter(&disk, "pages_grouped"), 5);
	EXPECT_EQ(disk_counter(&disk, "pages_retired"), 1);
	ASSERT_EQ(pcmemu_pages(disk.number, 3, 1, 0, &health, NULL, &err), 1);
	EXPECT_EQ(health.partner_count, 2);
	EXPECT_EQ(health.partners[0], 2);
	EXPECT_EQ(health.partners[1], 4);
	ASSERT_EQ(pread(disk.fd, stored, SIZE, 0), SIZE);
	EXPECT_EQ(memcmp(stored, data, SIZE), 0);
	disk_destroy(&disk);
}

TEST_HARNESS_MAIN
