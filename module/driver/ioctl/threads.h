/* SPDX-License-Identifier: GPL-2.0 */
/* The threads on which the core ages a disk. */
#ifndef PCM_IOCTL_THREADS_H
#define PCM_IOCTL_THREADS_H

#include "core/disk/device.h"

int pcm_threads_init(void);
void pcm_threads_exit(void);

/* For struct pcm_age. */
void pcm_run_threads(pcm_thread_fn *work, void *context, u32 threads);

#endif
