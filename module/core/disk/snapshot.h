/* SPDX-License-Identifier: GPL-2.0 */
/* A whole disk as a stream: its settings, its counters, then each layer from the bottom up. */
#ifndef PCM_DISK_SNAPSHOT_H
#define PCM_DISK_SNAPSHOT_H

#include "core/common/stream.h"
#include "core/disk/device.h"

#define PCM_SNAPSHOT_VERSION 1

/* Each returns 0 or the stream's error. The caller sets ->loading, ->transfer and ->err. */

/* Holds off all I/O meanwhile, so ->transfer must not wait for anything. */
int pcm_snapshot_save(struct pcm_device *dev, struct pcm_stream *stream);

/* Reads the start of a snapshot, from which to create the disk that takes the rest. */
int pcm_snapshot_load_config(struct pcm_config *config, struct pcm_stream *stream);
/* Nobody else may know of @dev yet. After an error it is good only for destroying. */
int pcm_snapshot_load(struct pcm_device *dev, struct pcm_stream *stream);

#endif
