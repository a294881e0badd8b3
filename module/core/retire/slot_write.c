// SPDX-License-Identifier: GPL-2.0
/* Writing a slot through its policy, so that no failure loses data. */
#include "core/retire/retire.h"

/* Takes a free page and gives it the data, or returns PCM_NONE. */
static u32 copy_to_free_page(struct pcm_policy *policy, struct pcm_io *io, u32 slot,
			     const u64 *data)
{
	const struct pcm_write whole = pcm_whole_write(data);
	u32 page;

	while (!pcm_io_admit(io) && (page = pcm_pool_take(&policy->pool, slot)) != PCM_NONE) {
		if (!pcm_page_write(policy->encoder, io, page, &whole))
			return page;
		pcm_default_give_up(policy, io, page);
		cond_resched();
	}
	return PCM_NONE;
}

/* Retires the slot's page if ops->corrected has asked for that, and then its new one likewise. */
static int retire_condemned(struct pcm_policy *policy, struct pcm_io *io, u32 slot, const u64 *data)
{
	for (;;) {
		u32 page = io->condemned - 1, target;

		io->condemned = 0;
		if (page != pcm_slot_page(policy, slot) || !pcm_policy_may_retire_early(policy))
			return 0;
		if (!pcm_policy_can_spare(policy) && !policy->host_yields)
			return 0;
		target = copy_to_free_page(policy, io, slot, data);
		if (target == PCM_NONE && !policy->host_yields)
			return 0;
		/* Another lane may have reached the limit meanwhile. */
		if (!pcm_policy_claim_early(policy)) {
			if (target != PCM_NONE)
				pcm_pool_put(&policy->pool, target);
			return 0;
		}
		pcm_slot_unplace(policy, slot);
		pcm_page_set_state(policy, io, page, PCM_PAGE_RETIRED);
		if (target == PCM_NONE)
			return -ENOSPC;
		pcm_slot_place(policy, io, slot, target);
	}
}

static __always_inline int write_and_heed(struct pcm_policy *policy, struct pcm_io *io, u32 slot,
					  const struct pcm_write *write)
{
	int ret;

	io->condemned = 0;
	ret = policy->ops->write(policy, io, slot, write);
	return unlikely(io->condemned) && !ret ? retire_condemned(policy, io, slot, write->data) :
						 ret;
}

static __always_inline int end_write(struct pcm_policy *policy, struct pcm_io *io, u32 slot,
				     const u64 *data, bool had_data, int ret)
{
	if (likely(!ret))
		pcm_slot_set_lost(policy, slot, false);
	/* The old data is spoiled, so the new data, which holds the untouched sectors, stays. */
	if (unlikely(ret) && had_data && !pcm_slot_has_data(policy, slot))
		pcm_slot_hold(policy, io, slot, data);
	if (unlikely(ret) && ret != -EAGAIN)
		pcm_slot_announce_rescue(policy, slot);
	return ret;
}

int pcm_slot_write(struct pcm_policy *policy, struct pcm_io *io, u32 slot,
		   const struct pcm_write *write)
{
	bool had_data = pcm_slot_has_data(policy, slot);

	return end_write(policy, io, slot, write->data, had_data,
			 write_and_heed(policy, io, slot, write));
}

__hot int pcm_slot_write_buffer(struct pcm_policy *policy, struct pcm_io *io, u32 slot,
				const u64 *buffer, u64 *copy)
{
	u32 page = pcm_slot_page(policy, slot);
	int ret;

	if (page == PCM_NONE) {
		const struct pcm_write write = pcm_whole_write(memcpy(copy, buffer, PCM_PAGE_SIZE));

		return pcm_slot_write(policy, io, slot, &write);
	}
	io->condemned = 0;
	ret = pcm_patterns_write_buffer(policy->encoder->scheme, io, page, buffer, copy);
	if (unlikely(ret))
		ret = pcm_sparing_replace(policy, io, slot, copy, pcm_default_give_up);
	if (unlikely(io->condemned) && !ret)
		ret = retire_condemned(policy, io, slot, copy);
	return end_write(policy, io, slot, copy, true, ret);
}

void pcm_slot_keep(struct pcm_policy *policy, struct pcm_io *io, u32 slot, const u64 *data)
{
	const struct pcm_write write = pcm_whole_write(data);

	if (!write_and_heed(policy, io, slot, &write))
		return;
	if (pcm_slot_page(policy, slot) != PCM_NONE)
		policy->ops->release(policy, io, slot);
	pcm_slot_hold(policy, io, slot, data);
	pcm_slot_announce_rescue(policy, slot);
}

void pcm_page_disturb(struct pcm_policy *policy, struct pcm_io *io, u32 page,
		      pcm_disturb_fn *change, void *context)
{
	u64 *data = pcm_scratch(io, policy->buffer);
	u32 slot = pcm_page_tenant(policy, page);

	if (slot != PCM_NONE)
		pcm_slot_read(policy, io, slot, data);
	change(io, context);
	if (slot != PCM_NONE)
		pcm_slot_keep(policy, io, slot, data);
}

void pcm_policy_disturb(struct pcm_policy *policy, struct pcm_io *io, u32 page,
			pcm_disturb_fn *change, void *context)
{
	if (policy->ops->disturb)
		policy->ops->disturb(policy, io, page, change, context);
	else
		pcm_page_disturb(policy, io, page, change, context);
}
