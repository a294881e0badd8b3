/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A core device behind a gendisk.
 *
 * Four kinds of user can reach a disk, and none of them outlives @dev:
 *  - openers of the disk or a partition make pcm_disk_destroy() fail;
 *  - so do ioctls, between pcm_disk_get() and pcm_disk_put();
 *  - sysfs calls are drained by del_gendisk();
 *  - event readers own their queues, and are cut loose by pcm_events_hang_up().
 *
 * Lock order: the table of disks, then gendisk->open_mutex. The I/O path takes neither.
 */
#ifndef PCM_DISK_H
#define PCM_DISK_H

#include <linux/badblocks.h>
#include <linux/blkdev.h>

#include "core/disk/device.h"
#include "driver/uevent.h"

struct pcm_disk {
	struct pcm_device *dev;
	struct gendisk *gendisk;
	u32 number;
	u32 ioctls; /* in progress; under the table's lock */
	u32 told_unsure; /* the log has its warning */
	bool dying; /* under gendisk->open_mutex */
	struct list_head readers; /* see events.c */
	atomic_long_t events_dropped;
	struct pcm_uevents uevents;
	atomic64_t chip_free_at; /* see latency.c */
	struct badblocks badblocks; /* see badblocks.c */
	u32 badblocks_overflowed;
};

/* A disk that nobody can see yet, or an ERR_PTR(). */
struct pcm_disk *pcm_disk_alloc(const struct pcm_config *config, struct pcm_text *err);
void pcm_disk_free(struct pcm_disk *disk);
/* Makes it /dev/pcmN and returns N, or frees it and returns an error. */
int pcm_disk_publish(struct pcm_disk *disk, struct pcm_text *err);

/* Logs, once for each disk, that count=weak has had to estimate. */
void pcm_disk_warn_unsure(struct pcm_disk *disk);

/* Returns -ENXIO if there is no such disk, or -EBUSY. */
int pcm_disk_destroy(u32 number, struct pcm_text *err);
/* For unloading, when nothing can be using them. */
void pcm_disk_destroy_all(void);

/* Returns ERR_PTR(-ENXIO) if there is no such disk. */
struct pcm_disk *pcm_disk_get(u32 number, struct pcm_text *err);
void pcm_disk_put(struct pcm_disk *disk);

#endif
