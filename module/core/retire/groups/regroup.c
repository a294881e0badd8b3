// SPDX-License-Identifier: GPL-2.0
#include "core/retire/groups/match.h"
#include "core/retire/groups/place.h"
#include "core/retire/groups/regroup.h"

void pcm_grouping_displace(struct pcm_grouping *grouping, struct pcm_io *io, u32 slot,
			   const u64 *data)
{
	struct pcm_displaced *entry = pcm_table_get(&grouping->displaced, io, slot);

	pcm_slot_hold(grouping->policy, io, slot, data);
	if (entry->listed)
		return;
	*entry = (struct pcm_displaced){ grouping->first_displaced, true };
	grouping->first_displaced = slot;
}

/* Whether the slot's data is in controller RAM, or on a page that it has only borrowed. */
static bool is_waiting(const struct pcm_policy *policy, u32 slot)
{
	u32 page = pcm_slot_page(policy, slot);

	if (page == PCM_NONE)
		return pcm_slot_has_data(policy, slot);
	return page != slot && !pcm_page_is_grouped(policy, page);
}

static void recall_evicted(struct pcm_grouping *grouping, struct pcm_io *io,
			   struct pcm_page_group *group, u32 busy)
{
	for (u32 i = 0; i < group->shape.size && !group->broken; i++) {
		struct pcm_member *member = pcm_member(&grouping->groups, group->pages[i]);
		u32 holder = pcm_page_group_holder(group, group->pages[i]), slot = member->evicted;

		member->evicted = PCM_NONE;
		if (slot != PCM_NONE && slot != busy && is_waiting(grouping->policy, slot) &&
		    pcm_page_tenant(grouping->policy, holder) == PCM_NONE)
			pcm_grouping_move(grouping, io, slot, holder);
	}
}

void pcm_grouping_form(struct pcm_grouping *grouping, struct pcm_io *io,
		       const struct pcm_group_shape *shape, const u32 *pages, u32 busy)
{
	struct pcm_page_group *group = pcm_page_group_create(&grouping->groups, io, shape, pages);

	for (u32 i = 0; i < shape->size; i++) {
		pcm_candidate_remove(grouping, pages[i]);
		pcm_page_set_state(grouping->policy, io, pages[i], PCM_PAGE_GROUPED);
		if (i < pcm_group_shape_slots(shape))
			pcm_set_add(grouping, io, &grouping->vacancies, pages[i]);
	}
	pcm_count(io, PCM_GROUPS_FORMED, 1);
	recall_evicted(grouping, io, group, busy);
}

static bool find_group(struct pcm_grouping *grouping, struct pcm_io *io, u32 page, u32 busy)
{
	u32 pages[PCM_MAX_GROUP] = { page };
	const struct pcm_group_shape *shape;

	if (pcm_page_state(grouping->policy, page) != PCM_PAGE_CANDIDATE)
		return false;
	shape = pcm_match(grouping, io, pages);
	if (shape)
		pcm_grouping_form(grouping, io, shape, pages, busy);
	return shape;
}

static void enlist(struct pcm_grouping *grouping, struct pcm_io *io, u32 page)
{
	u32 tier = pcm_tier_of(grouping, page);

	if (tier == grouping->tier_count) {
		pcm_page_retire(grouping->policy, io, page);
		return;
	}
	pcm_page_set_state(grouping->policy, io, page, PCM_PAGE_CANDIDATE);
	pcm_set_add(grouping, io, &grouping->candidates[tier], page);
}

/* Gives parity that has come free to the candidates that were turned away. */
static void resume_matching(struct pcm_grouping *grouping, struct pcm_io *io, u32 busy)
{
	u32 index = 0;

	if (!grouping->stalled || !pcm_parity_fits(grouping, grouping->tiers[0].parities))
		return;
	grouping->stalled = false;
	while (!grouping->stalled &&
	       index < pcm_candidate_count(grouping, grouping->tier_count - 1)) {
		/* A new group reorders the list. */
		if (find_group(grouping, io, pcm_candidate_at(grouping, index++), busy))
			index = 0;
		cond_resched();
	}
}

static void evict(struct pcm_grouping *grouping, struct pcm_io *io, u32 page)
{
	struct pcm_member *member = pcm_member(&grouping->groups, page);
	u32 slot = pcm_page_tenant(grouping->policy, page);
	u64 *data = pcm_scratch(io, grouping->buffer);

	if (member->position != PCM_NONE)
		pcm_set_remove(grouping, &grouping->vacancies, page);
	if (slot == PCM_NONE)
		return;
	pcm_page_group_read(&grouping->groups, page, data);
	pcm_page_group_forget(&grouping->groups, page, data);
	pcm_slot_unplace(grouping->policy, slot);
	pcm_grouping_displace(grouping, io, slot, data);
	member->evicted = slot;
}

void pcm_grouping_disband(struct pcm_grouping *grouping, struct pcm_io *io,
			  struct pcm_page_group *group, u32 busy)
{
	u32 pages[PCM_MAX_GROUP], size = group->shape.size;

	memcpy(pages, group->pages, sizeof(pages));
	for (u32 i = 0; i < size; i++) {
		evict(grouping, io, pages[i]);
		pcm_lookup_flush(&grouping->lookup, pages[i], !group->shape.parities);
	}
	pcm_page_group_destroy(&grouping->groups, group);
	pcm_count(io, PCM_REGROUPINGS, 1);

	for (u32 i = 0; i < size; i++)
		enlist(grouping, io, pages[i]);
	for (u32 i = 0; i < size; i++)
		find_group(grouping, io, pages[i], busy);
	resume_matching(grouping, io, busy);
}

static void settle_page(struct pcm_grouping *grouping, struct pcm_io *io, u32 busy)
{
	u32 page = grouping->pending;

	WRITE_ONCE(grouping->pending, pcm_member(&grouping->groups, page)->next_pending);
	if (pcm_page_is_grouped(grouping->policy, page)) {
		pcm_grouping_disband(grouping, io, pcm_page_group_of(&grouping->groups, page),
				     busy);
	} else {
		enlist(grouping, io, page);
		find_group(grouping, io, page, busy);
	}
}

static void settle_slot(struct pcm_grouping *grouping, struct pcm_io *io, u32 busy)
{
	u32 slot = grouping->first_displaced;
	struct pcm_displaced *entry = pcm_table_peek(&grouping->displaced, slot);
	const struct pcm_write write = pcm_whole_write(pcm_slot_rescued(grouping->policy, slot));

	if (write.data && slot != busy) {
		/* After a failure the slot stays on top, for another try. */
		if (pcm_grouping_try_write(grouping, io, slot, &write) == -EAGAIN &&
		    !pcm_io_admit(io))
			return;
		pcm_slot_announce_rescue(grouping->policy, slot);
	}
	grouping->first_displaced = entry->next;
	entry->listed = false;
}

void pcm_grouping_settle(struct pcm_grouping *grouping, struct pcm_io *io, u32 busy)
{
	for (;;) {
		if (grouping->pending != PCM_NONE)
			settle_page(grouping, io, busy);
		else if (grouping->first_displaced != PCM_NONE)
			settle_slot(grouping, io, busy);
		else
			return;
		cond_resched();
	}
}
