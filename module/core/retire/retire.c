// SPDX-License-Identifier: GPL-2.0
/* The slots and the states of pages, whatever the policy. */
#include "core/retire/retire.h"

static void drop_rescued(struct pcm_policy *policy, struct pcm_slot *entry)
{
	if (!entry->rescued)
		return;
	pcm_free(policy->env, entry->rescued, PCM_PAGE_SIZE);
	entry->rescued = NULL;
	entry->unannounced = false;
	atomic_long_dec(&policy->rescued);
}

void pcm_policy_exit(struct pcm_policy *policy)
{
	struct pcm_slot *entry;
	u32 slot;

	if (policy->ops && policy->ops->exit)
		policy->ops->exit(policy);
	pcm_table_for_each(&policy->slots, slot, entry)
		drop_rescued(policy, entry);
	pcm_table_exit(&policy->slots, policy->env);
	pcm_table_exit(&policy->frames, policy->env);
}

void pcm_slot_place(struct pcm_policy *policy, struct pcm_io *io, u32 slot, u32 page)
{
	struct pcm_slot *entry = pcm_table_get(&policy->slots, io, slot);
	struct pcm_frame *frame = pcm_table_get(&policy->frames, io, page);

	WARN_ON_ONCE(entry->inverted_page || frame->inverted_tenant);
	entry->inverted_page = ~page;
	frame->inverted_tenant = ~slot;
	drop_rescued(policy, entry);
}

void pcm_slot_unplace(struct pcm_policy *policy, u32 slot)
{
	struct pcm_slot *entry = pcm_table_peek(&policy->slots, slot);
	struct pcm_frame *frame = pcm_table_peek(&policy->frames, ~entry->inverted_page);

	frame->inverted_tenant = 0;
	entry->inverted_page = 0;
}

void pcm_slot_rescue(struct pcm_policy *policy, struct pcm_io *io, u32 slot, const u64 *data)
{
	struct pcm_slot *entry = pcm_table_get(&policy->slots, io, slot);

	if (!entry->rescued) {
		entry->rescued = pcm_io_alloc(io, PCM_PAGE_SIZE);
		atomic_long_inc(&policy->rescued);
	}
	memmove(entry->rescued, data, PCM_PAGE_SIZE);
}

void pcm_slot_hold(struct pcm_policy *policy, struct pcm_io *io, u32 slot, const u64 *data)
{
	struct pcm_slot *entry = pcm_table_get(&policy->slots, io, slot);

	pcm_slot_rescue(policy, io, slot, data);
	entry->unannounced = true;
}

void pcm_slot_announce_rescue(struct pcm_policy *policy, u32 slot)
{
	struct pcm_slot *entry = pcm_table_peek(&policy->slots, slot);
	struct pcm_event event = pcm_event(PCM_EVENT_RESCUE);

	if (!entry || !entry->unannounced)
		return;
	entry->unannounced = false;
	event.slot = slot;
	pcm_notify(policy->env, &event);
}

void pcm_page_set_state(struct pcm_policy *policy, struct pcm_io *io, u32 page,
			enum pcm_page_state state)
{
	struct pcm_frame *frame = pcm_table_get(&policy->frames, io, page);
	struct pcm_event event = pcm_event(state == PCM_PAGE_RETIRED ? PCM_EVENT_RETIRE :
								       PCM_EVENT_PAGE);

	if (frame->state == state)
		return;
	atomic_long_dec(&policy->in_state[frame->state]);
	atomic_long_inc(&policy->in_state[state]);
	frame->state = state;
	WRITE_ONCE(policy->degraded, true);

	event.page = page;
	event.value = state;
	pcm_notify(policy->env, &event);
}

bool pcm_slot_has_data(const struct pcm_policy *policy, u32 slot)
{
	const struct pcm_slot *entry = pcm_table_peek(&policy->slots, slot);

	return entry && (entry->inverted_page || entry->rescued);
}

bool pcm_slot_is_plain(const struct pcm_policy *policy, u32 slot)
{
	u32 page = pcm_slot_page(policy, slot);

	if (!policy->ops->passes_through || page == PCM_NONE)
		return false;
	if (READ_ONCE(policy->degraded) && pcm_page_state(policy, page) != PCM_PAGE_NORMAL)
		return false;
	return pcm_page_is_plain(policy->encoder, page);
}

int pcm_slot_read(struct pcm_policy *policy, struct pcm_io *io, u32 slot, u64 *data)
{
	const struct pcm_slot *entry = pcm_table_peek(&policy->slots, slot);

	if (entry && entry->inverted_page)
		return policy->ops->read(policy, io, slot, data) ?: entry->lost ? -EIO : 0;
	if (entry && entry->rescued)
		memcpy(data, entry->rescued, PCM_PAGE_SIZE);
	else
		memset(data, 0, PCM_PAGE_SIZE);
	return entry && entry->lost ? -EIO : 0;
}

int pcm_slot_discard(struct pcm_policy *policy, struct pcm_io *io, u32 slot)
{
	struct pcm_slot *entry = pcm_table_peek(&policy->slots, slot);

	if (!entry)
		return 0;
	drop_rescued(policy, entry);
	return entry->inverted_page ? policy->ops->release(policy, io, slot) : 0;
}

bool pcm_policy_starved(const struct pcm_policy *policy, u32 wanted)
{
	if (pcm_pool_free(&policy->pool))
		return false;
	if (policy->ops->has_room && policy->ops->has_room(policy))
		return false;
	return atomic_long_read(&policy->rescued) || pcm_policy_capacity(policy) < wanted;
}
