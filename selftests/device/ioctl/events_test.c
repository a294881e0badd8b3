// SPDX-License-Identifier: GPL-2.0
/* The event stream, and through it the kernel's core against this process's. */
#include <fcntl.h>
#include <kselftest_harness.h>
#include <poll.h>
#include <pthread.h>
#include <sys/mman.h>

#include "core/base/random.h"
#include "core/common/names.h"
#include "core/disk/device.h"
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

/* A buffer of which only the first @usable bytes can be written. */
static void *faulty_buffer(size_t usable)
{
	size_t page = getpagesize();
	char *pages = mmap(NULL, 2 * page, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

	if (pages == MAP_FAILED || mprotect(pages, page, PROT_READ | PROT_WRITE))
		abort();
	return pages + page - usable;
}

TEST_F(events, a_record_that_meets_a_bad_buffer_stays_queued)
{
	const size_t size = sizeof(struct pcm_event_record);
	struct pcm_event_record *one_and_a_bit = faulty_buffer(size + 8);
	int fd = pcmemu_events_open(self->disk.number, 2, NULL);

	ASSERT_EQ(fcntl(fd, F_SETFL, O_NONBLOCK), 0);
	ASSERT_EQ(stick_cells(&self->disk, 0, 5), 0);
	EXPECT_EQ(pcmemu_events_read(fd, faulty_buffer(0), 2, NULL), -EFAULT);
	ASSERT_EQ(pcmemu_events_read(fd, one_and_a_bit, 2, NULL), 1);
	EXPECT_EQ(one_and_a_bit->sequence, 0);
	ASSERT_EQ(pcmemu_events_read(fd, one_and_a_bit, 2, NULL), 1);
	EXPECT_EQ(one_and_a_bit->sequence, 1);

	/* So does the record of a loss. */
	EXPECT_EQ(pcmemu_events_read(fd, faulty_buffer(8), 2, NULL), -EFAULT);
	ASSERT_EQ(pcmemu_events_read(fd, self->records, 64, NULL), 1);
	EXPECT_EQ(self->records->event.type, PCM_EVENT_LOST);
	EXPECT_EQ(self->records->event.value, 3);
}

#define SHARED_EVENTS 4096

struct shared_stream {
	int fd;
	u32 deliveries[SHARED_EVENTS];
};

/* Each read faults at its second record. Returns NULL at the end of the stream. */
static void *read_and_fault(void *context)
{
	struct pcm_event_record *record = faulty_buffer(sizeof(*record));
	struct shared_stream *stream = context;
	int ret;

	while ((ret = pcmemu_events_read(stream->fd, record, 2, NULL)) == 1 &&
	       record->sequence < SHARED_EVENTS)
		__atomic_fetch_add(&stream->deliveries[record->sequence], 1, __ATOMIC_RELAXED);
	return ret ? stream : NULL;
}

TEST_F(events, threads_that_share_a_stream_get_each_record_once)
{
	static struct pcm_fault faults[SHARED_EVENTS];
	static struct shared_stream stream;
	pthread_t threads[4];
	void *failed;

	disk_destroy(&self->disk);
	disk_create(&self->disk, "size=256K cov=0");
	stream.fd = pcmemu_events_open(self->disk.number, SHARED_EVENTS, NULL);
	for (u32 line = 0; line < SHARED_EVENTS; line++)
		faults[line] = (struct pcm_fault){ line / 64, line % 64 * 512, 1 };
	ASSERT_EQ(pcmemu_inject(self->disk.number, faults, SHARED_EVENTS, NULL, NULL), 0);
	disk_destroy(&self->disk);

	for (u32 i = 0; i < ARRAY_SIZE(threads); i++)
		ASSERT_EQ(pthread_create(&threads[i], NULL, read_and_fault, &stream), 0);
	for (u32 i = 0; i < ARRAY_SIZE(threads); i++) {
		ASSERT_EQ(pthread_join(threads[i], &failed), 0);
		EXPECT_EQ(failed, NULL);
	}
	for (u32 i = 0; i < SHARED_EVENTS; i++)
		ASSERT_EQ(stream.deliveries[i], 1);
}

TEST_HARNESS_MAIN
