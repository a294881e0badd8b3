/* SPDX-License-Identifier: GPL-2.0 */
/* Snapshot files: a short header, then a disk's image in one checksummed zstd frame. */
#ifndef PCM_PCMCTL_SNAPSHOT_H
#define PCM_PCMCTL_SNAPSHOT_H

#include "sim/image.h"

/* Returns 0, or -EINVAL or -ENOMEM with the reason in @err. Free the image with free(). */
int snapshot_unpack(const void *file, size_t size, size_t most, struct image *image,
		    struct pcm_text *err);

/* Whether a file starts like a snapshot. */
bool is_snapshot(const char *path);

/* The rest exit if they fail. */

void snapshot_check_writable(const char *path);
/* Replaces @path, or the file that it links to, in one step once the whole file is on disk. */
void snapshot_write(const char *path, const struct image *image);
struct image snapshot_read(const char *path);

/* The saved disk, in this process. */
struct pcm_device *snapshot_open(const char *path);
void snapshot_save(const char *path, struct pcm_device *dev);

#endif
