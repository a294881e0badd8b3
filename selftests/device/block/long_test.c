// SPDX-License-Identifier: GPL-2.0
/*
 * Requests that take long give up the CPU, and end when their caller is killed. The soft-lockup
 * detector is set to its shortest time here, and the launcher fails a guest in which it fires.
 */
#include <fcntl.h>
#include <kselftest_harness.h>
#include <linux/fs.h>
#include <sys/ioctl.h>

#include "device/disk.h"

#define THRESHOLD "/proc/sys/kernel/watchdog_thresh"
#define SOFT_LOCKUP_TAINT (1 << 14)
/* The detector fires after twice its threshold, and looks every 0.4 of it. */
#define LONG_ENOUGH_US 3000000

static int read_number(const char *path)
{
	FILE *file = fopen(path, "r");
	int number = -1;

	if (file && fscanf(file, "%d", &number) >= 0)
		fclose(file);
	return number;
}

static bool set_threshold(int seconds)
{
	FILE *file = fopen(THRESHOLD, "w");

	return file && fprintf(file, "%d\n", seconds) > 0 && !fclose(file);
}

FIXTURE(watched)
{
	struct disk disks[2];
	int threshold;
};

FIXTURE_SETUP(watched)
{
	self->threshold = read_number(THRESHOLD);
	ASSERT_TRUE(set_threshold(1));
}

FIXTURE_TEARDOWN(watched)
{
	for (u32 i = 0; i < ARRAY_SIZE(self->disks); i++)
		disk_destroy(&self->disks[i]);
	EXPECT_TRUE(set_threshold(self->threshold));
	EXPECT_EQ(read_number("/proc/sys/kernel/tainted") & SOFT_LOCKUP_TAINT, 0);
}

static pid_t start(int (*request)(const struct disk *disk), const struct disk *disk)
{
	pid_t pid = fork();

	if (!pid)
		_exit(request(disk) < 0);
	return pid;
}

static int finish(pid_t pid)
{
	int status;

	return waitpid(pid, &status, 0) == pid ? status : -1;
}

static int age(const struct disk *disk)
{
	return pcmemu_age(disk->number, 50000000, 0, NULL);
}

/* Each fault has its page read and written again, though its cell is stuck already. */
static int inject(const struct disk *disk)
{
	void *faults = test_buffer(PCM_MAX_FAULTS * sizeof(struct pcm_fault));

	return pcmemu_inject(disk->number, faults, PCM_MAX_FAULTS, NULL, NULL);
}

TEST_F(watched, ageing_and_injection_yield_and_can_be_killed)
{
	char *data = test_buffer(PCM_PAGE_SIZE), *found = test_buffer(PCM_PAGE_SIZE);
	u64 random = 1;
	pid_t pids[2];

	fill_randomly(data, PCM_PAGE_SIZE, &random);
	disk_create(&self->disks[0], "size=1G cov=0.2");
	disk_create(&self->disks[1], "size=4K cov=0 encode=flipmin");
	for (u32 i = 0; i < 2; i++) {
		ASSERT_EQ(pwrite(self->disks[i].fd, data, PCM_PAGE_SIZE, 0), PCM_PAGE_SIZE);
		pids[i] = start(i ? inject : age, &self->disks[i]);
	}
	usleep(LONG_ENOUGH_US);
	for (u32 i = 0; i < 2; i++) {
		kill(pids[i], SIGKILL);
		EXPECT_EQ(finish(pids[i]), SIGKILL);
		EXPECT_GT(disk_counter(&self->disks[i], "page_writes"), 1);
		ASSERT_EQ(pread(self->disks[i].fd, found, PCM_PAGE_SIZE, 0), PCM_PAGE_SIZE);
		EXPECT_EQ(memcmp(found, data, PCM_PAGE_SIZE), 0);
	}
	EXPECT_LT(disk_counter(&self->disks[0], "aged_writes"), 50000000ULL << 18);
	EXPECT_LT(disk_counter(&self->disks[1], "page_writes"), PCM_MAX_FAULTS);
}

static int discard(const struct disk *disk)
{
	return ioctl(disk->fd, BLKDISCARD, (u64[]){ 0, 32ULL << 30 });
}

/* The self-check of a restored disk visits every page, used or not. */
static int copy(const struct disk *disk)
{
	size_t size;
	void *image;
	int number = pcmemu_save(disk->number, &image, &size, NULL) ?:
			     pcmemu_restore(image, size, NULL);

	return number < 0 ? number : pcmemu_destroy(number, NULL);
}

TEST_F_TIMEOUT(watched, walks_over_a_large_disk_yield, 120)
{
	pid_t pids[2];

	disk_create(&self->disks[0], "size=32G");
	disk_create(&self->disks[1], "size=128G");
	pids[0] = start(discard, &self->disks[0]);
	pids[1] = start(copy, &self->disks[1]);
	for (u32 i = 0; i < 2; i++)
		EXPECT_EQ(finish(pids[i]), 0);
	EXPECT_EQ(disk_counter(&self->disks[0], "bytes_discarded"), 32ULL << 30);
}

TEST_HARNESS_MAIN
