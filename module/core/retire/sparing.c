// SPDX-License-Identifier: GPL-2.0
/* One page in normal service for each slot, replaced from the pool when it fails. */
#include "core/retire/retire.h"

void pcm_page_retire(struct pcm_policy *policy, struct pcm_io *io, u32 page)
{
	pcm_page_set_state(policy, io, page, PCM_PAGE_RETIRED);
}

int pcm_sparing_read(struct pcm_policy *policy, struct pcm_io *io, u32 slot, u64 *data)
{
	int ret = pcm_page_read(policy->encoder, io, pcm_slot_page(policy, slot), data);

	if (unlikely(ret) && policy->env->config.drift.guard && !policy->ops->loses_data)
		pcm_slot_set_lost(policy, slot, true);
	return ret;
}

int pcm_sparing_replace(struct pcm_policy *policy, struct pcm_io *io, u32 slot, const u64 *data,
			pcm_failed_page_fn *failed)
{
	const struct pcm_write whole = pcm_whole_write(data);
	u32 page = pcm_slot_page(policy, slot);

	if (page != PCM_NONE) {
		pcm_slot_unplace(policy, slot);
		failed(policy, io, page);
	}
	while ((page = pcm_pool_take(&policy->pool, slot)) != PCM_NONE) {
		if (!pcm_page_write(policy->encoder, io, page, &whole)) {
			pcm_slot_place(policy, io, slot, page);
			return 0;
		}
		failed(policy, io, page);
		/* One write may try every page on the disk. No page is half done here. */
		if (pcm_io_admit(io))
			return -ENOMEM;
		cond_resched();
	}
	return -ENOSPC;
}

int pcm_sparing_write(struct pcm_policy *policy, struct pcm_io *io, u32 slot,
		      const struct pcm_write *write, pcm_failed_page_fn *failed)
{
	u32 page = pcm_slot_page(policy, slot);

	if (likely(page != PCM_NONE && !pcm_page_write(policy->encoder, io, page, write)))
		return 0;
	return pcm_sparing_replace(policy, io, slot, write->data, failed);
}

void pcm_default_give_up(struct pcm_policy *policy, struct pcm_io *io, u32 page)
{
	if (policy->ops->give_up)
		policy->ops->give_up(policy, io, page);
	else
		pcm_page_retire(policy, io, page);
}

int pcm_default_write(struct pcm_policy *policy, struct pcm_io *io, u32 slot,
		      const struct pcm_write *write)
{
	return pcm_sparing_write(policy, io, slot, write, pcm_default_give_up);
}

int pcm_sparing_release(struct pcm_policy *policy, struct pcm_io *io, u32 slot)
{
	u32 page = pcm_slot_page(policy, slot);

	pcm_slot_unplace(policy, slot);
	pcm_pool_put(&policy->pool, page);
	return 0;
}
