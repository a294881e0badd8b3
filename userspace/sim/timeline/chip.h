/* SPDX-License-Identifier: GPL-2.0 */
/* What the timeline wears out: a disk in this process, or one in the kernel. */
#ifndef PCM_SIM_CHIP_H
#define PCM_SIM_CHIP_H

#include "core/disk/device.h"
#include "core/retire/ageing.h"
#include "sim/lab/lab.h"

struct chip {
	/* An empty disk with the chip's settings. Its leveller is run ahead, with no data. */
	struct pcm_device *model;
	/* As pcm_device_jump(). Returns 0 or an errno. */
	int (*jump)(struct chip *chip, u32 page, const struct pcm_page_use *use,
		    struct pcm_jump *jump);
	/* The pages of data that it can hold. */
	u64 (*capacity)(struct chip *chip);

	/* For a chip that is not @model itself: each physical page as it is at the start. */
	const struct pcm_page_health *health;
	/* The pages whose state has changed, which the timeline takes away. */
	u32 *changed, changes;
	/* For a local chip whose policy hears corrected errors; the timeline opens it. */
	struct lab *lab;
};

void chip_note_event(struct chip *chip, const struct pcm_event *event);

/* The chip that is its own model. It stays locked for as long as it lasts. */
struct local_chip {
	struct chip chip;
	struct pcm_io *io;
	struct pcm_ageing ageing;
};

static inline struct local_chip *local_chip_of(struct chip *chip)
{
	return container_of(chip, struct local_chip, chip);
}

/* Returns 0, or -EINVAL or -ENOMEM with the reason in @err. */
int local_chip_init(struct local_chip *local, const struct pcm_config *config,
		    struct pcm_text *err);
void local_chip_exit(struct local_chip *local);
/* Hands a page to the policy, without wearing it first. */
void local_chip_give_up(struct chip *chip, u32 page);

#endif
