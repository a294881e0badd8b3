// SPDX-License-Identifier: GPL-2.0
/* The control device: request versions, errors, permissions and removing a disk. */
#include <fcntl.h>
#include <kselftest_harness.h>
#include <linux/blkpg.h>
#include <pthread.h>
#include <sys/ioctl.h>

#include "device/disk.h"
#include "device/ioctls.h"

#define NOBODY 65534

FIXTURE(control)
{
	struct disk disk;
	int fd;
};

FIXTURE_SETUP(control)
{
	disk_create(&self->disk, "size=1M cov=0");
	self->fd = open("/dev/" PCM_CONTROL_NAME, O_RDWR);
	ASSERT_GE(self->fd, 0);
}

FIXTURE_TEARDOWN(control)
{
	ASSERT_EQ(seteuid(0), 0);
	disk_destroy(&self->disk);
}

static int send_request(int fd, unsigned long number, void *request)
{
	int ret = ioctl(fd, number, request);

	return ret < 0 ? -errno : ret;
}

TEST_F(control, a_longer_request_works_if_its_new_fields_are_zero)
{
	struct pcm_fault fault = { 0, 0, 1 };
	struct {
		struct pcm_inject_request known;
		u64 future;
	} request = {
		{ { sizeof(request), self->disk.number }, .faults = (uintptr_t)&fault, .count = 1 },
		.future = 1,
	};

	EXPECT_EQ(send_request(self->fd, PCM_IOC_INJECT, &request), -E2BIG);
	request.future = 0;
	request.known.head.flags = 1;
	EXPECT_EQ(send_request(self->fd, PCM_IOC_INJECT, &request), -EINVAL);
	request.known.head.flags = 0;
	request.known.head.size = sizeof(request.known) - 1;
	EXPECT_EQ(send_request(self->fd, PCM_IOC_INJECT, &request), -EINVAL);
	request.known.head.size = sizeof(request);
	EXPECT_EQ(send_request(self->fd, PCM_IOC(255), &request), -ENOTTY);
	EXPECT_EQ(disk_counter(&self->disk, "stuck_cells"), 0);

	EXPECT_EQ(send_request(self->fd, PCM_IOC_INJECT, &request), 0);
	EXPECT_EQ(request.known.newly_stuck, 1);
	EXPECT_EQ(disk_counter(&self->disk, "stuck_cells"), 1);
}

TEST_F(control, an_error_text_stays_inside_its_buffer)
{
	char text[] = "................";
	struct pcm_create_request request = {
		{ .size = sizeof(request), .error = (uintptr_t)text, .error_size = 7 },
		.settings = (uintptr_t) "scheme=epc:6",
	};

	EXPECT_EQ(send_request(self->fd, PCM_IOC_CREATE, &request), -EINVAL);
	EXPECT_STREQ(text, "scheme");
	EXPECT_STREQ(text + 7, ".........");
}

TEST_F(control, bad_requests_say_why_and_change_nothing)
{
	struct pcm_fault faults[] = { { 0, 0, 1 }, { 0, PCM_PAGE_BITS, 1 } };
	char *endless = memset(test_buffer(2 * PCM_MAX_SETTINGS_SIZE), ' ', PCM_MAX_SETTINGS_SIZE);
	unsigned int disks[PCM_MAX_DISKS], number = self->disk.number;
	int before = pcmemu_list(disks, NULL);
	struct pcmemu_error err;

	EXPECT_EQ(pcmemu_create("scheme=epc:6", &err), -EINVAL);
	EXPECT_TRUE(strstr(err.text, "did you mean 'ecp'"));
	EXPECT_EQ(pcmemu_create(endless, &err), -EINVAL);
	EXPECT_TRUE(strstr(err.text, "longer than"));
	EXPECT_EQ(pcmemu_create(NULL, &err), -EFAULT);
	EXPECT_EQ(pcmemu_list(disks, NULL), before);

	EXPECT_EQ(pcmemu_inject(number, faults, 2, NULL, &err), -EINVAL);
	EXPECT_TRUE(strstr(err.text, "cell 32768"));
	EXPECT_EQ(pcmemu_inject(number, faults, PCM_MAX_FAULTS + 1, NULL, &err), -EINVAL);
	EXPECT_EQ(pcmemu_inject(PCM_MAX_DISKS, faults, 1, NULL, &err), -ENXIO);
	EXPECT_EQ(pcmemu_events_open(number, PCM_MAX_QUEUE_LENGTH + 1, &err), -EINVAL);
	EXPECT_EQ(disk_counter(&self->disk, "stuck_cells"), 0);
}

TEST_F(control, an_unprivileged_user_can_only_look)
{
	unsigned int disks[PCM_MAX_DISKS];
	struct pcmemu_error err;
	char path[64];
	int setting;

	snprintf(path, sizeof(path), "/sys/block/pcm%u/pcm/mem_limit", self->disk.number);
	setting = open(path, O_WRONLY);
	disk_close(&self->disk);
	ASSERT_EQ(seteuid(NOBODY), 0);
	/* Even with descriptors that root opened. */
	for (u32 i = 0; i < ARRAY_SIZE(ioctls); i++) {
		struct pcm_request request[8] = { { ioctls[i].size, self->disk.number } };
		static const struct pcm_request zeros[7];

		EXPECT_EQ(send_request(self->fd, ioctls[i].number, request), -EPERM);
		EXPECT_EQ(memcmp(request + 1, zeros, sizeof(zeros)), 0);
	}
	EXPECT_EQ(write(setting, "none", 4) < 0 ? errno : 0, EPERM);
	EXPECT_EQ(pcmemu_create("", &err), -EACCES);
	EXPECT_TRUE(strstr(err.text, "as root"));
	EXPECT_EQ(disk_set(&self->disk, "mem_limit", "none"), -EACCES);
	EXPECT_EQ(open(self->disk.path, O_RDONLY), -1);

	EXPECT_GE(pcmemu_list(disks, NULL), 1);
	EXPECT_EQ(pcmemu_find(self->disk.path, NULL), self->disk.number);
	EXPECT_STREQ(disk_text(&self->disk, "state"), "healthy");
}

TEST_F(control, destroy_refuses_an_open_disk_or_partition)
{
	struct blkpg_partition partition = { .start = 4096, .length = 4096, .pno = 1 };
	struct blkpg_ioctl_arg add = { BLKPG_ADD_PARTITION, 0, sizeof(partition), &partition };
	char path[PCMEMU_PATH_SIZE + 2];
	int fd;

	EXPECT_EQ(pcmemu_destroy(self->disk.number, NULL), -EBUSY);
	ASSERT_EQ(ioctl(self->disk.fd, BLKPG, &add), 0);
	disk_close(&self->disk);
	snprintf(path, sizeof(path), "%sp1", self->disk.path);
	fd = open(path, O_RDONLY);
	ASSERT_GE(fd, 0);
	EXPECT_EQ(pcmemu_find(path, NULL), -EINVAL);
	EXPECT_EQ(pcmemu_destroy(self->disk.number, NULL), -EBUSY);
	close(fd);
	EXPECT_EQ(pcmemu_destroy(self->disk.number, NULL), 0);
	EXPECT_EQ(access(path, F_OK), -1);
}

struct visitor {
	const struct disk *disk;
	bool stop;
	u32 visits, failed_writes;
};

/* Any call may find the disk gone, but one that is open must work. */
static void *visit(void *context)
{
	struct visitor *visitor = context;
	unsigned int number = visitor->disk->number;
	char *page = test_buffer(PCM_PAGE_SIZE);
	uint64_t value;

	while (!READ_ONCE(visitor->stop)) {
		int events = pcmemu_events_open(number, 2, NULL);
		int fd = open(visitor->disk->path, O_RDWR | O_DIRECT);

		if (fd >= 0) {
			visitor->failed_writes += write(fd, page, PCM_PAGE_SIZE) != PCM_PAGE_SIZE;
			close(fd);
			WRITE_ONCE(visitor->visits, visitor->visits + 1);
		}
		pcmemu_inject(number, &(struct pcm_fault){ 0, 0, 1 }, 1, NULL, NULL);
		pcmemu_read_counter(number, "stuck_cells", &value, NULL);
		if (events >= 0)
			close(events);
		/* Or the disk would hardly ever be idle. */
		usleep(visitor->visits % 8 * 500);
	}
	return NULL;
}

TEST_F(control, destroy_is_safe_against_every_other_user)
{
	struct visitor visitor = { &self->disk };
	pthread_t thread;

	disk_close(&self->disk);
	ASSERT_EQ(pthread_create(&thread, NULL, visit, &visitor), 0);
	for (u32 round = 0; round < 10; round++) {
		u32 visits = READ_ONCE(visitor.visits);
		int ret;

		while (READ_ONCE(visitor.visits) == visits)
			usleep(100);
		while ((ret = pcmemu_destroy(self->disk.number, NULL)) == -EBUSY)
			usleep(100);
		ASSERT_EQ(ret, 0);
		ASSERT_EQ(pcmemu_create("size=64K", NULL), self->disk.number);
	}
	WRITE_ONCE(visitor.stop, true);
	pthread_join(thread, NULL);
	EXPECT_EQ(visitor.failed_writes, 0);
}

static void *destroy_disk(void *number)
{
	return (void *)(long)pcmemu_destroy((long)number, NULL);
}

TEST_F(control, there_is_a_limit_to_the_number_of_disks)
{
	pthread_t threads[PCM_MAX_DISKS];
	struct pcmemu_error err;
	int count = 0, number;
	long numbers[PCM_MAX_DISKS];
	void *ret;

	while (count < PCM_MAX_DISKS && (number = pcmemu_create("size=4K", &err)) >= 0)
		numbers[count++] = number;
	EXPECT_EQ(count, PCM_MAX_DISKS - 1);
	EXPECT_EQ(number, -ENOSPC);
	EXPECT_TRUE(strstr(err.text, "256 disks already"));

	/* Together, since each removal waits for several grace periods. */
	for (int i = 0; i < count; i++)
		ASSERT_EQ(pthread_create(&threads[i], NULL, destroy_disk, (void *)numbers[i]), 0);
	for (int i = 0; i < count; i++) {
		pthread_join(threads[i], &ret);
		EXPECT_EQ(ret, NULL);
	}
}

TEST_HARNESS_MAIN
