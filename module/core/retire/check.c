// SPDX-License-Identifier: GPL-2.0
/* Proves the invariants in retire.h. */
#include "core/retire/retire.h"

static int check_slots(const struct pcm_policy *policy, struct pcm_text *err)
{
	const struct pcm_slot *entry;
	long rescued = 0;
	u32 slot;

	pcm_table_for_each(&policy->slots, slot, entry) {
		u32 page = pcm_slot_page(policy, slot);

		if (pcm_killed())
			return -EINTR;
		rescued += !!entry->rescued;
		if (page == PCM_NONE)
			continue;
		if (entry->rescued)
			return pcm_refuse(err, "slot %u is both placed and rescued", slot);
		if (page >= policy->pool.pages || pcm_page_tenant(policy, page) != slot)
			return pcm_refuse(err, "slot %u is not the tenant of page %u", slot, page);
	}
	if (rescued != atomic_long_read(&policy->rescued))
		return pcm_refuse(err, "the count of rescued slots should be %ld", rescued);
	return 0;
}

static int check_page(const struct pcm_policy *policy, u32 page, struct pcm_text *err)
{
	enum pcm_page_state state = pcm_page_state(policy, page);
	u32 slot = pcm_page_tenant(policy, page);

	if (pcm_pool_has(&policy->pool, page) != (state == PCM_PAGE_NORMAL && slot == PCM_NONE))
		return pcm_refuse(err, "the pool is wrong about page %u", page);
	if (slot == PCM_NONE)
		return 0;
	if (state == PCM_PAGE_RETIRED)
		return pcm_refuse(err, "retired page %u holds slot %u", page, slot);
	if (!pcm_medium_peek(policy->encoder->scheme->medium, page))
		return pcm_refuse(err, "page %u holds slot %u, but was never written", page, slot);
	if (slot >= policy->slots.entries || pcm_slot_page(policy, slot) != page)
		return pcm_refuse(err, "page %u is not the place of slot %u", page, slot);
	return 0;
}

static int check_pages(const struct pcm_policy *policy, struct pcm_text *err)
{
	u64 in_state[PCM_NR_PAGE_STATES] = {}, free = 0;

	for (u32 page = 0; page < policy->pool.pages; page++) {
		if (check_page(policy, page, err))
			return -EINVAL;
		in_state[pcm_page_state(policy, page)]++;
		free += pcm_pool_has(&policy->pool, page);
		if (pcm_killed())
			return -EINTR;
	}
	for (u32 state = 0; state < PCM_NR_PAGE_STATES; state++)
		if (in_state[state] != pcm_pages_in_state(policy, state))
			return pcm_refuse(err, "the count of pages in state %u should be %llu",
					  state, in_state[state]);
	if (free != pcm_pool_free(&policy->pool))
		return pcm_refuse(err, "the count of free pages should be %llu", free);
	return 0;
}

int pcm_policy_check(struct pcm_policy *policy, struct pcm_io *io, struct pcm_text *err)
{
	int ret = check_slots(policy, err) ?: check_pages(policy, err);

	return ret || !policy->ops->check ? ret : policy->ops->check(policy, io, err);
}
