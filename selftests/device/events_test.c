// SPDX-License-Identifier: GPL-2.0
/* The event stream, and through it the kernel's core against this process's. */
#include <fcntl.h>
#include <kselftest_harness.h>
#include <poll.h>

#include "core/device.h"
#include "core/names.h"
#include "core/random.h"
#include "device/disk.h"

#define MAX_EVENTS 65536

struct event_log {
	struct pcm_event events[MAX_EVENTS];
	u32 count;
};

static void log_event(void *context, const struct pcm_event *event)
{
	struct event_log *log = context;

	if (log->count < MAX_EVENTS)
		log->events[log->count] = *event;
	log->count++;
}

/* Each cell is in a line of its own, so each raises one event and no more. */
static int stick_cells(const struct disk *disk, u32 first, u32 count)
{
	int ret = 0;

	for (u32 line = first; !ret && line < first + count; line++)
		ret = pcmemu_inject(disk->number, &(struct pcm_fault){ 0, line * 512, 1 }, 1, NULL,
				    NULL);
	return ret;
}

static int poll_now(int fd)
{
	struct pollfd wanted = { fd, POLLIN };

	return poll(&wanted, 1, 0) < 0 ? -1 : wanted.revents;
}

FIXTURE(events)
{
	struct disk disk;
	struct pcm_event_record records[64];
};

FIXTURE_SETUP(events)
{
	disk_create(&self->disk, "size=64K cov=0");
}

FIXTURE_TEARDOWN(events)
{
	disk_destroy(&self->disk);
}

TEST_F(events, the_kernel_wears_exactly_as_userspace_does)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	static const char settings[] = "size=64K spare=4 endurance=80 seed=42";
	char *data = test_buffer(2 * PCM_PAGE_SIZE);
	static struct event_log log;
	struct pcm_config config;
	struct pcm_device *dev;
	u64 random = 1, last_time = 0;
	int fd;

	disk_destroy(&self->disk);
	disk_create(&self->disk, settings);
	fd = pcmemu_events_open(self->disk.number, MAX_EVENTS, NULL);
	ASSERT_GE(fd, 0);
	pcm_config_init(&config);
	ASSERT_EQ(pcm_config_parse(&config, settings, &err), 0);
	ASSERT_EQ(pcm_device_create(&config, log_event, &log, &dev, &err), 0);

	for (u32 refused = 0; refused < 10;) {
		u32 len = (1 + pcm_random_below(&random, 16)) * 512;
		u64 offset = pcm_random_below(&random, (config.size - len) / 512 + 1) * 512;
		int ret;

		fill_randomly(data, len, &random);
		ret = pcm_device_write(dev, offset, len, data);
		ASSERT_EQ(pwrite(self->disk.fd, data, len, offset) == len ? 0 : -errno, ret);
		refused += !!ret;
	}
	EXPECT_STREQ(disk_text(&self->disk, "state"), pcm_state_name(pcm_device_state(dev)));
	for (u32 i = 0; i < PCM_NR_COUNTERS; i++) {
		/* The kernel looks for partitions, and its allocator rounds differently. */
		if (i == PCM_BYTES_READ || i == PCM_MEMORY_USED)
			continue;
		EXPECT_EQ(disk_counter(&self->disk, pcm_counters[i].name),
			  pcm_device_counter(dev, i))
		TH_LOG("in %s", pcm_counters[i].name);
	}
	disk_destroy(&self->disk);

	ASSERT_GT(log.count, 500);
	ASSERT_LE(log.count, MAX_EVENTS);
	for (u32 i = 0; i < log.count; i++) {
		ASSERT_EQ(pcmemu_events_read(fd, self->records, 1, NULL), 1);
		ASSERT_EQ(self->records->sequence, i);
		ASSERT_GE(self->records->time_ns, last_time);
		ASSERT_EQ(memcmp(&self->records->event, &log.events[i], sizeof(log.events[i])), 0);
		last_time = self->records->time_ns;
	}
	EXPECT_EQ(pcmemu_events_read(fd, self->records, 1, NULL), 0);
	pcm_device_destroy(dev);
}

TEST_F(events, a_full_queue_counts_what_it_drops)
{
	int small = pcmemu_events_open(self->disk.number, 4, NULL);
	int large = pcmemu_events_open(self->disk.number, 0, NULL);
	struct pcm_event_record *records = self->records;

	ASSERT_EQ(stick_cells(&self->disk, 0, 10), 0);
	EXPECT_EQ(disk_counter(&self->disk, "events_dropped"), 6);
	EXPECT_EQ(pcmemu_events_read(large, records, 64, NULL), 10);

	/* The loss is reported in its place, whether or not an event follows it. */
	ASSERT_EQ(pcmemu_events_read(small, records, 2, NULL), 2);
	ASSERT_EQ(stick_cells(&self->disk, 10, 4), 0);
	ASSERT_EQ(pcmemu_events_read(small, records, 64, NULL), 5);
	EXPECT_EQ(records[1].sequence, 3);
	EXPECT_EQ(records[2].event.type, PCM_EVENT_LOST);
	EXPECT_EQ(records[2].sequence, 4);
	EXPECT_EQ(records[2].event.value, 6);
	EXPECT_EQ(records[3].sequence, 10);
	EXPECT_EQ(records[3].event.cell, 10 * 512);
	EXPECT_EQ(records[4].event.type, PCM_EVENT_LOST);
	EXPECT_EQ(records[4].sequence, 11);
	EXPECT_EQ(records[4].event.value, 3);
	EXPECT_EQ(disk_counter(&self->disk, "events_dropped"), 9);
}

TEST_F(events, polls_and_ends_with_the_disk)
{
	int fd = pcmemu_events_open(self->disk.number, 0, NULL);

	ASSERT_EQ(fcntl(fd, F_SETFL, O_NONBLOCK), 0);
	EXPECT_EQ(poll_now(fd), 0);
	EXPECT_EQ(pcmemu_events_read(fd, self->records, 1, NULL), -EAGAIN);
	ASSERT_EQ(stick_cells(&self->disk, 0, 1), 0);
	EXPECT_EQ(poll_now(fd), POLLIN);
	EXPECT_EQ(read(fd, self->records, sizeof(*self->records) - 1), -1);

	disk_destroy(&self->disk);
	EXPECT_EQ(poll_now(fd), POLLIN | POLLHUP);
	EXPECT_EQ(pcmemu_events_read(fd, self->records, 64, NULL), 1);
	EXPECT_EQ(self->records->event.cause, PCM_FAULT_INJECTED);
	EXPECT_EQ(pcmemu_events_read(fd, self->records, 64, NULL), 0);
}

TEST_F(events, a_newer_reader_gets_records_padded_with_zeros)
{
	struct {
		struct pcm_event_record record;
		u64 future;
	} newer[2];
	struct pcm_events_request request = { .record_size = sizeof(*newer) };
	int fd = pcmemu_request(PCM_IOC_EVENTS, self->disk.number, &request.head, sizeof(request),
				NULL);

	memset(newer, 0xff, sizeof(newer));
	ASSERT_EQ(stick_cells(&self->disk, 0, 2), 0);
	ASSERT_EQ(read(fd, newer, sizeof(newer)), sizeof(newer));
	EXPECT_EQ(newer[0].future, 0);
	EXPECT_EQ(newer[1].record.event.cell, 512);
}

TEST_HARNESS_MAIN
