/* SPDX-License-Identifier: GPL-2.0 */
/* Where a disk is worn, read alike whether it lives in the kernel or in this process. */
#ifndef PCMCTL_WEAR_MAP_H
#define PCMCTL_WEAR_MAP_H

#include "core/disk/device.h"
#include "lib/pcmemu.h"

struct wear_source {
	struct pcm_device *dev; /* or NULL, for the kernel's @disk */
	unsigned int disk;
};

struct page_wear {
	u64 writes;
	u32 faults;
	u32 state; /* enum pcm_page_state */
};

/* Starts as zeros, and may be read into again. */
struct wear_map {
	struct page_wear *page;
	u32 pages;
	u32 hottest; /* the first page with the most writes */
};

/* A run of pages, which a picture shows as one square. */
struct wear_square {
	u64 most_writes;
	u32 retired, grouped;
};

struct cell_map {
	u32 count; /* data cells */
	bool known; /* false if count=weak has left some uncounted */
	u64 flips[PCM_PAGE_BITS];
	bool stuck[PCM_PAGE_BITS];
};

/* Both return the library's result. */
int wear_map_read(struct wear_map *map, const struct wear_source *source, struct pcmemu_error *err);
int cell_map_read(struct cell_map *cells, const struct wear_source *source, u32 page,
		  struct pcmemu_error *err);

struct wear_square wear_map_square(const struct wear_map *map, u32 first, u32 count);
void wear_map_free(struct wear_map *map);

#endif
