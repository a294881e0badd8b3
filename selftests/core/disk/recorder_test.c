// SPDX-License-Identifier: GPL-2.0
/* A recording of the host's writes, and the profile that is made of it. */
#include <math.h>

#include "core/disk/recorder.h"
#include "fixture.h"
#include "support.h"
#include "uapi/pcmemu.h"
#include "workload/builder.h"

static struct pcm_recorder *start(struct pcm_device *dev)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	struct pcm_recorder *recorder;

	if (pcm_recorder_start(dev, &recorder, &err))
		fail("%s", err.buf);
	return recorder;
}

static void finish(struct pcm_recorder *recorder, struct profile *profile)
{
	struct pcm_recorded_page *record = malloc(PCM_MAX_RECORDED_SIZE);
	struct builder builder = { profile, .sampled = true };
	u64 *const *planes = NULL;

	*profile = (struct profile){ .head.size = 16 * PCM_PAGE_SIZE };
	if (pcm_recorder_stop(recorder))
		fail("the recording is incomplete");
	for (u32 next = 0; !pcm_recorder_next(recorder, next, record, &planes);
	     next = record->page + 1) {
		for (u32 k = 0; k < record->planes; k++)
			memcpy((u8 *)(record + 1) + k * PCM_PAGE_SIZE, planes[k], PCM_PAGE_SIZE);
		builder_add_record(&builder, record);
	}
	builder_finish(&builder);
	pcm_recorder_free(recorder);
	free(record);
}

/* Page 3 has a counter and nothing else; page 9 gets one random sector. */
static void run_workload(struct pcm_device *dev)
{
	u64 data[PCM_PAGE_WORDS] = {}, sector[64], random = 1;

	for (data[8] = 1; data[8] <= 256; data[8]++) {
		fill_random(sector, sizeof(sector), &random);
		if (write_page(dev, 3, data) ||
		    pcm_device_write(dev, 9 * PCM_PAGE_SIZE + 1024, sizeof(sector), sector))
			fail("a write failed");
	}
}

static void record_on(const char *settings, struct profile *profile)
{
	struct pcm_device *dev = new_disk("size=64K %s", settings);
	struct pcm_recorder *recorder = start(dev);

	run_workload(dev);
	finish(recorder, profile);
	end_disk(dev);
}

TEST(a_counter_is_hot_and_its_padding_is_not)
{
	const struct profile_span *span;
	struct profile profile;

	record_on("", &profile);
	ASSERT_EQ(profile.head.pages, 2);
	ASSERT_EQ(profile.head.spans, 2);
	EXPECT_EQ(profile.bytes, 256 * (PCM_PAGE_SIZE + 512));
	span = profile.spans;
	ASSERT_TRUE(span->first == 1 && span->changes == 256 && span->detail != PCM_NONE);
	for (u32 bit = 0; bit < 6; bit++)
		EXPECT_LT(fabs(profile.details[span->detail].rates[bit] / 65536.0 - ldexp(1, -bit)),
			  0.01);
	EXPECT_LT(profile.details[span->detail].rates[100], 10);
	span++;
	EXPECT_TRUE(span->first == 16 && span->rows == 8 && span->detail == PCM_NONE);
	EXPECT_TRUE(span->rate == PROFILE_RANDOM_RATE);
	profile_free(&profile);
}

TEST(a_profile_is_the_same_on_any_chip)
{
	struct profile plain, worn;

	record_on("", &plain);
	record_on("endurance=60 spare=400% scheme=none retire=drm encode=fnw:8 level=start-gap",
		  &worn);
	EXPECT_EQ(plain.digest, worn.digest);
	profile_free(&plain);
	profile_free(&worn);
}

TEST(recording_changes_no_counter)
{
	struct pcm_device *recorded = new_disk("size=64K"), *other = new_disk("size=64K");
	struct pcm_recorder *recorder = start(recorded);

	run_workload(recorded);
	run_workload(other);
	pcm_recorder_free(recorder);
	for (u32 i = 0; i < PCM_NR_COUNTERS; i++)
		if (i != PCM_MEMORY_USED &&
		    pcm_device_counter(recorded, i) != pcm_device_counter(other, i))
			fail("%s differs", pcm_counters[i].name);
	end_disk(recorded);
	end_disk(other);
}

TEST(a_write_after_a_discard_flips_what_the_cells_do)
{
	struct pcm_device *dev = new_disk("size=64K");
	struct pcm_recorder *recorder = start(dev);
	u64 data[PCM_PAGE_WORDS], random = 1;
	struct profile profile;

	for (u32 i = 0; i < 64; i++) {
		fill_random(data, sizeof(data), &random);
		ASSERT_EQ(pcm_device_write(dev, i % 8 * 512, 512, data), 0);
		ASSERT_EQ(pcm_device_discard(dev, 0, PCM_PAGE_SIZE), 0);
	}
	finish(recorder, &profile);
	EXPECT_EQ(profile.pages->flags, PCM_RECORDED_DISCARDED);
	EXPECT_LT(fabs(profile_page_flips(&profile, profile.pages) / counter(dev, CELL_FLIPS) - 1),
		  0.02);
	profile_free(&profile);
	end_disk(dev);
}

TEST(a_discard_of_one_sector_flips_cells_but_is_none_of_the_bytes)
{
	struct pcm_device *dev = new_disk("size=64K");
	struct pcm_recorder *recorder = start(dev);
	u64 data[64], random = 1;
	struct profile profile;

	for (u32 i = 0; i < 64; i++) {
		fill_random(data, sizeof(data), &random);
		ASSERT_EQ(pcm_device_write(dev, 0, sizeof(data), data), 0);
		ASSERT_EQ(pcm_device_discard(dev, 0, sizeof(data)), 0);
	}
	finish(recorder, &profile);
	EXPECT_EQ(profile.pages->bytes, counter(dev, BYTES_WRITTEN));
	EXPECT_EQ(profile.pages->writes, counter(dev, PAGE_WRITES));
	EXPECT_EQ(profile.pages->flags, PCM_RECORDED_HELD | PROFILE_UNCOUNTED_DISCARDS);
	EXPECT_LT(fabs(profile_page_flips(&profile, profile.pages) / counter(dev, CELL_FLIPS) - 1),
		  0.02);
	profile_free(&profile);
	end_disk(dev);
}

TEST(a_recording_gives_up_before_the_disk_runs_out_of_memory)
{
	struct pcm_device *dev = new_disk("size=1M mem_limit=5M");
	struct pcm_recorder *recorder = start(dev);
	u64 data[PCM_PAGE_WORDS], random = 1;

	for (u32 i = 0; i < 2 * 256; i++) {
		fill_random(data, sizeof(data), &random);
		ASSERT_EQ(write_page(dev, i % 256, data), 0);
	}
	EXPECT_EQ(pcm_recorder_stop(recorder), -ENOMEM);
	pcm_recorder_free(recorder);
	end_disk(dev);
}

TEST_HARNESS_MAIN
