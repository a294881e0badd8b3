/* SPDX-License-Identifier: GPL-2.0 */
/* Snapshot files: a disk's image, sealed. */
#ifndef PCM_PCMCTL_INPUT_SNAPSHOT_H
#define PCM_PCMCTL_INPUT_SNAPSHOT_H

#include "pcmctl/input/sealed.h"

extern const struct sealed_format snapshot_format;

/* For a disk in this process. Each exits on any error. */
struct pcm_device *snapshot_open(const char *path);
void snapshot_save(const char *path, struct pcm_device *dev);

#endif
