// SPDX-License-Identifier: GPL-2.0
/* retire=threshold, retire=host, and the health gauges that follow them. */
#include "core/disk/signal.h"
#include "fixture.h"
#include "support.h"

#define DAY 86400

static u64 zeros[PCM_PAGE_WORDS], ones[PCM_PAGE_WORDS] = { [0 ... PCM_PAGE_WORDS - 1] = U64_MAX };

static struct pcm_device *full_disk(const char *settings)
{
	struct pcm_device *dev = new_disk("size=32K spare=4 cov=0 %s", settings);

	for (u32 page = 0; page < 8; page++)
		write_page(dev, page, zeros);
	return dev;
}

/* Each is found at once, as the page's zeros are put back. */
static void break_cells(struct pcm_device *dev, u32 page, u32 first, u32 count, u32 stride)
{
	for (u32 i = 0; i < count; i++)
		inject(dev, page, first + i * stride, 1);
}

static void make_errors(struct pcm_device *dev, u32 page, u32 count)
{
	while (count--)
		write_page(dev, page, zeros);
}

static bool is_retired(const struct pcm_device *dev, u32 page)
{
	return pcm_page_state(&dev->policy, page) == PCM_PAGE_RETIRED;
}

TEST(by_faults)
{
	struct pcm_device *dev = full_disk("retire=threshold,faults=3");

	break_cells(dev, 2, 0, 2, 512);
	make_errors(dev, 2, 100);
	EXPECT_FALSE(is_retired(dev, 2));
	break_cells(dev, 2, 5000, 1, 0);
	EXPECT_TRUE(is_retired(dev, 2));
	EXPECT_TRUE(page_holds(dev, 2, zeros));
	EXPECT_EQ(counter(dev, PAGES_RETIRED_EARLY), 1);
	EXPECT_EQ(counter(dev, UNCORRECTABLE_WRITES), 0);
	EXPECT_EQ(counter(dev, AVAILABLE_SPARE), 75);
	EXPECT_EQ(counter(dev, PERCENT_USED), 25);
	end_disk(dev);
}

TEST(by_margin)
{
	struct pcm_device *dev = full_disk("retire=threshold,margin=2");

	break_cells(dev, 2, 600, 20, 512);
	break_cells(dev, 2, 0, 3, 1);
	EXPECT_FALSE(is_retired(dev, 2));
	break_cells(dev, 2, 3, 1, 0);
	EXPECT_TRUE(is_retired(dev, 2));
	end_disk(dev);
}

TEST(by_errors_within_a_window)
{
	struct pcm_device *dev = full_disk("retire=threshold,errors=10,window=24h");

	break_cells(dev, 2, 0, 1, 0);
	make_errors(dev, 2, 8);
	dev->env.config.clock += DAY;
	make_errors(dev, 2, 8);
	dev->env.config.clock += DAY - 1;
	make_errors(dev, 2, 1);
	EXPECT_FALSE(is_retired(dev, 2));
	make_errors(dev, 2, 1);
	EXPECT_TRUE(is_retired(dev, 2));
	end_disk(dev);
}

TEST(by_faults_within_a_window)
{
	struct pcm_device *dev = full_disk("retire=threshold,faults=3,window=1h");

	break_cells(dev, 2, 0, 2, 512);
	dev->env.config.clock += DAY;
	break_cells(dev, 2, 1, 2, 512);
	EXPECT_FALSE(is_retired(dev, 2));
	break_cells(dev, 2, 2, 1, 0);
	EXPECT_TRUE(is_retired(dev, 2));
	end_disk(dev);
}

TEST(the_cap_holds_for_sound_pages_only)
{
	struct pcm_device *dev = full_disk("retire=threshold,faults=1,cap=20%");

	for (u32 page = 0; page < 8; page++)
		break_cells(dev, page, 0, 1, 0);
	EXPECT_EQ(counter(dev, PAGES_RETIRED), 2);
	break_cells(dev, 7, 1, 6, 1);
	EXPECT_EQ(counter(dev, PAGES_RETIRED), 3);
	EXPECT_EQ(counter(dev, PAGES_RETIRED_EARLY), 2);
	end_disk(dev);
}

TEST(a_sound_page_stays_if_no_other_is_free_or_the_leveller_needs_it)
{
	static const char *const levellers[] = { "none", "start-gap" };

	for (u32 i = 0; i < ARRAY_SIZE(levellers); i++) {
		PCM_DEFINE_TEXT(settings, 80);
		struct pcm_device *dev;

		pcm_print(&settings, "retire=threshold,faults=1 level=%s", levellers[i]);
		dev = full_disk(settings.buf);
		for (u32 page = 0; page < 8; page++)
			break_cells(dev, page, 0, 1, 0);
		EXPECT_EQ(counter(dev, PAGES_RETIRED), 4);
		EXPECT_EQ(counter(dev, PAGES_FREE), i);
		for (u32 page = 0; page < 8; page++)
			EXPECT_EQ(write_page(dev, page, ones), 0);
		end_disk(dev);
	}
}

TEST(ageing_obeys_the_threshold_and_keeps_the_data)
{
	struct pcm_device *dev = full_disk("cov=0.2 spare=100 retire=threshold,faults=5,cap=10%");
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	struct pcm_age request = { 70000000 };

	ASSERT_EQ(pcm_device_age(dev, &request, &err), 0);
	EXPECT_EQ(counter(dev, PAGES_RETIRED_EARLY), 10);
	EXPECT_EQ(counter(dev, PAGES_RETIRED), 10);
	EXPECT_EQ(pcm_medium_peek(&dev->medium, 0)->stuck_cells, 5);
	EXPECT_GT(pcm_device_time_us(dev), 0);
	for (u32 page = 0; page < 8; page++)
		EXPECT_TRUE(page_holds(dev, page, zeros));
	end_disk(dev);
}

TEST(bad_settings_are_refused)
{
	EXPECT_TRUE(is_refused("retire=threshold", "give faults=N"));
	EXPECT_TRUE(is_refused("retire=threshold,faults=0", "faults"));
	EXPECT_TRUE(is_refused("retire=threshold,margin=1,window=1h", "a window needs"));
	EXPECT_TRUE(is_refused("retire=threshold,faults=1,cap=2", "cap"));
	EXPECT_TRUE(is_refused("retire=host level=start-gap", "level=none"));
}

TEST(under_host_a_failed_write_leaves_the_old_data)
{
	struct pcm_device *dev = full_disk("retire=host");

	for (u32 cell = 0; cell < 7; cell++)
		inject(dev, 3, cell, 0);
	EXPECT_EQ(write_page(dev, 3, ones), -EIO);
	EXPECT_TRUE(page_holds(dev, 3, zeros));
	EXPECT_TRUE(is_retired(dev, 3));
	EXPECT_EQ(pcm_device_write(dev, 3 * PCM_PAGE_SIZE + 512, 512, ones), -EIO);
	EXPECT_TRUE(page_holds(dev, 3, zeros));

	/* Not even a free page is borrowed. */
	pcm_device_discard(dev, 0, 8 * PCM_PAGE_SIZE);
	EXPECT_EQ(write_page(dev, 3, ones), -EIO);
	EXPECT_EQ(write_page(dev, 4, ones), 0);
	EXPECT_EQ(counter(dev, PAGES_TOTAL), 8);
	EXPECT_EQ(pcm_device_state(dev), PCM_STATE_DEGRADED);
	end_disk(dev);
}

/* The gauge knows only the scheme's guarantee, which for these is close to all that they take. */
TEST(about_half_of_the_pages_fail_by_100_percent_used)
{
	static const char *const chips[] = { "scheme=ecp:6", "scheme=ecp:2 cov=0.1 line=4096" };

	for (u32 i = 0; i < ARRAY_SIZE(chips); i++) {
		struct pcm_device *dev = new_disk("size=512K spare=0 %s", chips[i]);
		struct pcm_age request = { 2 * dev->rated_wear * 3 / 4 };
		PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);

		EXPECT_EQ(counter(dev, PERCENT_USED), 0);
		pcm_device_age(dev, &request, &err);
		EXPECT_GE(counter(dev, PERCENT_USED), 74);
		EXPECT_LE(counter(dev, PERCENT_USED), 76);
		EXPECT_EQ(counter(dev, AVAILABLE_SPARE), 100);

		request.writes /= 3;
		pcm_device_age(dev, &request, &err);
		EXPECT_GT(counter(dev, PAGES_RETIRED), 44);
		EXPECT_LT(counter(dev, PAGES_RETIRED), 84);
		EXPECT_EQ(counter(dev, AVAILABLE_SPARE), 0);
		end_disk(dev);
	}
}

TEST_HARNESS_MAIN
