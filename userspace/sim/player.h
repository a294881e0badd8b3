/* SPDX-License-Identifier: GPL-2.0 */
/* Carries out a workload's requests on a disk in this process. */
#ifndef PCM_SIM_PLAYER_H
#define PCM_SIM_PLAYER_H

#include "core/disk/device.h"
#include "workload/workload.h"

struct player {
	struct pcm_device *dev;
	u64 random; /* for the data of writes that have none */
	bool (*interrupted)(void); /* may be NULL */
};

struct player player_for(struct pcm_device *dev);

/*
 * Gives random data to those of the first @pages that have none. It wears the cells, but is no
 * write of the host's. Returns 0, -EIO if the disk cannot hold it, or -ENOMEM.
 */
int player_fill(struct player *player, u32 pages);
int player_fill_page(struct player *player, u32 page);

/* Addresses wrap at the end of the disk. As on a disk, a request ends at its first error. */
int player_apply(struct player *player, const struct access *access);

/* The logical pages that hold data. */
u32 pages_with_data(const struct pcm_device *dev);

#endif
