// SPDX-License-Identifier: GPL-2.0
/* Running out of RAM costs a write, and never data or wear. */
#include "kselftest_harness.h"
#include "shadow.h"

static u32 countdown;
static u64 coin = 1;

static bool fail_at_countdown(void)
{
	return !countdown--;
}

static bool fail_at_random(void)
{
	return pcm_random(&coin) % 3 == 0;
}

TEST(creation_survives_a_failure_of_each_allocation)
{
	const struct pcm_kind *kind;

	standin_should_fail = fail_at_countdown;
	for (enum pcm_layer layer = 0; layer < PCM_NR_LAYERS; layer++) {
		for (u32 i = 0; (kind = pcm_kind_at(layer, i)); i++) {
			struct pcm_device *dev = NULL;

			for (u32 failing = 0; !dev; failing++) {
				PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);

				countdown = failing;
				dev = try_disk(kind->examples[0], NULL, NULL, &err);
				ASSERT_TRUE(dev ? failing > 3 : !!strstr(err.buf, "memory"));
			}
			pcm_device_destroy(dev);
		}
	}
}

TEST(failed_allocations_lose_no_data)
{
	struct pcm_device *dev = new_disk("size=256K endurance=1000");
	struct shadow shadow;

	shadow_init(&shadow, dev, 0, 512, 1);
	standin_should_fail = fail_at_random;
	while (shadow.steps < 2000)
		shadow_step(&shadow);
	standin_should_fail = NULL;
	shadow_verify(&shadow);
	EXPECT_GT(shadow.refusals, 20);
	shadow_exit(&shadow);
	end_disk(dev);
}

TEST(a_write_at_the_limit_is_refused_and_changes_nothing)
{
	struct pcm_device *dev = new_disk("size=16M mem_limit=4M");
	u64 data[PCM_PAGE_WORDS], random = 1, flips;
	u32 page = 0;
	int ret;

	fill_random(data, sizeof(data), &random);
	do {
		flips = counter(dev, CELL_FLIPS);
		ret = write_page(dev, page++, data);
	} while (!ret);
	EXPECT_EQ(ret, -ENOMEM);
	EXPECT_EQ(counter(dev, CELL_FLIPS), flips);
	EXPECT_LT(counter(dev, MEMORY_USED), (4 << 20) + (128 << 10));
	EXPECT_GT(page, 100);
	EXPECT_TRUE(page_holds(dev, page - 2, data));
	end_disk(dev);
}

TEST_HARNESS_MAIN
