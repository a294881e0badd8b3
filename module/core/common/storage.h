/* SPDX-License-Identifier: GPL-2.0 */
/* What a design stores besides its data, flags and scheme metadata, so that it can be priced. */
#ifndef PCM_COMMON_STORAGE_H
#define PCM_COMMON_STORAGE_H

#include "core/common/env.h"

/* Every design's page numbers are priced alike. */
#define PCM_PAGE_NUMBER_BITS 32

/**
 * struct pcm_stored_bits - the bits that a design keeps in one place
 * @per_page: For each physical page, from the start.
 * @fixed: For the whole chip, whatever its size.
 * @in_use: What this chip's wear has called for so far, beyond those. A larger chip is taken to
 *	need more in proportion.
 */
struct pcm_stored_bits {
	u64 per_page;
	u64 fixed;
	u64 in_use;
};

/**
 * struct pcm_storage - what a design stores, by place
 * @pcm: In cells of the chip that neither ``overhead_bits`` nor ``pages_total`` counts.
 * @controller: In the controller's RAM.
 * @backing: On another device, such as the disk that RePRAM spills parity to.
 *
 * The storage op of each layer adds its own, as hardware would hold it: the emulator's padding
 * and statistics do not count.
 */
struct pcm_storage {
	struct pcm_stored_bits pcm;
	struct pcm_stored_bits controller;
	struct pcm_stored_bits backing;
};

/*
 * For creation: this chip's part of a buffer or cache of a fixed size. That is all of @amount,
 * unless the chip is a sample that stands for a larger one.
 */
static inline u64 pcm_share_of_fixed(struct pcm_env *env, u64 amount)
{
	const struct pcm_config *config = &env->config;

	env->has_fixed_parts = true;
	return config->stands_for ? mul_u64_u64_div_u64(amount, config->size, config->stands_for) :
				    amount;
}

#endif
