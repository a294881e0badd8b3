/* SPDX-License-Identifier: GPL-2.0 */
/* A whole disk as a stream: its settings, its counters, then each layer from the bottom up. */
#ifndef PCM_DISK_SNAPSHOT_H
#define PCM_DISK_SNAPSHOT_H

#include "core/common/stream.h"
#include "core/disk/device.h"

#define PCM_SNAPSHOT_VERSION 2

/**
 * pcm_snapshot_save() - save one instant of a disk
 * @dev: The disk.
 * @stream: With ``loading``, ``transfer`` and ``err`` set.
 *
 * Context: Holds every lane, so ``transfer`` must not wait for anything.
 * Return: 0, or the stream's error.
 */
int pcm_snapshot_save(struct pcm_device *dev, struct pcm_stream *stream);

/**
 * pcm_snapshot_load_config() - read the start of a snapshot
 * @config: Takes the settings of the disk to create for the rest.
 * @stream: With ``loading``, ``transfer`` and ``err`` set.
 *
 * Return: 0, or the stream's error.
 */
int pcm_snapshot_load_config(struct pcm_config *config, struct pcm_stream *stream);

/**
 * pcm_snapshot_load() - read the rest of a snapshot
 * @dev: A new disk, which nobody else may know of yet.
 * @stream: As pcm_snapshot_load_config() left it.
 *
 * Return: 0, or the stream's error. The disk is then good only for destroying.
 */
int pcm_snapshot_load(struct pcm_device *dev, struct pcm_stream *stream);

#endif
