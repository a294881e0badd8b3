// SPDX-License-Identifier: GPL-2.0
/* Thin mapping, retirement and the end of a disk's life, under retire=static. */
#include "kselftest_harness.h"
#include "support.h"

#define PAGES 4

static const u64 zeros[PCM_PAGE_WORDS];

FIXTURE(disk)
{
	struct pcm_device *dev;
	u64 data[PAGES][PCM_PAGE_WORDS];
	u32 events[PCM_EVENT_STATE + 1];
	u32 last_state;
};

static void record(void *context, const struct pcm_event *event)
{
	struct _test_data_disk *self = context;

	if (event->type < ARRAY_SIZE(self->events))
		self->events[event->type]++;
	if (event->type == PCM_EVENT_STATE)
		self->last_state = event->value;
}

FIXTURE_SETUP(disk)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	u64 random = 1;

	self->dev = try_disk("size=16K spare=1 cov=0.1", record, self, &err);
	ASSERT_NE(self->dev, NULL);
	fill_random(self->data, sizeof(self->data), &random);
}

FIXTURE_TEARDOWN(disk)
{
	end_disk(self->dev);
}

static void break_page(struct pcm_device *dev, u32 page)
{
	for (u32 cell = 0; cell < 7; cell++)
		inject(dev, page, cell, PCM_NONE);
}

TEST_F(disk, unwritten_and_discarded_pages_are_zeros_and_take_no_page)
{
	EXPECT_TRUE(page_holds(self->dev, 2, zeros));
	EXPECT_EQ(pcm_device_discard(self->dev, 512, 8192), 0);
	EXPECT_EQ(counter(self->dev, PAGES_FREE), 5);

	ASSERT_EQ(write_page(self->dev, 2, self->data[2]), 0);
	EXPECT_EQ(pcm_slot_page(&self->dev->policy, 2), 2);
	EXPECT_EQ(counter(self->dev, PAGES_FREE), 4);

	ASSERT_EQ(pcm_device_discard(self->dev, 2 * PCM_PAGE_SIZE, PCM_PAGE_SIZE), 0);
	EXPECT_TRUE(page_holds(self->dev, 2, zeros));
	EXPECT_EQ(counter(self->dev, PAGES_FREE), 5);
	EXPECT_EQ(counter(self->dev, BYTES_WRITTEN), PCM_PAGE_SIZE);
}

TEST_F(disk, six_faults_in_a_line_are_hidden_and_a_seventh_retires_the_page)
{
	ASSERT_EQ(write_page(self->dev, 0, self->data[0]), 0);
	for (u32 cell = 0; cell < 6; cell++)
		inject(self->dev, 0, cell, PCM_NONE);
	EXPECT_TRUE(page_holds(self->dev, 0, self->data[0]));
	EXPECT_EQ(pcm_device_state(self->dev), PCM_STATE_HEALTHY);

	inject(self->dev, 0, 6, PCM_NONE);
	EXPECT_TRUE(page_holds(self->dev, 0, self->data[0]));
	EXPECT_EQ(counter(self->dev, PAGES_RETIRED), 1);
	EXPECT_EQ(counter(self->dev, SPARES_LEFT), 0);
	EXPECT_EQ(counter(self->dev, EFFECTIVE_CAPACITY), 4 * PCM_PAGE_SIZE);
	EXPECT_EQ(self->events[PCM_EVENT_FAULT], 7);
	EXPECT_EQ(self->events[PCM_EVENT_RETIRE], 1);
	EXPECT_EQ(self->last_state, PCM_STATE_DEGRADED);
}

TEST_F(disk, unused_pages_are_borrowed_once_the_spares_are_gone)
{
	ASSERT_EQ(write_page(self->dev, 3, self->data[3]), 0);
	break_page(self->dev, 3);
	break_page(self->dev, 4);
	EXPECT_LT(pcm_slot_page(&self->dev->policy, 3), 3);
	EXPECT_TRUE(page_holds(self->dev, 3, self->data[3]));
	EXPECT_EQ(pcm_device_state(self->dev), PCM_STATE_DEGRADED);
}

TEST_F(disk, a_worn_out_disk_rescues_data_and_revives_on_discard)
{
	ASSERT_EQ(pcm_device_write(self->dev, 0, sizeof(self->data), self->data), 0);
	break_page(self->dev, 0);
	break_page(self->dev, 1);
	EXPECT_EQ(self->last_state, PCM_STATE_WORN_OUT);
	EXPECT_EQ(counter(self->dev, PAGES_RESCUED), 1);
	EXPECT_EQ(self->events[PCM_EVENT_RESCUE], 1);
	EXPECT_EQ(counter(self->dev, EFFECTIVE_CAPACITY), 3 * PCM_PAGE_SIZE);

	EXPECT_EQ(write_page(self->dev, 1, zeros), -EIO);
	EXPECT_EQ(counter(self->dev, WRITE_ERRORS), 1);
	for (u32 page = 0; page < PAGES; page++)
		EXPECT_TRUE(page_holds(self->dev, page, self->data[page]));

	ASSERT_EQ(pcm_device_discard(self->dev, 3 * PCM_PAGE_SIZE, PCM_PAGE_SIZE), 0);
	EXPECT_EQ(self->last_state, PCM_STATE_DEGRADED);
	EXPECT_EQ(write_page(self->dev, 1, self->data[0]), 0);
	EXPECT_TRUE(page_holds(self->dev, 1, self->data[0]));
	EXPECT_EQ(counter(self->dev, PAGES_RESCUED), 0);
}

TEST_F(disk, one_bad_fault_in_a_batch_changes_nothing)
{
	const struct pcm_fault faults[] = { { 0, 0, 1 }, { 5, 0, 1 } };
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	u32 stuck;

	EXPECT_EQ(pcm_device_inject(self->dev, faults, 2, &stuck, &err), -EINVAL);
	EXPECT_STREQ(err.buf, "page 5 does not exist; allowed: 0 to 4");
	EXPECT_EQ(counter(self->dev, STUCK_CELLS), 0);
}

TEST_F(disk, requests_past_the_end_are_refused)
{
	EXPECT_EQ(pcm_device_write(self->dev, 3 * PCM_PAGE_SIZE, 8192, self->data), -ERANGE);
	EXPECT_EQ(pcm_device_discard(self->dev, U64_MAX - 511, 1024), -ERANGE);
	EXPECT_EQ(counter(self->dev, PAGE_WRITES), 0);
}

TEST(with_no_policy_a_fault_reaches_the_host)
{
	struct pcm_device *dev = new_disk("size=4K cov=0.1 scheme=none retire=off");
	u64 expected[PCM_PAGE_WORDS] = {};

	ASSERT_EQ(write_page(dev, 0, zeros), 0);
	inject(dev, 0, 8 * 100 + 3, 1);
	((u8 *)expected)[100] = 1 << 3;
	EXPECT_TRUE(page_holds(dev, 0, expected));
	EXPECT_EQ(counter(dev, PAGES_RETIRED), 0);
	EXPECT_EQ(counter(dev, CORRUPT_WRITES), 1);
	end_disk(dev);
}

TEST_HARNESS_MAIN
