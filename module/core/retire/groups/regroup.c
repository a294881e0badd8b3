// SPDX-License-Identifier: GPL-2.0
/* Forming and disbanding groups, and finding places for the data that this displaces. */
#include "core/retire/salvage.h"

void pcm_salvage_displace(struct pcm_salvage *salvage, struct pcm_io *io, u32 slot, const u64 *data)
{
	struct pcm_displaced *entry = pcm_table_get(&salvage->displaced, io, slot);

	pcm_slot_hold(salvage->policy, io, slot, data);
	if (entry->listed)
		return;
	*entry = (struct pcm_displaced){ salvage->first_displaced, true };
	salvage->first_displaced = slot;
}

/* Whether the slot's data is in controller RAM, or on a page that it has only borrowed. */
static bool is_waiting(const struct pcm_policy *policy, u32 slot)
{
	u32 page = pcm_slot_page(policy, slot);

	if (page == PCM_NONE)
		return pcm_slot_has_data(policy, slot);
	return page != slot && !pcm_page_is_grouped(policy, page);
}

static void recall_evicted(struct pcm_salvage *salvage, struct pcm_io *io, struct pcm_group *group,
			   u32 busy)
{
	for (u32 i = 0; i < group->shape.size && !group->broken; i++) {
		struct pcm_member *member = pcm_member(&salvage->groups, group->pages[i]);
		u32 holder = pcm_group_holder(group, group->pages[i]), slot = member->evicted;

		member->evicted = PCM_NONE;
		if (slot != PCM_NONE && slot != busy && is_waiting(salvage->policy, slot) &&
		    pcm_page_tenant(salvage->policy, holder) == PCM_NONE)
			pcm_salvage_move(salvage, io, slot, holder);
	}
}

void pcm_salvage_form(struct pcm_salvage *salvage, struct pcm_io *io, const struct pcm_shape *shape,
		      const u32 *pages, u32 busy)
{
	struct pcm_group *group = pcm_group_create(&salvage->groups, io, shape, pages);

	for (u32 i = 0; i < shape->size; i++) {
		pcm_candidate_remove(salvage, pages[i]);
		pcm_page_set_state(salvage->policy, io, pages[i], PCM_PAGE_GROUPED);
		if (i < pcm_shape_slots(shape))
			pcm_set_add(salvage, io, &salvage->vacancies, pages[i]);
	}
	pcm_count(io, PCM_GROUPS_FORMED, 1);
	recall_evicted(salvage, io, group, busy);
}

static bool find_group(struct pcm_salvage *salvage, struct pcm_io *io, u32 page, u32 busy)
{
	u32 pages[PCM_MAX_GROUP] = { page };
	const struct pcm_shape *shape;

	if (pcm_page_state(salvage->policy, page) != PCM_PAGE_CANDIDATE)
		return false;
	shape = pcm_match(salvage, io, pages);
	if (shape)
		pcm_salvage_form(salvage, io, shape, pages, busy);
	return shape;
}

static void enlist(struct pcm_salvage *salvage, struct pcm_io *io, u32 page)
{
	u32 tier = pcm_tier_of(salvage, page);

	if (tier == salvage->tier_count) {
		pcm_page_retire(salvage->policy, io, page);
		return;
	}
	pcm_page_set_state(salvage->policy, io, page, PCM_PAGE_CANDIDATE);
	pcm_set_add(salvage, io, &salvage->candidates[tier], page);
}

/* Gives parity that has come free to the candidates that were turned away. */
static void resume_matching(struct pcm_salvage *salvage, struct pcm_io *io, u32 busy)
{
	u32 index = 0;

	if (!salvage->stalled || !pcm_parity_fits(salvage, salvage->tiers[0].parities))
		return;
	salvage->stalled = false;
	while (!salvage->stalled && index < pcm_candidate_count(salvage, salvage->tier_count - 1)) {
		/* A new group reorders the list. */
		if (find_group(salvage, io, pcm_candidate_at(salvage, index++), busy))
			index = 0;
		cond_resched();
	}
}

static void evict(struct pcm_salvage *salvage, struct pcm_io *io, u32 page)
{
	struct pcm_member *member = pcm_member(&salvage->groups, page);
	u32 slot = pcm_page_tenant(salvage->policy, page);
	u64 *data = pcm_scratch(io, salvage->buffer);

	if (member->position != PCM_NONE)
		pcm_set_remove(salvage, &salvage->vacancies, page);
	if (slot == PCM_NONE)
		return;
	pcm_group_read(&salvage->groups, page, data);
	pcm_group_forget(&salvage->groups, page, data);
	pcm_slot_unplace(salvage->policy, slot);
	pcm_salvage_displace(salvage, io, slot, data);
	member->evicted = slot;
}

void pcm_salvage_disband(struct pcm_salvage *salvage, struct pcm_io *io, struct pcm_group *group,
			 u32 busy)
{
	u32 pages[PCM_MAX_GROUP], size = group->shape.size;

	memcpy(pages, group->pages, sizeof(pages));
	for (u32 i = 0; i < size; i++) {
		evict(salvage, io, pages[i]);
		pcm_lookup_flush(&salvage->lookup, pages[i], !group->shape.parities);
	}
	pcm_group_destroy(&salvage->groups, group);
	pcm_count(io, PCM_REGROUPINGS, 1);

	for (u32 i = 0; i < size; i++)
		enlist(salvage, io, pages[i]);
	for (u32 i = 0; i < size; i++)
		find_group(salvage, io, pages[i], busy);
	resume_matching(salvage, io, busy);
}

static void settle_page(struct pcm_salvage *salvage, struct pcm_io *io, u32 busy)
{
	u32 page = salvage->pending;

	WRITE_ONCE(salvage->pending, pcm_member(&salvage->groups, page)->next_pending);
	if (pcm_page_is_grouped(salvage->policy, page)) {
		pcm_salvage_disband(salvage, io, pcm_group_of(&salvage->groups, page), busy);
	} else {
		enlist(salvage, io, page);
		find_group(salvage, io, page, busy);
	}
}

static void settle_slot(struct pcm_salvage *salvage, struct pcm_io *io, u32 busy)
{
	u32 slot = salvage->first_displaced;
	struct pcm_displaced *entry = pcm_table_peek(&salvage->displaced, slot);
	const struct pcm_write write = pcm_whole_write(pcm_slot_rescued(salvage->policy, slot));

	if (write.data && slot != busy) {
		/* After a failure the slot stays on top, for another try. */
		if (pcm_salvage_try_write(salvage, io, slot, &write) == -EAGAIN &&
		    !pcm_io_admit(io))
			return;
		pcm_slot_announce_rescue(salvage->policy, slot);
	}
	salvage->first_displaced = entry->next;
	entry->listed = false;
}

void pcm_salvage_settle(struct pcm_salvage *salvage, struct pcm_io *io, u32 busy)
{
	for (;;) {
		if (salvage->pending != PCM_NONE)
			settle_page(salvage, io, busy);
		else if (salvage->first_displaced != PCM_NONE)
			settle_slot(salvage, io, busy);
		else
			return;
		cond_resched();
	}
}
