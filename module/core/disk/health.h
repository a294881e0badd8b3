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

/**
 * pcm_device_pages() - describe physical pages
 * @dev: The disk.
 * @first: The first page.
 * @count: Of pages, all of which must exist.
 * @with_flips: Whether to add up their flips, which is slower.
 * @pages: Takes the records.
 *
 * Context: Takes every lane, for a few records at a time.
 */
void pcm_device_pages(struct pcm_device *dev, u32 first, u32 count, bool with_flips,
		      struct pcm_page_health *pages);

/**
 * pcm_device_cells() - describe a page's cells
 * @dev: The disk.
 * @page: A physical page.
 * @first: The first cell.
 * @count: Of cells, all of which must exist.
 * @cells: Takes the records.
 *
 * Context: Takes every lane, for a few records at a time.
 */
void pcm_device_cells(struct pcm_device *dev, u32 page, u32 first, u32 count,
		      struct pcm_cell_health *cells);

#endif
