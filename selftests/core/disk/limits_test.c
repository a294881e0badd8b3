// SPDX-License-Identifier: GPL-2.0
/* What keeps the host alive, on a machine made small. */
#include "fixture.h"
#include "sim/image.h"
#include "support.h"

#define MIB (1UL << 20)

static unsigned long ram = 32 * MIB;

unsigned long totalram_pages(void)
{
	return ram >> PAGE_SHIFT;
}

TEST(by_default_all_disks_together_take_half_of_the_ram)
{
	struct pcm_device *first = new_disk("size=4M"), *second = new_disk("size=64M");
	u64 used;

	ASSERT_EQ(pcm_device_write_zeroes(first, 0, 4 * MIB), 0);
	ASSERT_EQ(pcm_device_write_zeroes(second, 0, 64 * MIB), -ENOMEM);
	used = counter(first, MEMORY_USED) + counter(second, MEMORY_USED);
	EXPECT_GT(used, 15 * MIB);
	EXPECT_LT(used, 17 * MIB);
	EXPECT_TRUE(is_refused("size=1T", "within mem_limit"));

	end_disk(first);
	EXPECT_EQ(pcm_device_write_zeroes(second, 63 * MIB, MIB), 0);
	end_disk(second);
}

TEST(an_image_cannot_lift_the_limit_on_its_own_loading)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	struct pcm_device *dev = new_disk("size=4M mem_limit=none");
	struct image image;

	ASSERT_EQ(pcm_device_write_zeroes(dev, 0, 4 * MIB), 0);
	ASSERT_EQ(image_save(dev, &image, &err), 0);
	end_disk(dev);
	ram = 8 * MIB;
	ASSERT_EQ(image_load(&image, &dev, &err), -ENOMEM);
	EXPECT_TRUE(strstr(err.buf, "half of the RAM"));
	free(image.bytes);
}

TEST(nor_on_the_maps_that_its_size_needs)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	struct pcm_device *dev = new_disk("size=1T mem_limit=none");
	struct pcm_device *copy = NULL;
	struct image image;

	ASSERT_EQ(image_save(dev, &image, &err), 0);
	pcm_device_destroy(dev);
	ASSERT_EQ(image_load(&image, &copy, &err), -ENOMEM);
	EXPECT_EQ(copy, NULL);
	free(image.bytes);
}

TEST(the_clocks_of_ageing_count_against_the_limit)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	struct pcm_device *dev = new_disk("size=8G retire=drm");

	EXPECT_EQ(pcm_device_age(dev, &(struct pcm_age){ 1 }, &err), -ENOMEM);
	EXPECT_EQ(counter(dev, AGED_WRITES), 0);
	pcm_device_destroy(dev);
}

static u64 looks, looks_until_killed = U64_MAX;

bool standin_killed(void)
{
	return ++looks > looks_until_killed;
}

TEST(the_check_of_a_restored_disk_ends_wherever_its_caller_is_killed)
{
	static const char *const policies[] = { "static", "dds", "drm" };

	for (u32 i = 0; i < ARRAY_SIZE(policies); i++) {
		struct pcm_device *dev = new_disk("size=64K scheme=none retire=%s", policies[i]);
		PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
		struct image image;
		u64 all;

		ASSERT_EQ(pcm_device_write_zeroes(dev, 0, 2 * PCM_PAGE_SIZE), 0);
		inject(dev, 0, 0, 1);
		inject(dev, 1, 8, 1);
		ASSERT_EQ(image_save(dev, &image, &err), 0);
		looks = 0;
		end_disk(dev);
		all = looks;
		/* At least once for each page, each slot and each physical page. */
		ASSERT_GT(all, 3 * 16);
		for (looks_until_killed = 0; looks_until_killed < all; looks_until_killed += 7) {
			looks = 0;
			ASSERT_EQ(image_load(&image, &dev, &err), -EINTR);
			ASSERT_EQ(looks, looks_until_killed + 1);
		}
		looks_until_killed = U64_MAX;
		free(image.bytes);
	}
}

TEST_HARNESS_MAIN
