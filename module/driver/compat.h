/* SPDX-License-Identifier: GPL-2.0 */
/* Interfaces that differ between kernels. Distributions backport, so no versions. */
#ifndef PCM_COMPAT_H
#define PCM_COMPAT_H

#include <linux/badblocks.h>
#include <linux/blkdev.h>
#include <linux/hrtimer.h>

/* The arguments of block_device_operations.open. */
#ifdef BLK_OPEN_READ
#define pcm_open_target gendisk
#define pcm_open_mode blk_mode_t
#define pcm_opened_gendisk(target) (target)
#else
#define pcm_open_target block_device
#define pcm_open_mode fmode_t
#define pcm_opened_gendisk(target) ((target)->bd_disk)
#endif

#ifdef PCM_ALLOC_DISK_TAKES_LIMITS
static inline struct gendisk *pcm_alloc_with_limits(struct queue_limits *limits)
{
	return blk_alloc_disk(limits, NUMA_NO_NODE);
}
#else
static inline struct gendisk *pcm_alloc_with_limits(struct queue_limits *limits)
{
	struct gendisk *gendisk = blk_alloc_disk(NUMA_NO_NODE);
	struct request_queue *queue;

	if (!gendisk)
		return ERR_PTR(-ENOMEM);
	queue = gendisk->queue;
	blk_queue_logical_block_size(queue, limits->logical_block_size);
	blk_queue_physical_block_size(queue, limits->physical_block_size);
	blk_queue_max_hw_sectors(queue, limits->max_hw_sectors);
	blk_queue_max_discard_sectors(queue, limits->max_hw_discard_sectors);
	blk_queue_max_write_zeroes_sectors(queue, limits->max_write_zeroes_sectors);
	queue->limits.discard_granularity = limits->discard_granularity;
	return gendisk;
}
#endif

/* A non-rotational disk with I/O statistics, or an ERR_PTR(). */
static inline struct gendisk *pcm_alloc_gendisk(struct queue_limits *limits)
{
#ifdef BLK_FEAT_IO_STAT
	limits->features |= BLK_FEAT_IO_STAT;
	return pcm_alloc_with_limits(limits);
#else
	struct gendisk *gendisk = pcm_alloc_with_limits(limits);

	if (!IS_ERR(gendisk)) {
		blk_queue_flag_set(QUEUE_FLAG_NONROT, gendisk->queue);
		blk_queue_flag_set(QUEUE_FLAG_IO_STAT, gendisk->queue);
	}
	return gendisk;
#endif
}

static inline void pcm_hrtimer_setup(struct hrtimer *timer,
				     enum hrtimer_restart (*function)(struct hrtimer *timer),
				     enum hrtimer_mode mode)
{
#ifdef PCM_HAVE_HRTIMER_SETUP
	hrtimer_setup(timer, function, CLOCK_MONOTONIC, mode);
#else
	hrtimer_init(timer, CLOCK_MONOTONIC, mode);
	timer->function = function;
#endif
}

/* Returns whether it worked. As an int the kernel's result is 0 for that, and as a bool true. */
static inline bool pcm_badblocks_set(struct badblocks *table, sector_t first, int sectors)
{
	bool says_true = __same_type(badblocks_set(table, first, sectors, 1), bool);

	return !!badblocks_set(table, first, sectors, 1) == says_true;
}

#endif
