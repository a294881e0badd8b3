/* SPDX-License-Identifier: GPL-2.0 */
/* With latency=on, a bio completes when the modelled chip would be done with it. */
#ifndef PCM_DRIVER_LATENCY_H
#define PCM_DRIVER_LATENCY_H

#include "driver/disk.h"

/* The part of a bio's life that outlasts its service. */
struct pcm_completion {
	struct bio *bio;
	unsigned long accounted_since;
	bool accounted;
};

static inline void pcm_complete(const struct pcm_completion *completion)
{
	if (completion->accounted)
		bio_end_io_acct(completion->bio, completion->accounted_since);
	bio_endio(completion->bio);
}

/* Queues @busy_ns of work, which arrived at @arrival_ns, behind the disk's other work. */
void pcm_complete_later(struct pcm_disk *disk, const struct pcm_completion *completion,
			u64 arrival_ns, u64 busy_ns);

int pcm_latency_init(void);
void pcm_latency_exit(void);

#endif
