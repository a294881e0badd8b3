// SPDX-License-Identifier: GPL-2.0
/* Data-dependent sparing. With cell 0 stuck at 0 and no scheme, a page fails for odd data. */
#include <math.h>

#include "core/base/chance.h"
#include "kselftest_harness.h"
#include "support.h"

static struct pcm_device *faulty_disk(const char *policy, u32 spares)
{
	struct pcm_device *dev = new_disk("size=8K spare=%u scheme=none cov=0 retire=%s", spares,
					  policy);

	inject(dev, 0, 0, 0);
	return dev;
}

static int put(struct pcm_device *dev, u32 page, u64 word)
{
	return pcm_device_write(dev, page * PCM_PAGE_SIZE, sizeof(word), &word);
}

static u64 get(struct pcm_device *dev, u64 offset)
{
	u64 word;

	if (pcm_device_read(dev, offset, sizeof(word), &word))
		fail("cannot read at %llu", offset);
	return word;
}

TEST(temp_returns_to_the_suspect_page_and_frees_the_spare)
{
	struct pcm_device *dev = faulty_disk("dds:temp", 1);
	const u64 other = 42;

	ASSERT_EQ(put(dev, 0, 1), 0);
	EXPECT_EQ(pcm_slot_page(&dev->policy, 0), 2);
	EXPECT_EQ(counter(dev, PAGES_SUSPECT), 1);
	EXPECT_EQ(counter(dev, EFFECTIVE_CAPACITY), 3 * PCM_PAGE_SIZE);

	/* The retry fails, and must not cost the sectors that this write leaves alone. */
	ASSERT_EQ(pcm_device_write(dev, 2048, sizeof(other), &other), 0);
	EXPECT_EQ(counter(dev, SUSPECT_FAILURES), 2);
	EXPECT_EQ(get(dev, 0), 1);

	ASSERT_EQ(put(dev, 0, 2), 0);
	EXPECT_EQ(pcm_slot_page(&dev->policy, 0), 0);
	EXPECT_EQ(counter(dev, SPARES_LEFT), 1);
	EXPECT_EQ(counter(dev, SPARES_RECLAIMED), 1);
	EXPECT_EQ(get(dev, 0), 2);
	EXPECT_EQ(get(dev, 2048), other);
	end_disk(dev);
}

TEST(exchange_stays_on_the_spare_and_lends_out_the_suspect_page)
{
	struct pcm_device *dev = faulty_disk("dds:exchange", 1);

	ASSERT_EQ(put(dev, 0, 1), 0);
	ASSERT_EQ(put(dev, 0, 2), 0);
	EXPECT_EQ(pcm_slot_page(&dev->policy, 0), 2);

	ASSERT_EQ(put(dev, 1, 2), 0);
	inject(dev, 1, 1, 0);
	EXPECT_EQ(pcm_slot_page(&dev->policy, 1), 0);
	EXPECT_EQ(get(dev, PCM_PAGE_SIZE), 2);
	EXPECT_EQ(counter(dev, PAGES_RETIRED), 0);
	end_disk(dev);
}

TEST(with_no_spare_a_failed_write_is_refused_and_a_later_one_taken)
{
	struct pcm_device *dev = faulty_disk("dds:temp", 0);
	const u64 other = 42;

	ASSERT_EQ(put(dev, 1, 7), 0);
	ASSERT_EQ(pcm_device_write(dev, 2048, sizeof(other), &other), 0);
	EXPECT_EQ(put(dev, 0, 1), -EIO);
	EXPECT_EQ(counter(dev, SUSPECT_FAILURES), 1);
	EXPECT_EQ(counter(dev, PAGES_RESCUED), 1);
	EXPECT_EQ(pcm_device_state(dev), PCM_STATE_DEGRADED);
	EXPECT_EQ(put(dev, 0, 2), 0);
	EXPECT_EQ(counter(dev, PAGES_RESCUED), 0);
	EXPECT_EQ(get(dev, 2048), other);
	end_disk(dev);
}

TEST(a_page_is_retired_just_past_the_threshold)
{
	struct pcm_device *dev = faulty_disk("dds:temp,threshold=10%,window=20", 1);

	for (u32 i = 0; i < 200; i++)
		ASSERT_EQ(put(dev, 0, i % 10 == 0), 0);
	for (u32 i = 0; i < 3; i++) {
		EXPECT_EQ(counter(dev, PAGES_RETIRED), 0);
		ASSERT_EQ(put(dev, 0, 1), 0);
	}
	EXPECT_EQ(counter(dev, PAGES_RETIRED), 1);
	EXPECT_EQ(counter(dev, EFFECTIVE_CAPACITY), 2 * PCM_PAGE_SIZE);
	EXPECT_EQ(get(dev, 0), 1);
	end_disk(dev);
}

TEST(ageing_retires_a_suspect_page_whose_slot_lives_elsewhere)
{
	struct pcm_device *dev = faulty_disk("dds:temp", 1);
	struct pcm_age age = { .writes = 100000 };
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);

	ASSERT_EQ(put(dev, 0, 1), 0);
	ASSERT_EQ(pcm_device_age(dev, &age, &err), 0);
	EXPECT_EQ(pcm_page_state(&dev->policy, 0), PCM_PAGE_RETIRED);
	EXPECT_EQ(get(dev, 0), 1);
	ASSERT_EQ(put(dev, 0, 2), 0);
	EXPECT_EQ(pcm_slot_page(&dev->policy, 0), 2);
	end_disk(dev);
}

/* Follows the chance of each number of failures through one window, write by write. */
static double mean_writes_to_retirement(u32 window, u32 tolerated, double failure)
{
	double open[64] = { [1] = 1 }, length = 1 / failure, fatal = 0;

	for (u32 write = 1; write < window; write++) {
		fatal += open[tolerated] * failure;
		for (u32 n = tolerated; n; n--) {
			length += open[n];
			open[n] = open[n] * (1 - failure) + open[n - 1] * failure;
		}
	}
	return length / fatal;
}

TEST(the_chance_of_loss_matches_the_rule)
{
	static const u32 windows[] = { 10, 20, 300 }, percents[] = { 4, 10, 50, 100 };

	for (u32 i = 0; i < ARRAY_SIZE(windows); i++) {
		struct pcm_device *dev = new_disk("size=4K retire=dds,window=%u", windows[i]);

		for (u32 j = 0; j < ARRAY_SIZE(percents); j++) {
			u64 loss = dev->policy.ops->loss_chance(&dev->policy,
								pcm_chance(percents[j], 100));
			double writes = mean_writes_to_retirement(windows[i], windows[i] / 10,
								  percents[j] / 100.0);

			EXPECT_TRUE(fabs(writes * loss / PCM_CERTAIN - 1) < 1e-5);
		}
		end_disk(dev);
	}
}

TEST_HARNESS_MAIN
