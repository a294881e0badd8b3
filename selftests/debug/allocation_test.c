// SPDX-License-Identifier: GPL-2.0
/* The kernel's own fault injection, aimed at this process's allocations. */
#include <fcntl.h>
#include <kselftest_harness.h>

#include "core/base/random.h"
#include "core/disk/health.h"
#include "device/disk.h"

#define SETTINGS "size=512K spare=0 cov=0"
#define PAGES 128

static void set(const char *folder, const char *name, int value)
{
	char path[128];
	int fd;

	snprintf(path, sizeof(path), "%s/%s", folder, name);
	fd = open(path, O_WRONLY);
	if (fd < 0 || dprintf(fd, "%d", value) < 0) {
		perror(path);
		abort();
	}
	close(fd);
}

static void aim(const char *injector, int percent)
{
	set(injector, "verbose", 0);
	set(injector, "task-filter", 1);
	set(injector, "ignore-gfp-wait", 0);
	set(injector, "times", -1);
	set(injector, "probability", percent);
}

#define SLAB "/sys/kernel/debug/failslab"
#define PAGE_ALLOC "/sys/kernel/debug/fail_page_alloc"

FIXTURE(short_of_memory)
{
	struct disk disk;
};

FIXTURE_SETUP(short_of_memory)
{
	disk_create(&self->disk, SETTINGS);
	set("/sys/kernel/debug/fail_usercopy", "verbose", 0);
	set(PAGE_ALLOC, "min-order", 0);
	aim(SLAB, 0);
	aim(PAGE_ALLOC, 0);
}

FIXTURE_TEARDOWN(short_of_memory)
{
	aim(SLAB, 0);
	aim(PAGE_ALLOC, 0);
	disk_destroy(&self->disk);
}

/* A twin in this process takes only the writes that the kernel acknowledged. */
TEST_F(short_of_memory, a_refused_write_costs_neither_data_nor_wear)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	char *data = test_buffer(PCM_PAGE_SIZE), *found = test_buffer(PCM_PAGE_SIZE);
	int aimed = open("/proc/self/make-it-fail", O_WRONLY);
	static struct pcm_page_health wear[2][PAGES];
	struct pcm_config config;
	struct pcm_device *twin;
	u64 random = 1;

	pcm_config_init(&config);
	ASSERT_EQ(pcm_config_parse(&config, SETTINGS, &err), 0);
	ASSERT_EQ(pcm_device_create(&config, NULL, NULL, &twin, &err), 0);
	aim(SLAB, 15);
	aim(PAGE_ALLOC, 30);
	for (u32 i = 0; i < 8 * PAGES; i++) {
		u64 offset = pcm_random_below(&random, PAGES) * PCM_PAGE_SIZE;
		int ret;

		fill_randomly(data, PCM_PAGE_SIZE, &random);
		ASSERT_EQ(write(aimed, "1", 1), 1);
		ret = pwrite(self->disk.fd, data, PCM_PAGE_SIZE, offset) < 0 ? errno : 0;
		ASSERT_EQ(write(aimed, "0", 1), 1);
		if (ret == ENOMEM)
			continue;
		ASSERT_EQ(ret, 0);
		ASSERT_EQ(pcm_device_write(twin, offset, PCM_PAGE_SIZE, data), 0);
	}
	EXPECT_GT(disk_counter(&self->disk, "write_errors"), 20);
	EXPECT_GT(disk_counter(&self->disk, "page_writes"), PAGES);

	for (u64 offset = 0; offset < config.size; offset += PCM_PAGE_SIZE) {
		ASSERT_EQ(pread(self->disk.fd, found, PCM_PAGE_SIZE, offset), PCM_PAGE_SIZE);
		ASSERT_EQ(pcm_device_read(twin, offset, PCM_PAGE_SIZE, data), 0);
		ASSERT_EQ(memcmp(found, data, PCM_PAGE_SIZE), 0);
	}
	pcm_device_pages(twin, 0, PAGES, true, wear[0]);
	ASSERT_EQ(pcmemu_pages(self->disk.number, 0, PAGES, PCM_PAGES_FLIPS, wear[1], NULL, NULL),
		  PAGES);
	EXPECT_EQ(memcmp(wear[0], wear[1], sizeof(wear[0])), 0);
}

static int send_request(u32 which, unsigned int disk)
{
	struct pcm_page_health page;
	size_t size;
	void *image;

	switch (which) {
	case 0:
		return pcmemu_create("size=8K retire=repram:dim3 scheme=bch:6", NULL);
	case 1:
		return pcmemu_inject(disk, &(struct pcm_fault){ 0, 0, 1 }, 1, NULL, NULL);
	case 2:
		return pcmemu_age(disk, 1, U64_MAX, NULL);
	case 3:
		return pcmemu_events_open(disk, 0, NULL);
	case 4:
		return pcmemu_pages(disk, 0, 1, 0, &page, NULL, NULL);
	default:
		return pcmemu_save(disk, &image, &size, NULL);
	}
}

/* KASAN and kmemleak judge the unwinding. */
TEST_F(short_of_memory, each_allocation_of_a_request_can_fail)
{
	int nth = open("/proc/thread-self/fail-nth", O_WRONLY);

	for (u32 which = 0; which < 6; which++) {
		u32 failures = 0;

		for (int n = 1; n <= 30; n++) {
			char number[8];
			int ret;

			ASSERT_GT(write(nth, number, sprintf(number, "%d", n)), 0);
			ret = send_request(which, self->disk.number);
			/* This copy may be what fails, which disarms it just as well. */
			ASSERT_TRUE(write(nth, "0", 1) == 1 || errno == EFAULT);
			failures += ret < 0;
			if (!which && ret >= 0)
				ASSERT_EQ(pcmemu_destroy(ret, NULL), 0);
		}
		EXPECT_GT(failures, 2);
	}
}

TEST_HARNESS_MAIN
