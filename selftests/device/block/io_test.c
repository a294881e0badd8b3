// SPDX-License-Identifier: GPL-2.0
/* The block device against a shadow copy, through O_DIRECT. */
#include <fcntl.h>
#include <linux/fs.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/uio.h>
#include <sys/wait.h>

#include "core/base/random.h"
#include "core/fixture.h"
#include "device/disk.h"

#define PAGE PCM_PAGE_SIZE
#define DISK_SIZE (32 * PAGE)
#define MAX_IO (4 * PAGE)
#define MAX_SEGMENTS (MAX_IO / 512)
#define DMA_ALIGNMENT 512

struct model {
	struct disk disk;
	u32 sector;
	u64 random;
	char *shadow, *data, *found;
	char *arena; /* two pages more than each segment can need */
	struct iovec segments[MAX_SEGMENTS];
	u32 refused;
};

#define ARENA_STRIDE (MAX_IO + 2 * PAGE)

static void model_start(struct model *model, u32 sector, const char *settings)
{
	char words[200];

	snprintf(words, sizeof(words), "size=%u block_size=%u %s", DISK_SIZE, sector, settings);
	disk_create(&model->disk, words);
	model->sector = sector;
	model->random = sector;
	model->shadow = test_buffer(DISK_SIZE);
	model->found = test_buffer(DISK_SIZE);
	model->data = test_buffer(MAX_IO);
	model->arena = test_buffer(MAX_SEGMENTS * ARENA_STRIDE);
}

/* Cuts @len bytes into segments of any size and place that O_DIRECT takes. */
static u32 scatter(struct model *model, u32 len)
{
	u32 count = 0;

	for (; len; len -= model->segments[count++].iov_len) {
		u32 sectors = 1 + pcm_random_below(&model->random, len / model->sector);
		u32 shift = pcm_random_below(&model->random, PAGE / DMA_ALIGNMENT) * DMA_ALIGNMENT;

		model->segments[count].iov_base = model->arena + count * ARENA_STRIDE + shift;
		model->segments[count].iov_len = sectors * model->sector;
	}
	return count;
}

static int write_scattered(struct model *model, u64 offset, u32 len)
{
	u32 count = scatter(model, len), done = 0;

	for (u32 i = 0; i < count; done += model->segments[i++].iov_len)
		memcpy(model->segments[i].iov_base, model->data + done, model->segments[i].iov_len);
	return pwritev(model->disk.fd, model->segments, count, offset) == len ? 0 : -1;
}

static bool reads_as_shadow(struct model *model, u64 offset, u32 len)
{
	u32 count = scatter(model, len);

	if (preadv(model->disk.fd, model->segments, count, offset) != len)
		return false;
	for (u32 i = 0; i < count; offset += model->segments[i++].iov_len)
		if (memcmp(model->segments[i].iov_base, model->shadow + offset,
			   model->segments[i].iov_len))
			return false;
	return true;
}

static bool whole_disk_is_intact(struct model *model)
{
	return pread(model->disk.fd, model->found, DISK_SIZE, 0) == DISK_SIZE &&
	       !memcmp(model->found, model->shadow, DISK_SIZE);
}

/* After a refused write, each of its sectors must be old or new, and the rest unchanged. */
static bool settle_refusal(struct model *model, u64 offset, u32 len)
{
	if (errno != EIO || pread(model->disk.fd, model->found, len, offset) != len)
		return false;
	model->refused++;
	for (u32 at = 0; at < len; at += model->sector)
		if (!memcmp(model->found + at, model->data + at, model->sector))
			memcpy(model->shadow + offset + at, model->data + at, model->sector);
	return whole_disk_is_intact(model);
}

static int range_ioctl(struct model *model, unsigned long command, u64 offset, u64 len)
{
	return ioctl(model->disk.fd, command, (u64[]){ offset, len });
}

static int punch_hole(struct model *model, u64 offset, u64 len)
{
	return fallocate(model->disk.fd, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, offset, len);
}

static bool take_random_step(struct model *model)
{
	u32 len = (1 + pcm_random_below(&model->random, MAX_IO / model->sector)) * model->sector;
	u32 places = (DISK_SIZE - len) / model->sector + 1;
	u64 offset = pcm_random_below(&model->random, places) * model->sector;
	int ret;

	memset(model->data, 0, len);
	switch (pcm_random_below(&model->random, 16)) {
	case 0:
		ret = range_ioctl(model, BLKDISCARD, offset, len);
		break;
	case 1:
		ret = range_ioctl(model, BLKZEROOUT, offset, len);
		break;
	case 2:
		ret = punch_hole(model, offset, len);
		/* The block layer reports every failure of this request as unsupported. */
		if (ret && errno == EOPNOTSUPP && disk_counter(&model->disk, "write_errors"))
			errno = EIO;
		break;
	case 3:
		return !fsync(model->disk.fd);
	case 4 ... 7:
		return reads_as_shadow(model, offset, len);
	default:
		fill_randomly(model->data, len, &model->random);
		ret = write_scattered(model, offset, len);
	}
	if (ret)
		return settle_refusal(model, offset, len);
	memcpy(model->shadow + offset, model->data, len);
	return true;
}

FIXTURE(io)
{
	struct model model;
};

FIXTURE_VARIANT(io)
{
	u32 sector;
};

VARIANT(io, sector_512, 512);
VARIANT(io, sector_4096, 4096);

FIXTURE_SETUP(io)
{
}

FIXTURE_TEARDOWN(io)
{
	disk_destroy(&self->model.disk);
}

TEST_F(io, loses_nothing_from_new_to_worn_out)
{
	struct model *model = &self->model;
	u32 steps = 0;

	model_start(model, variant->sector, "endurance=100 spare=25%");
	while (model->refused < 100) {
		ASSERT_TRUE(take_random_step(model)) TH_LOG("at step %u", steps);
		ASSERT_LT(steps++, 100000);
	}
	EXPECT_TRUE(whole_disk_is_intact(model));
	EXPECT_GT(steps, 1000);
	EXPECT_GT(disk_counter(&model->disk, "pages_retired"), 8);
	EXPECT_GE(disk_counter(&model->disk, "write_errors"), model->refused);
}

TEST_F(io, a_scattered_page_is_one_write)
{
	struct model *model = &self->model;

	model_start(model, variant->sector, "");
	for (u32 round = 1; round <= 100; round++) {
		fill_randomly(model->data, MAX_IO, &model->random);
		memcpy(model->shadow + PAGE, model->data, MAX_IO);
		ASSERT_EQ(write_scattered(model, PAGE, MAX_IO), 0);
		ASSERT_EQ(disk_counter(&model->disk, "page_writes"), round * MAX_IO / PAGE);
		ASSERT_TRUE(whole_disk_is_intact(model));
	}
}

TEST_F(io, zeroing_keeps_pages_and_discarding_frees_them)
{
	struct model *model = &self->model;

	model_start(model, variant->sector, "spare=0");
	fill_randomly(model->data, MAX_IO, &model->random);
	ASSERT_EQ(write_scattered(model, 0, 3 * PAGE), 0);
	ASSERT_EQ(range_ioctl(model, BLKZEROOUT, 0, PAGE), 0);
	EXPECT_EQ(disk_counter(&model->disk, "pages_free"), DISK_SIZE / PAGE - 3);
	ASSERT_EQ(punch_hole(model, PAGE, PAGE), 0);
	EXPECT_EQ(disk_counter(&model->disk, "pages_free"), DISK_SIZE / PAGE - 2);
	ASSERT_EQ(range_ioctl(model, BLKDISCARD, 2 * PAGE, PAGE), 0);
	EXPECT_EQ(disk_counter(&model->disk, "pages_free"), DISK_SIZE / PAGE - 1);
	EXPECT_TRUE(whole_disk_is_intact(model));
}

TEST_F(io, a_write_at_mem_limit_fails_until_it_is_raised)
{
	struct model *model = &self->model;
	struct disk *disk = &model->disk;
	u64 offset = 0;

	model_start(model, variant->sector, "size=8M mem_limit=2M");
	fill_randomly(model->data, PAGE, &model->random);
	while (!write_scattered(model, offset, PAGE))
		offset += PAGE;
	ASSERT_EQ(errno, ENOMEM);
	ASSERT_GT(offset, 0);
	ASSERT_EQ(pread(disk->fd, model->found, PAGE, offset - PAGE), PAGE);
	EXPECT_EQ(memcmp(model->found, model->data, PAGE), 0);

	EXPECT_EQ(disk_set(disk, "mem_limit", "plenty\n"), -EINVAL);
	EXPECT_STREQ(disk_text(disk, "mem_limit"), "2M");
	ASSERT_EQ(disk_set(disk, "mem_limit", "16M\n"), 0);
	EXPECT_TRUE(strstr(disk_text(disk, "config"), "mem_limit=16M"));
	EXPECT_EQ(write_scattered(model, offset, PAGE), 0);
}

static bool reads_without_error(struct model *model, char *buffer, u32 page)
{
	for (u32 i = 0; i < 300; i++)
		if (pread(model->disk.fd, buffer, PAGE, (page + i % 2) * PAGE) != PAGE)
			return false;
	return true;
}

TEST_F(io, readers_that_share_a_buffer_lose_nothing)
{
	char *shared = mmap(NULL, PAGE, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
	struct model *model = &self->model;
	int status;

	model_start(model, variant->sector,
		    variant->sector == PAGE ? "scheme=bch:6" :
					      "cell=4lc scheme=bch:6 drift=reserved:3");
	fill_randomly(model->shadow, 4 * PAGE, &model->random);
	memcpy(model->data, model->shadow, 4 * PAGE);
	ASSERT_EQ(write_scattered(model, 0, 4 * PAGE), 0);
	if (!fork())
		_exit(!reads_without_error(model, shared, 0));
	EXPECT_TRUE(reads_without_error(model, shared, 2));
	wait(&status);
	EXPECT_EQ(status, 0);
	EXPECT_TRUE(whole_disk_is_intact(model));
}

TEST_HARNESS_MAIN
