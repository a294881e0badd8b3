/* SPDX-License-Identifier: GPL-2.0 */
/* The standard badblocks file, for a disk whose policy leaves failed pages to the host. */
#ifndef PCM_BADBLOCKS_H
#define PCM_BADBLOCKS_H

#include "driver/disk.h"

/* Before the gendisk is added. Lists the pages that a snapshot has brought. */
int pcm_badblocks_init(struct pcm_disk *disk);
/* After it is deleted. */
void pcm_badblocks_exit(struct pcm_disk *disk);

/* For any page that is retired. */
void pcm_badblocks_add(struct pcm_disk *disk, u32 page);

/* The bad pages that the file does not show, or -ENOMEM. */
long pcm_badblocks_unlisted(struct pcm_disk *disk);

#endif
