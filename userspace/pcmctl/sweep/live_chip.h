/* SPDX-License-Identifier: GPL-2.0 */
/* A disk in the kernel, as a chip that the timeline can age. Errors exit. */
#ifndef PCM_PCMCTL_SWEEP_LIVE_CHIP_H
#define PCM_PCMCTL_SWEEP_LIVE_CHIP_H

#include "lib/pcmemu.h"
#include "sim/timeline/chip.h"

struct live_chip {
	struct chip chip;
	unsigned int disk;
	int events;
	struct pcmemu_error err; /* of the jump that failed */
};

/* @config is the disk's own. */
void live_chip_open(struct live_chip *live, unsigned int disk, const struct pcm_config *config);
void live_chip_close(struct live_chip *live);

#endif
