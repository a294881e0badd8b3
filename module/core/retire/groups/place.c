// SPDX-License-Identifier: GPL-2.0
#include "core/retire/groups/match.h"
#include "core/retire/groups/place.h"

/* Pushes may race with each other, but never with a pop. */
void pcm_grouping_push(struct pcm_grouping *grouping, u32 page)
{
	pcm_member(&grouping->groups, page)->next_pending = xchg(&grouping->pending, page);
}

void pcm_grouping_enrol(struct pcm_grouping *grouping, struct pcm_io *io, u32 page, u32 evicted)
{
	pcm_member_add(&grouping->groups, io, page)->evicted = evicted;
	pcm_lookup_mark_faulty(&grouping->lookup, page);
	pcm_page_set_state(grouping->policy, io, page, PCM_PAGE_CANDIDATE);
	pcm_grouping_push(grouping, page);
}

void pcm_grouping_break(struct pcm_grouping *grouping, u32 page)
{
	pcm_page_group_of(&grouping->groups, page)->broken = true;
	pcm_grouping_push(grouping, page);
}

/* Writes a page that the caller owns and no parity covers. If that fails, it is pending. */
static bool store(struct pcm_grouping *grouping, struct pcm_io *io, u32 slot, u32 page,
		  const struct pcm_write *write)
{
	if (!pcm_page_is_grouped(grouping->policy, page)) {
		if (likely(!pcm_page_write(grouping->policy->encoder, io, page, write)))
			return true;
	} else if (pcm_page_group_store(&grouping->groups, io, page, write->data)) {
		return true;
	}

	if (pcm_slot_page(grouping->policy, slot) == page)
		pcm_slot_unplace(grouping->policy, slot);
	if (pcm_page_is_grouped(grouping->policy, page)) {
		pcm_member(&grouping->groups, page)->evicted = slot;
		pcm_grouping_break(grouping, page);
	} else {
		pcm_grouping_enrol(grouping, io, page, slot);
	}
	return false;
}

static bool rewrite_grouped(struct pcm_grouping *grouping, struct pcm_io *io, u32 slot, u32 page,
			    const struct pcm_write *write)
{
	struct pcm_page_group *group = pcm_page_group_of(&grouping->groups, page);
	u64 *old = pcm_scratch(io, grouping->buffer);
	bool stored;

	mutex_lock(&group->lock);
	if (group->shape.parities && !group->broken) {
		pcm_page_group_read(&grouping->groups, page, old);
		pcm_page_group_forget(&grouping->groups, page, old);
	}
	stored = !group->broken && store(grouping, io, slot, page, write);
	mutex_unlock(&group->lock);
	return stored;
}

/* The slot's home, else a vacancy, so that the reserve is kept for data that has to wait. */
static int find_place(struct pcm_grouping *grouping, struct pcm_io *io, u32 slot, u32 *page)
{
	struct pcm_page_set *vacancies = &grouping->vacancies;
	struct pcm_pool *pool = &grouping->policy->pool;

	if (pcm_pool_claim(pool, slot)) {
		*page = slot;
	} else if (!io->exclusive && pcm_grouping_may_have_room(grouping)) {
		return -EAGAIN;
	} else if (vacancies->count) {
		*page = pcm_set_at(vacancies,
				   pool->levelled ? slot % vacancies->count : vacancies->count - 1);
		pcm_set_remove(grouping, vacancies, *page);
	} else {
		*page = pcm_pool_take(pool, slot);
	}
	return *page == PCM_NONE ? -ENOSPC : 0;
}

int pcm_grouping_try_write(struct pcm_grouping *grouping, struct pcm_io *io, u32 slot,
			   const struct pcm_write *write)
{
	const struct pcm_write whole = pcm_whole_write(write->data);
	u32 page = pcm_slot_page(grouping->policy, slot);
	int ret;

	if (page != PCM_NONE) {
		if (pcm_page_is_grouped(grouping->policy, page))
			return rewrite_grouped(grouping, io, slot, page, write) ? 0 : -EAGAIN;
		return store(grouping, io, slot, page, write) ? 0 : -EAGAIN;
	}
	ret = find_place(grouping, io, slot, &page);
	if (ret)
		return ret;
	if (!store(grouping, io, slot, page, &whole))
		return -EAGAIN;
	pcm_slot_place(grouping->policy, io, slot, page);
	return 0;
}

void pcm_grouping_vacate(struct pcm_grouping *grouping, struct pcm_io *io, u32 slot,
			 const u64 *data)
{
	u32 page = pcm_slot_page(grouping->policy, slot);

	if (!pcm_page_is_grouped(grouping->policy, page)) {
		pcm_sparing_release(grouping->policy, io, slot);
		return;
	}
	pcm_page_group_forget(&grouping->groups, page, data);
	pcm_slot_unplace(grouping->policy, slot);
	pcm_set_add(grouping, io, &grouping->vacancies, page);
}

bool pcm_grouping_move(struct pcm_grouping *grouping, struct pcm_io *io, u32 slot, u32 page)
{
	struct pcm_policy *policy = grouping->policy;
	u64 *data = pcm_scratch(io, grouping->buffer);
	const struct pcm_write write = pcm_whole_write(data);

	pcm_slot_read(policy, io, slot, data);
	if (pcm_page_is_grouped(policy, page))
		pcm_set_remove(grouping, &grouping->vacancies, page);
	if (!store(grouping, io, slot, page, &write))
		return false;
	if (pcm_slot_page(policy, slot) != PCM_NONE)
		pcm_grouping_vacate(grouping, io, slot, data);
	pcm_slot_place(policy, io, slot, page);
	return true;
}
