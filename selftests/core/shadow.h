/* SPDX-License-Identifier: GPL-2.0 */
/* Random I/O on a run of sectors, checked against a copy of what they must hold. */
#ifndef PCM_SHADOW_H
#define PCM_SHADOW_H

#include "support.h"

#define SECTOR 512

struct shadow {
	struct pcm_device *dev;
	u32 first, sectors;
	char *copy;
	u64 random;
	u32 longest; /* request, in sectors; may be lowered */
	u64 steps, refusals;
};

/* The sectors must be unwritten, and nobody else may write to them. */
void shadow_init(struct shadow *shadow, struct pcm_device *dev, u32 first, u32 sectors, u64 seed);
void shadow_exit(struct shadow *shadow);

/* One write, discard, zeroing or read. Each of these aborts if the data promise is broken. */
void shadow_step(struct shadow *shadow);
void shadow_verify(struct shadow *shadow);

/* Takes a new disk to well past its first refused write, with injections and self-checks. */
void shadow_wear_out(struct pcm_device *dev, u64 seed);

#endif
