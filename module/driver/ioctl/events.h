/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PCM_EVENTS_H
#define PCM_EVENTS_H

#include "driver/disk.h"

/* The core's event sink. @context is the struct pcm_disk. */
void pcm_events_notify(void *context, const struct pcm_event *event);

/* For a disk that can raise no more events. Its readers drain their queues and get EOF. */
void pcm_events_hang_up(struct pcm_disk *disk);

/* Has a new disk report its corrected errors, whenever a reader or the tracepoint wants them. */
void pcm_events_listen(struct pcm_disk *disk);

#endif
