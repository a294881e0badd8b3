/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PCM_UEVENT_H
#define PCM_UEVENT_H

#include <linux/blkdev.h>
#include <linux/ratelimit.h>
#include <linux/workqueue.h>

#include "uapi/pcmemu_types.h"

/* A disk's changes of state, on their way to udev and the kernel log. */
struct pcm_uevents {
	struct work_struct work;
	struct ratelimit_state log_limit;

	spinlock_t lock; /* guards the rest */
	struct gendisk *gendisk; /* set once, when userspace can see the disk */
	enum pcm_state latest;
	u64 unsent; /* changes, of which the last was to @latest */
};

void pcm_uevents_init(struct pcm_uevents *uevents);
/* Safe in the I/O path: it neither sleeps nor allocates. */
void pcm_uevents_queue(struct pcm_uevents *uevents, enum pcm_state state);

/* Call it once @gendisk is added. Earlier changes wait for it. */
void pcm_uevents_start(struct pcm_uevents *uevents, struct gendisk *gendisk);
/* Call it when the state can change no more, and before the gendisk is deleted. */
void pcm_uevents_flush(struct pcm_uevents *uevents);

#endif
