// SPDX-License-Identifier: GPL-2.0
/* What DRM and RePRAM cost and gain, and the settings that they refuse. */
#include "fixture.h"
#include "grouping.h"
#include "sim/sim.h"

#define PAGES 60

/* Fails the first @faulty pages, each with @faults bytes of its own, and fills what is left. */
static struct pcm_device *faulty_disk(const char *policy, u32 faulty, u32 faults)
{
	struct pcm_device *dev =
		new_disk("size=%d spare=0 endurance=1e12 cov=0 scheme=none retire=%s",
			 PAGES * PCM_PAGE_SIZE, policy);

	for (u32 page = 0; page < faulty; page++)
		fail_page(dev, page, page % 4 * faults, faults);
	if (pcm_device_write_zeroes(dev, 0, counter(dev, EFFECTIVE_CAPACITY)))
		fail("%s: could not fill the disk", policy);
	return dev;
}

static void read_all(struct pcm_device *dev)
{
	u64 zeros[PCM_PAGE_WORDS] = {};

	for (u32 page = 0; page < capacity_of(dev); page++)
		if (!page_holds(dev, page, zeros))
			fail("wrong data on page %u", page);
}

static u64 extra_tenths_per_read(const char *policy, u32 percent, u32 faults)
{
	struct pcm_device *dev = faulty_disk(policy, PAGES * percent / 100, faults);
	u64 before = counter(dev, EXTRA_ACCESSES), tenths;

	read_all(dev);
	tenths = 10 * (counter(dev, EXTRA_ACCESSES) - before) / capacity_of(dev);
	end_disk(dev);
	return tenths;
}

PLAIN_FIXTURE(table_2);

FIXTURE_VARIANT(table_2)
{
	const char *policy;
	int tenths[4]; /* with 20, 40, 60 and 80% of the pages faulty */
	u32 least, most; /* with all of them */
	u32 per_write;
};

/* Low thresholds reach the smallest groups with few faults. */
VARIANT(table_2, dim1, "repram:dim1,thresholds=1/9", { 6, 11, 18, 24 }, 1, 3, 1);
VARIANT(table_2, dim2, "repram:dim2,thresholds=1/9", { 6, 12, 18, 24 }, 2, 3, 1);
VARIANT(table_2, dim3, "repram:dim3,thresholds=1/1/9", { 10, 20, 29, 39 }, 3, 5, 2);

TEST_F(table_2, gives_the_extra_accesses_to_within_a_tenth)
{
	struct pcm_device *dev = faulty_disk(variant->policy, PAGES, 1);

	EXPECT_EQ(counter(dev, EXTRA_ACCESSES), PAGES * variant->per_write);
	end_disk(dev);
	for (u32 i = 0; i < 4; i++) {
		int tenths = extra_tenths_per_read(variant->policy, 20 * (i + 1), 1);

		EXPECT_LE(abs(tenths - variant->tenths[i]), 1);
	}
	EXPECT_EQ(extra_tenths_per_read(variant->policy, 100, 1), 10 * variant->most);
	EXPECT_EQ(extra_tenths_per_read(variant->policy, 100, 2), 10 * variant->least);
}

TEST(the_mapping_cache_misses_only_what_it_cannot_hold)
{
	struct pcm_device *roomy = faulty_disk("repram:dim2", 30, 1);
	struct pcm_device *tight = faulty_disk("repram:dim2,map_cache=1", 30, 1);

	read_all(roomy);
	read_all(tight);
	EXPECT_EQ(counter(roomy, MAP_CACHE_MISSES), 30);
	EXPECT_EQ(counter(roomy, MAP_CACHE_HITS), 30);
	EXPECT_EQ(counter(tight, MAP_CACHE_MISSES), 60);
	end_disk(roomy);
	end_disk(tight);
}

/* Ten groups are read in turn, so a buffer that is too small has always just lost the next. */
TEST(parity_spills_only_from_a_full_buffer)
{
	struct pcm_device *roomy = faulty_disk("repram:dim2,buffer=40K,spill=on", 30, 1);
	struct pcm_device *tight = faulty_disk("repram:dim2,buffer=8K,spill=on", 30, 1);
	struct pcm_device *capped = faulty_disk("repram:dim2,buffer=8K", 30, 1);
	u64 before = counter(tight, PARITY_SPILLS);

	read_all(roomy);
	read_all(tight);
	EXPECT_EQ(counter(roomy, PARITY_SPILLS), 0);
	EXPECT_GE(counter(tight, PARITY_SPILLS) - before, 8);
	EXPECT_EQ(counter(tight, PAGES_GROUPED), 30);
	EXPECT_EQ(counter(capped, PAGES_GROUPED), 6);
	EXPECT_EQ(counter(capped, PARITY_SPILLS), 0);
	end_disk(roomy);
	end_disk(tight);
	end_disk(capped);
}

TEST(delays_add_to_the_modelled_time)
{
	struct pcm_device *untimed = faulty_disk("repram:dim2,buffer=8K,spill=on", 30, 1);
	struct pcm_device *dev = faulty_disk("repram:dim2,buffer=8K,spill=on,delays=on,mhz=1000",
					     30, 1);
	u64 misses;

	read_all(untimed);
	read_all(dev);
	misses = counter(dev, MAP_CACHE_MISSES) + counter(dev, FILTER_FALSE_HITS);
	EXPECT_EQ(counter(dev, LOOKUP_TIME),
		  3 * 2 * PAGES + 2 * (counter(dev, MAP_CACHE_HITS) + misses) + 500 * misses +
			  20 * 30 + 96000 * counter(dev, PARITY_SPILLS));
	EXPECT_EQ(counter(untimed, LOOKUP_TIME), 0);
	EXPECT_EQ(counter(dev, BUSY_TIME), counter(untimed, BUSY_TIME) + counter(dev, LOOKUP_TIME));
	end_disk(untimed);
	end_disk(dev);
}

TEST(the_filter_is_seldom_wrong)
{
	struct pcm_device *dev = new_disk("size=8M spare=0 cov=0 scheme=none retire=repram:dim2");

	for (u32 page = 0; page < 1536; page++)
		fail_page(dev, page, 0, 0);
	ASSERT_EQ(pcm_device_write_zeroes(dev, 1536 * PCM_PAGE_SIZE, 512 * PCM_PAGE_SIZE), 0);
	/* By the usual formula, 1% of the 512. */
	EXPECT_GT(counter(dev, FILTER_FALSE_HITS), 0);
	EXPECT_LT(counter(dev, FILTER_FALSE_HITS), 16);
	end_disk(dev);
}

/* Random writes to 8 of 20 pages, up to the first that is refused. */
static u64 life_at_40_percent(const char *policy)
{
	struct pcm_device *dev =
		new_disk("size=80K spare=0 endurance=200 cov=0.2 scheme=none retire=%s", policy);
	u64 data[PCM_PAGE_WORDS], random = 1, writes = 0, capacity;

	for (;; writes++) {
		fill_random(data, sizeof(data), &random);
		if (write_page(dev, pcm_random_below(&random, 8), data))
			break;
		if (capacity_of(dev) + counter(dev, PAGES_RESCUED) < 8)
			fail("%s: holds more than its effective capacity", policy);
	}
	capacity = capacity_of(dev);
	printf("# %s: %llu writes, then room for %llu pages\n", policy, writes, capacity);
	if (capacity + counter(dev, PAGES_RESCUED) != 8)
		fail("%s: refused a write with effective capacity to spare", policy);
	end_disk(dev);
	return writes;
}

PLAIN_FIXTURE(lifetime);

TEST_F_TIMEOUT(lifetime, drm_outlives_static_and_dim3_outlives_both, 300)
{
	u64 drm = life_at_40_percent("drm");

	EXPECT_GT(drm, life_at_40_percent("static"));
	EXPECT_GT(life_at_40_percent("repram:dim3"), drm);
}

TEST(ideal_matching_never_holds_data)
{
	const char *settings = "size=32K scheme=none retire=repram:dim2,matcher=ideal";
	static struct sim_result result;
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	struct pcm_config config;
	struct pcm_device *dev;

	sim_config_init(&config);
	ASSERT_EQ(pcm_config_parse(&config, settings, &err), 0);
	ASSERT_EQ(sim_run(&config, &(struct sim_options){}, 1, &result, &err), 0);
	EXPECT_EQ(result.counters[PCM_MATCH_TRIALS], result.counters[PCM_GROUPS_FORMED]);
	EXPECT_GT(result.counters[PCM_PAGES_RETIRED], 5);

	EXPECT_EQ(sim_check(&config, &(struct sim_options){ .exact = true }, &err), -EINVAL);
	EXPECT_NE(strstr(err.buf, "--exact"), NULL);
	config.simulated = false;
	EXPECT_EQ(pcm_device_create(&config, NULL, NULL, &dev, &err), -EINVAL);
	EXPECT_NE(strstr(err.buf, "for the simulator"), NULL);

	dev = new_disk("%s", settings);
	EXPECT_EQ(pcm_device_write_zeroes(dev, 0, 512), -EIO);
	end_disk(dev);
}

TEST(bad_settings_are_refused_with_the_reason)
{
	EXPECT_TRUE(is_refused("retire=repram", "dim1, dim2, dim3"));
	EXPECT_TRUE(is_refused("retire=repram:dim3,thresholds=80/160", "takes 3 thresholds"));
	EXPECT_TRUE(is_refused("retire=repram:dim1,thresholds=160/80", "must not fall"));
	EXPECT_TRUE(is_refused("retire=repram:dim3,buffer=4K", "takes 8K"));
	EXPECT_TRUE(is_refused("retire=drm,buffer=4K", "applies only to"));
}

TEST_HARNESS_MAIN
