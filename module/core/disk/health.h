/* SPDX-License-Identifier: GPL-2.0 */
/*
 * An observer's view of a disk's pages and cells. It changes nothing and takes no RAM.
 *
 * Locking: the disk is held for a few records at a time, so each record is consistent,
 * but on a busy disk two records may be of different moments.
 */
#ifndef PCM_DISK_HEALTH_H
#define PCM_DISK_HEALTH_H

#include "core/disk/device.h"

static inline u32 pcm_device_page_count(const struct pcm_device *dev)
{
	return dev->policy.pool.pages;
}

static inline u32 pcm_device_cells_per_page(const struct pcm_device *dev)
{
	return pcm_cell_number(&dev->medium, dev->medium.rows * PCM_ROW_BITS);
}

/* Each describes @count from number @first, all of which must exist. */
void pcm_device_pages(struct pcm_device *dev, u32 first, u32 count, bool with_flips,
		      struct pcm_page_health *pages);
void pcm_device_cells(struct pcm_device *dev, u32 page, u32 first, u32 count,
		      struct pcm_cell_health *cells);

#endif
