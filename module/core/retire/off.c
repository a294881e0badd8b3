// SPDX-License-Identifier: GPL-2.0
/* No policy: a slot stays on its home page, and what the scheme cannot hide reaches the host. */
#include "core/retire/retire.h"

static int off_read(struct pcm_policy *policy, struct pcm_io *io, u32 slot, u64 *data)
{
	pcm_sparing_read(policy, io, slot, data);
	return 0;
}

static int off_write(struct pcm_policy *policy, struct pcm_io *io, u32 slot,
		     const struct pcm_write *write)
{
	const struct pcm_write whole = pcm_whole_write(write->data);
	u32 page = pcm_slot_page(policy, slot);

	if (page == PCM_NONE) {
		page = pcm_pool_take(&policy->pool, slot);
		/* A snapshot may have brought pages that are out of service. */
		if (page == PCM_NONE)
			return -ENOSPC;
		pcm_slot_place(policy, io, slot, page);
		write = &whole;
	}
	if (pcm_page_write(policy->encoder, io, page, write))
		pcm_count(io, PCM_CORRUPT_WRITES, 1);
	return 0;
}

static u64 off_loss_chance(const struct pcm_policy *policy, u64 failure)
{
	return 0;
}

const struct pcm_policy_ops pcm_policy_off = {
	.kind = {
		.name = "off",
		.summary = "Keeps using failed pages, so faults reach the host uncorrected",
		.guarantee = "None: data is silently corrupted",
		.multilevel = &pcm_policy_off.kind,
		.examples = PCM_WORDS("retire=off"),
	},
	.loses_data = true,
	.passes_through = true,
	.only_spares = true,
	.read = off_read,
	.write = off_write,
	.release = pcm_sparing_release,
	.loss_chance = off_loss_chance,
};
