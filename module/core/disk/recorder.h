/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Records what the host writes to each logical page, above the leveller and the scheme, so that
 * the recording holds for any chip. It changes no cell and no counter.
 *
 * Locking: a page's record belongs to the page's lane. Once the recording has stopped, its owner
 * may read it from one thread at a time.
 */
#ifndef PCM_RECORDER_H
#define PCM_RECORDER_H

#include "core/disk/device.h"

/* Returns -EBUSY if the disk is being recorded already, or -ENOMEM. */
int pcm_recorder_start(struct pcm_device *dev, struct pcm_recorder **started, struct pcm_text *err);
/* May be called again. Returns -ENOMEM if the recording is incomplete, for lack of room. */
int pcm_recorder_stop(struct pcm_recorder *recorder);
/* Stops it first. The disk must still exist. */
void pcm_recorder_free(struct pcm_recorder *recorder);

/*
 * Describes the first page, from @first on, that holds data or was written, and points *@planes
 * at its planes. Returns 0, -ENOENT if there is none, or -EINTR.
 */
int pcm_recorder_next(struct pcm_recorder *recorder, u32 first, struct pcm_recorded_page *record,
		      u64 *const **planes);

/* For the request path: each comes before the change that it records. */
void pcm_record_write(struct pcm_recorder *recorder, struct pcm_io *io, u32 page,
		      const struct pcm_write *write, bool is_discard);
void pcm_record_discard(struct pcm_recorder *recorder, struct pcm_io *io, u32 page);

#endif
