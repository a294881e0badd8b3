// SPDX-License-Identifier: GPL-2.0
/* Uevents as the kernel sends them, when the state changes faster than it can. */
#include <kselftest_harness.h>
#include <linux/fs.h>
#include <linux/netlink.h>
#include <sched.h>
#include <sys/ioctl.h>
#include <sys/socket.h>

#include "core/common/names.h"
#include "device/disk.h"

#define ROUNDS 100
#define KERNEL_GROUP 1

static int listen_to_uevents(void)
{
	struct sockaddr_nl address = { .nl_family = AF_NETLINK, .nl_groups = KERNEL_GROUP };
	int fd = socket(AF_NETLINK, SOCK_DGRAM | SOCK_NONBLOCK, NETLINK_KOBJECT_UEVENT);
	int room = 4 << 20;

	if (setsockopt(fd, SOL_SOCKET, SO_RCVBUFFORCE, &room, sizeof(room)) ||
	    bind(fd, (struct sockaddr *)&address, sizeof(address)))
		return -1;
	return fd;
}

/* The PCM_STATE of the next block device's uevent, or else its action. "" after the last. */
static const char *next_uevent(int fd)
{
	static const char key[] = "PCM_STATE=";
	static char message[4096];
	const char *state;
	ssize_t size;

	do {
		size = recv(fd, message, sizeof(message), 0);
		if (size <= 0)
			return "";
	} while (!strstr(message, "/block/"));
	state = memmem(message, size, key, strlen(key));
	return state ? state + strlen(key) : strtok(message, "@");
}

/* Keeps the kernel's worker, which runs on the CPU that woke it, waiting until this sleeps. */
static int hog_one_cpu(void)
{
	cpu_set_t cpus;

	CPU_ZERO(&cpus);
	CPU_SET(0, &cpus);
	return sched_setaffinity(0, sizeof(cpus), &cpus) ?:
		       sched_setscheduler(0, SCHED_FIFO, &(struct sched_param){ 1 });
}

TEST(every_change_arrives_in_order_before_the_removal)
{
	char *data = test_buffer(PCM_PAGE_SIZE);
	int uevents = listen_to_uevents(), events;
	struct pcm_event_record record;
	struct disk disk;
	u32 changes = 0;

	ASSERT_GE(uevents, 0);
	disk_create(&disk, "size=8K spare=0 scheme=none cov=0.1");
	events = pcmemu_events_open(disk.number, 0, NULL);
	memset(data, 0x55, PCM_PAGE_SIZE);
	ASSERT_EQ(hog_one_cpu(), 0);

	/* One page is left for two, so the disk is worn out whenever that one is in use. */
	ASSERT_EQ(pcmemu_inject(disk.number, &(struct pcm_fault){ 0, 0, 0 }, 1, NULL, NULL), 0);
	for (u32 round = 0; round < ROUNDS; round++) {
		ASSERT_EQ(pwrite(disk.fd, data, PCM_PAGE_SIZE, 0), PCM_PAGE_SIZE);
		ASSERT_EQ(ioctl(disk.fd, BLKDISCARD, (u64[]){ 0, PCM_PAGE_SIZE }), 0);
	}
	disk_destroy(&disk);

	ASSERT_STREQ(next_uevent(uevents), "add");
	while (pcmemu_events_read(events, &record, 1, NULL) == 1) {
		if (record.event.type != PCM_EVENT_STATE)
			continue;
		ASSERT_STREQ(next_uevent(uevents), pcm_state_name(record.event.value));
		changes++;
	}
	EXPECT_GE(changes, 2 * ROUNDS);
	EXPECT_STREQ(next_uevent(uevents), "remove");
	EXPECT_STREQ(next_uevent(uevents), "");
}

TEST_HARNESS_MAIN
