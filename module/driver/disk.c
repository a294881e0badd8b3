// SPDX-License-Identifier: GPL-2.0
/* The table of disks, and each disk's life from creation to removal. */
#include <linux/sizes.h>
#include <linux/xarray.h>

#include "driver/badblocks.h"
#include "driver/bio.h"
#include "driver/compat.h"
#include "driver/disk.h"
#include "driver/ioctl/events.h"
#include "driver/sysfs.h"
#include "uapi/pcmemu.h"

/* A number that is taken but holds NULL belongs to a disk on its way in or out. */
static DEFINE_XARRAY_ALLOC(disks);
static DEFINE_MUTEX(disks_lock);

static int pcm_open(struct pcm_open_target *target, pcm_open_mode mode)
{
	struct pcm_disk *disk = pcm_opened_gendisk(target)->private_data;

	return disk->dying ? -ENXIO : 0;
}

static const struct block_device_operations pcm_block_ops = {
	.owner = THIS_MODULE,
	.open = pcm_open,
	.submit_bio = pcm_submit_bio,
};

/* Reclaim may wait for this disk's I/O. Lockdep cannot see that unless it is told. */
static void declare_reclaim_order(struct pcm_device *dev)
{
	fs_reclaim_acquire(GFP_KERNEL);
	might_lock(&dev->lanes[0].lock);
	fs_reclaim_release(GFP_KERNEL);
}

struct pcm_disk *pcm_disk_alloc(const struct pcm_config *config, struct pcm_text *err)
{
	struct pcm_disk *disk = kzalloc(sizeof(*disk), GFP_KERNEL);
	int ret;

	if (!disk)
		return ERR_PTR(-ENOMEM);
	disk->number = PCM_NONE;
	INIT_LIST_HEAD(&disk->readers);
	pcm_uevents_init(&disk->uevents);
	ret = pcm_device_create(config, pcm_events_notify, disk, &disk->dev, err);
	if (ret) {
		kfree(disk);
		return ERR_PTR(ret);
	}
	pcm_events_listen(disk);
	declare_reclaim_order(disk->dev);
	return disk;
}

void pcm_disk_free(struct pcm_disk *disk)
{
	pcm_badblocks_exit(disk);
	pcm_device_destroy(disk->dev);
	kfree(disk);
}

static int add_gendisk(struct pcm_disk *disk)
{
	const struct pcm_config *config = &disk->dev->env.config;
	struct queue_limits limits = {
		.logical_block_size = config->block_size,
		.physical_block_size = PCM_PAGE_SIZE,
		.discard_granularity = PCM_PAGE_SIZE,
		.max_hw_sectors = SZ_1M >> SECTOR_SHIFT,
		.max_hw_discard_sectors = SZ_1G >> SECTOR_SHIFT,
		.max_write_zeroes_sectors = SZ_64M >> SECTOR_SHIFT,
	};
	struct gendisk *gendisk = pcm_alloc_gendisk(&limits);
	int ret;

	if (IS_ERR(gendisk))
		return PTR_ERR(gendisk);

	/* With no major, the disk and its partitions get extended device numbers. */
	gendisk->fops = &pcm_block_ops;
	gendisk->private_data = disk;
	snprintf(gendisk->disk_name, DISK_NAME_LEN, "pcm%u", disk->number);
	set_capacity(gendisk, config->size >> SECTOR_SHIFT);
	disk->gendisk = gendisk;

	ret = pcm_badblocks_init(disk) ?: device_add_disk(NULL, gendisk, pcm_sysfs_groups);
	if (ret)
		put_disk(gendisk);
	return ret;
}

void pcm_disk_warn_unsure(struct pcm_disk *disk)
{
	if (!xchg(&disk->told_unsure, true))
		pr_warn("pcm%u: count=weak is no longer sure of its faults, and now estimates some\n",
			disk->number);
}

int pcm_disk_publish(struct pcm_disk *disk, struct pcm_text *err)
{
	u32 number;
	int ret;

	ret = xa_alloc(&disks, &number, NULL, XA_LIMIT(0, PCM_MAX_DISKS - 1), GFP_KERNEL);
	if (ret == -EBUSY) {
		pcm_print(err, "there are %u disks already, which is the limit", PCM_MAX_DISKS);
		ret = -ENOSPC;
	}
	if (ret)
		goto free_disk;

	disk->number = number;
	if (pcm_device_counter(disk->dev, PCM_PAGES_UNSURE))
		pcm_disk_warn_unsure(disk);
	ret = add_gendisk(disk);
	if (ret)
		goto free_number;
	pcm_uevents_start(&disk->uevents, disk->gendisk);

	/* The entry exists, so this allocates nothing. */
	xa_store(&disks, number, disk, GFP_KERNEL);
	return number;

free_number:
	xa_erase(&disks, number);
free_disk:
	pcm_disk_free(disk);
	return ret;
}

static void remove_disk(struct pcm_disk *disk)
{
	pcm_uevents_flush(&disk->uevents);
	del_gendisk(disk->gendisk);
	put_disk(disk->gendisk);
	pcm_events_hang_up(disk);
	xa_erase(&disks, disk->number);
	pcm_disk_free(disk);
}

static struct pcm_disk *find_disk(u32 number, struct pcm_text *err)
{
	struct pcm_disk *disk = xa_load(&disks, number);

	lockdep_assert_held(&disks_lock);
	if (disk)
		return disk;
	pcm_print(err, "there is no disk pcm%u", number);
	return ERR_PTR(-ENXIO);
}

/* After this succeeds, neither an open nor an ioctl can reach the disk. */
static int withdraw(struct pcm_disk *disk, struct pcm_text *err)
{
	if (disk->ioctls) {
		pcm_print(err, "pcm%u is in use by another control request", disk->number);
		return -EBUSY;
	}

	/* An open partition counts as an opener of the whole disk. */
	mutex_lock(&disk->gendisk->open_mutex);
	disk->dying = !disk_openers(disk->gendisk);
	mutex_unlock(&disk->gendisk->open_mutex);
	if (!disk->dying) {
		pcm_print(err, "pcm%u is in use: it or a partition is mounted or open",
			  disk->number);
		return -EBUSY;
	}
	xa_store(&disks, disk->number, NULL, GFP_KERNEL);
	return 0;
}

int pcm_disk_destroy(u32 number, struct pcm_text *err)
{
	struct pcm_disk *disk;
	int ret;

	mutex_lock(&disks_lock);
	disk = find_disk(number, err);
	ret = IS_ERR(disk) ? PTR_ERR(disk) : withdraw(disk, err);
	mutex_unlock(&disks_lock);
	if (!ret)
		remove_disk(disk);
	return ret;
}

void pcm_disk_destroy_all(void)
{
	struct pcm_disk *disk;
	unsigned long number;

	xa_for_each(&disks, number, disk)
		remove_disk(disk);
	xa_destroy(&disks);
}

struct pcm_disk *pcm_disk_get(u32 number, struct pcm_text *err)
{
	struct pcm_disk *disk;

	mutex_lock(&disks_lock);
	disk = find_disk(number, err);
	if (!IS_ERR(disk))
		disk->ioctls++;
	mutex_unlock(&disks_lock);
	return disk;
}

void pcm_disk_put(struct pcm_disk *disk)
{
	mutex_lock(&disks_lock);
	disk->ioctls--;
	mutex_unlock(&disks_lock);
}
