/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Ageing a run of pages on several threads. Each page jumps, and gets its data back, apart from
 * the others. What that leaves for the policy is then done in the order of the pages, so the
 * result does not depend on the threads.
 *
 * Locking: the caller has the disk exclusive, and each thread borrows one lane's pcm_io.
 */
#ifndef PCM_DISK_AGE_BATCH_H
#define PCM_DISK_AGE_BATCH_H

#include "core/disk/device.h"
#include "core/retire/ageing.h"

/* Enough to keep the threads busy, and few enough that I/O does not wait long. */
#define PCM_AGE_BATCH 128

struct pcm_age_batch;

/* Returns NULL for lack of memory. @ageing and @request must outlive it. */
struct pcm_age_batch *pcm_age_batch_create(struct pcm_device *dev, struct pcm_ageing *ageing,
					   const struct pcm_age *request);
void pcm_age_batch_destroy(struct pcm_age_batch *batch);

/* Ages up to PCM_AGE_BATCH pages. Returns 0; or -ENOMEM or -EINTR, with some left as they were. */
int pcm_age_batch_run(struct pcm_age_batch *batch, u32 first, u32 count, u64 writes);

#endif
