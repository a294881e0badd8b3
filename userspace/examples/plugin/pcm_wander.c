// SPDX-License-Identifier: GPL-2.0
/* A whole page policy. Every operation that it leaves out has a default. */
#include "core/plugin.h"

static int wander_write(struct pcm_policy *policy, struct pcm_io *io, u32 slot,
			const struct pcm_write *write)
{
	const struct pcm_write whole = pcm_whole_write(write->data);
	u32 page = pcm_pool_take(&policy->pool, PCM_NONE);

	if (page != PCM_NONE) {
		if (pcm_slot_page(policy, slot) != PCM_NONE)
			pcm_sparing_release(policy, io, slot);
		pcm_slot_place(policy, io, slot, page);
		write = &whole;
	}
	return pcm_sparing_write(policy, io, slot, write, pcm_page_retire);
}

static const struct pcm_policy_ops wander = {
	.kind = { .name = "wander", .summary = "Sends every write to a free page" },
	.write = wander_write,
};

PCM_PLUGIN("A short page policy for pcmemu", .policy = &wander);
