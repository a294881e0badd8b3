// SPDX-License-Identifier: GPL-2.0
/*
 * No ioctl leaks kernel memory. The same worn disk is in the kernel and in this process, so
 * every byte of every reply is known beforehand. events_test.c does the same for events.
 */
#include <fcntl.h>
#include <kselftest_harness.h>
#include <sys/ioctl.h>

#include "core/disk/health.h"
#include "device/disk.h"
#include "device/ioctls.h"
#include "sim/image.h"

#define SETTINGS "size=16K spare=2 endurance=1e4 scheme=none retire=drm cov=0.2"
#define POISON 0xa5
#define PAGES 6
#define CELLS 300
#define PADDING 16

FIXTURE(twins)
{
	struct pcm_device *dev;
	struct disk disk;
	struct image image;
	int control;
};

FIXTURE_SETUP(twins)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	u64 data[4 * PCM_PAGE_WORDS], random = 1;
	struct pcm_age jump = { 1000 };
	struct pcm_config config;
	int number;

	pcm_config_init(&config);
	ASSERT_EQ(pcm_config_parse(&config, SETTINGS, &err), 0);
	ASSERT_EQ(pcm_device_create(&config, NULL, NULL, &self->dev, &err), 0);
	fill_randomly(data, sizeof(data), &random);
	ASSERT_EQ(pcm_device_write(self->dev, 0, sizeof(data), data), 0);
	while (!pcm_device_counter(self->dev, PCM_PAGES_GROUPED))
		ASSERT_EQ(pcm_device_age(self->dev, &jump, &err), 0);
	ASSERT_EQ(image_save(self->dev, &self->image, &err), 0);
	number = pcmemu_restore(self->image.bytes, self->image.size, NULL);
	ASSERT_GE(number, 0);
	self->disk = (struct disk){ .number = number, .fd = -1 };
	self->control = open("/dev/" PCM_CONTROL_NAME, O_RDWR);
}

FIXTURE_TEARDOWN(twins)
{
	disk_destroy(&self->disk);
}

static char *poisoned(size_t size)
{
	return memset(test_buffer(size), POISON, size);
}

static bool is_all(const char *bytes, size_t size, u8 value)
{
	while (size && (u8)bytes[size - 1] == value)
		size--;
	return !size;
}

/* Whether each record is as expected and then padded with zeros, and nothing follows them. */
static bool are_records(const char *found, const void *expected, size_t size, u32 count)
{
	for (u32 i = 0; i < count; i++, found += size + PADDING)
		if (memcmp(found, (const char *)expected + i * size, size) ||
		    !is_all(found + size, PADDING, 0))
			return false;
	return is_all(found, size, POISON);
}

TEST_F(twins, pages_and_cells_hold_only_the_disk)
{
	static struct pcm_page_health pages[PAGES];
	static struct pcm_cell_health cells[CELLS];
	char *found = poisoned(1 << 16);
	struct pcm_pages_request of_pages = {
		{ sizeof(of_pages), self->disk.number },
		{ (uintptr_t)found, sizeof(*pages) + PADDING, 0, PAGES + 1 },
		PCM_PAGES_FLIPS,
	};
	struct pcm_cells_request of_cells = {
		{ sizeof(of_cells), self->disk.number },
		{ (uintptr_t)found, sizeof(*cells) + PADDING, 0, CELLS },
	};

	pcm_device_pages(self->dev, 0, PAGES, true, pages);
	ASSERT_EQ(ioctl(self->control, PCM_IOC_PAGES, &of_pages), 0);
	EXPECT_TRUE(are_records(found, pages, sizeof(*pages), PAGES));

	pcm_device_cells(self->dev, 0, 0, CELLS, cells);
	ASSERT_EQ(ioctl(self->control, PCM_IOC_CELLS, &of_cells), 0);
	EXPECT_TRUE(are_records(found, cells, sizeof(*cells), CELLS));
}

/* Only the counts of reads may differ: the kernel has searched its twin for partitions. */
TEST_F(twins, an_image_holds_only_the_disk)
{
	size_t room = self->image.size + PCM_PAGE_SIZE;
	struct image found = { poisoned(room) }, again;
	struct pcm_snapshot_request request = { { sizeof(request), self->disk.number },
						(uintptr_t)found.bytes,
						room };
	static struct pcm_cell_health cells[2][PCM_PAGE_BITS];
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	struct pcm_device *copy;

	ASSERT_EQ(ioctl(self->control, PCM_IOC_SAVE, &request), 0);
	found.size = request.image_size;
	EXPECT_TRUE(is_all((char *)found.bytes + found.size, room - found.size, POISON));

	/* A byte that is no part of the disk would not survive this. */
	ASSERT_EQ(image_load(&found, &copy, &err), 0);
	ASSERT_EQ(image_save(copy, &again, &err), 0);
	ASSERT_EQ(again.size, found.size);
	EXPECT_EQ(memcmp(again.bytes, found.bytes, found.size), 0);

	for (u32 page = 0; page < PAGES; page++) {
		pcm_device_cells(self->dev, page, 0, PCM_PAGE_BITS, cells[0]);
		pcm_device_cells(copy, page, 0, PCM_PAGE_BITS, cells[1]);
		EXPECT_EQ(memcmp(cells[0], cells[1], sizeof(cells[0])), 0);
	}
}

/* Requests of zeros: some succeed, and the others are refused with a text. */
TEST_F(twins, a_request_comes_back_with_only_its_results_changed)
{
	for (u32 i = 0; i < ARRAY_SIZE(ioctls); i++) {
		char *bytes = poisoned(PCM_PAGE_SIZE), *text = poisoned(PCM_PAGE_SIZE);
		struct pcm_request head = { ioctls[i].size, self->disk.number, (uintptr_t)text,
					    PCM_PAGE_SIZE };
		size_t len = 0;
		int ret;

		if (ioctls[i].number == PCM_IOC_DESTROY)
			head.disk = PCM_MAX_DISKS;
		memset(bytes, 0, head.size);
		memcpy(bytes, &head, sizeof(head));
		ret = ioctl(self->control, ioctls[i].number, bytes);
		if (ret >= 0 && ioctls[i].number == PCM_IOC_RECORD)
			close(ret);
		if (ret < 0) {
			while (isprint((u8)text[len]))
				len++;
			EXPECT_EQ(text[len++], '\0');
		}
		EXPECT_TRUE(is_all(text + len, PCM_PAGE_SIZE - len, POISON));

		if (ioctls[i].number == PCM_IOC_SAVE)
			((struct pcm_snapshot_request *)bytes)->image_size = 0;
		if (ioctls[i].number == PCM_IOC_JUMP) {
			struct pcm_jump *jump = &((struct pcm_jump_request *)bytes)->jump;

			EXPECT_EQ(jump->state, pcm_page_state(&self->dev->policy, 0));
			EXPECT_LT(jump->holder, PAGES);
			jump->first_failure = ~jump->first_failure;
			jump->state = 0;
			jump->holder = 0;
		}
		EXPECT_EQ(memcmp(bytes, &head, sizeof(head)), 0);
		EXPECT_TRUE(is_all(bytes + sizeof(head), head.size - sizeof(head), 0));
		EXPECT_TRUE(is_all(bytes + head.size, PCM_PAGE_SIZE - head.size, POISON));
	}
}

TEST_HARNESS_MAIN
