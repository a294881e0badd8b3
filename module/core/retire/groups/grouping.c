// SPDX-License-Identifier: GPL-2.0
#include "core/base/random.h"
#include "core/retire/groups/costs.h"
#include "core/retire/groups/grouping.h"
#include "core/retire/groups/place.h"
#include "core/retire/groups/regroup.h"

/* Keeps the matcher's draws apart from those of the chip. */
#define MATCHER_SALT 0x6d61746368696e67ULL

int pcm_grouping_init(struct pcm_policy *policy, struct pcm_text *err)
{
	struct pcm_grouping *grouping = policy->state;
	struct pcm_env *env = policy->env;
	u32 pages = policy->pool.pages;

	if (env->config.cell != PCM_CELL_SLC)
		return pcm_refuse(err, "needs cell=slc, since grouped pages are used with no code");
	if (grouping->matcher == PCM_MATCH_IDEAL && !env->config.simulated)
		return pcm_refuse(err, "matcher=ideal cannot hold data; it is for the simulator");

	grouping->policy = policy;
	if (grouping->buffer_size)
		grouping->buffer_pages = pcm_share_of_fixed(env, grouping->buffer_size) /
					 PCM_PAGE_SIZE;
	grouping->pending = PCM_NONE;
	grouping->first_displaced = PCM_NONE;
	grouping->random = pcm_random_fork(env->config.seed, MATCHER_SALT);
	grouping->buffer = pcm_scratch_reserve(env, PCM_PAGE_SIZE);
	grouping->groups.ideal = grouping->matcher == PCM_MATCH_IDEAL;
	policy->holds_no_data = grouping->groups.ideal;

	if (pcm_group_table_init(&grouping->groups, policy) ||
	    pcm_lookup_init(&grouping->lookup, env, pages) ||
	    pcm_table_init(&grouping->vacancies.pages, env, pages, sizeof(u32)))
		return -ENOMEM;
	for (u32 i = 0; i < grouping->tier_count; i++)
		if (pcm_table_init(&grouping->candidates[i].pages, env, pages, sizeof(u32)))
			return -ENOMEM;
	return pcm_table_init(&grouping->displaced, env, policy->slots.entries,
			      sizeof(struct pcm_displaced));
}

void pcm_grouping_exit(struct pcm_policy *policy)
{
	struct pcm_grouping *grouping = policy->state;

	if (!grouping->policy)
		return;
	pcm_group_table_exit(&grouping->groups);
	pcm_table_exit(&grouping->vacancies.pages, policy->env);
	for (u32 i = 0; i < grouping->tier_count; i++)
		pcm_table_exit(&grouping->candidates[i].pages, policy->env);
	pcm_table_exit(&grouping->displaced, policy->env);
}

int pcm_grouping_read(struct pcm_policy *policy, struct pcm_io *io, u32 slot, u64 *data)
{
	struct pcm_grouping *grouping = policy->state;
	u32 page = pcm_slot_page(policy, slot);
	struct pcm_page_group *group;

	pcm_grouping_count_access(grouping, io, page, false);
	if (!pcm_page_is_grouped(policy, page))
		return pcm_sparing_read(policy, io, slot, data);

	group = pcm_page_group_of(&grouping->groups, page);
	mutex_lock(&group->lock);
	pcm_page_group_read(&grouping->groups, page, data);
	mutex_unlock(&group->lock);
	return 0;
}

static int write_exclusively(struct pcm_grouping *grouping, struct pcm_io *io, u32 slot,
			     const struct pcm_write *write)
{
	int ret;

	pcm_grouping_settle(grouping, io, slot);
	while ((ret = pcm_grouping_try_write(grouping, io, slot, write)) == -EAGAIN) {
		pcm_grouping_settle(grouping, io, slot);
		/* One write may try every page on the disk. Nothing is half done here. */
		if (pcm_io_admit(io))
			return -ENOMEM;
	}
	return ret;
}

int pcm_grouping_write(struct pcm_policy *policy, struct pcm_io *io, u32 slot,
		       const struct pcm_write *write)
{
	struct pcm_grouping *grouping = policy->state;
	int ret;

	if (policy->holds_no_data)
		return -ENOSPC;
	ret = io->exclusive ? write_exclusively(grouping, io, slot, write) :
			      pcm_grouping_try_write(grouping, io, slot, write);
	if (!ret)
		pcm_grouping_count_access(grouping, io, pcm_slot_page(policy, slot), true);
	return ret;
}

int pcm_grouping_release(struct pcm_policy *policy, struct pcm_io *io, u32 slot)
{
	struct pcm_grouping *grouping = policy->state;
	u64 *data = pcm_scratch(io, grouping->buffer);
	u32 page = pcm_slot_page(policy, slot);

	if (pcm_page_is_grouped(policy, page)) {
		if (!io->exclusive)
			return -EAGAIN;
		pcm_page_group_read(&grouping->groups, page, data);
	}
	pcm_grouping_vacate(grouping, io, slot, data);
	return 0;
}

static void disturb_grouped(struct pcm_grouping *grouping, struct pcm_io *io, u32 page,
			    pcm_disturb_fn *change, void *context)
{
	struct pcm_group_table *groups = &grouping->groups;
	struct pcm_page_group *group = pcm_page_group_of(groups, page);
	u32 holder = pcm_page_group_holder(group, page),
	    slot = pcm_page_tenant(grouping->policy, holder);
	u64 *data = pcm_scratch(io, grouping->buffer);

	if (slot != PCM_NONE) {
		pcm_page_group_read(groups, holder, data);
		pcm_page_group_forget(groups, holder, data);
	}
	change(io, context);
	if (pcm_page_group_is_sound(groups, group) &&
	    (slot == PCM_NONE || pcm_page_group_store(groups, io, holder, data)))
		return;

	if (slot != PCM_NONE) {
		pcm_slot_unplace(grouping->policy, slot);
		pcm_grouping_displace(grouping, io, slot, data);
		pcm_member(groups, holder)->evicted = slot;
	}
	pcm_grouping_break(grouping, page);
	pcm_grouping_settle(grouping, io, PCM_NONE);
}

void pcm_grouping_disturb(struct pcm_policy *policy, struct pcm_io *io, u32 page,
			  pcm_disturb_fn *change, void *context)
{
	pcm_grouping_settle(policy->state, io, PCM_NONE);
	if (pcm_page_is_grouped(policy, page))
		disturb_grouped(policy->state, io, page, change, context);
	else
		pcm_page_disturb(policy, io, page, change, context);
}

struct probe {
	struct pcm_group_table *groups;
	u32 page;
};

static void run_probe(struct pcm_io *io, void *context)
{
	struct probe *probe = context;

	/* The second one puts the cells back. */
	for (u32 i = 0; i < 2; i++)
		pcm_member_probe(probe->groups, io, probe->page);
}

void pcm_grouping_exercise(struct pcm_policy *policy, struct pcm_io *io, u32 page)
{
	struct pcm_grouping *grouping = policy->state;
	struct probe probe = { &grouping->groups, page };

	pcm_grouping_settle(grouping, io, PCM_NONE);
	if (pcm_page_is_grouped(policy, page))
		disturb_grouped(grouping, io, page, run_probe, &probe);
}

void pcm_grouping_give_up(struct pcm_policy *policy, struct pcm_io *io, u32 page)
{
	/* Its tenant has gone already, and was most likely the slot whose home it is. */
	pcm_grouping_enrol(policy->state, io, page, page < policy->slots.entries ? page : PCM_NONE);
	pcm_grouping_settle(policy->state, io, PCM_NONE);
}

u32 pcm_grouping_partners(const struct pcm_policy *policy, u32 page, u32 *pages)
{
	const struct pcm_grouping *grouping = policy->state;
	const struct pcm_page_group *group;
	u32 count = 0;

	if (!pcm_page_is_grouped(policy, page))
		return 0;
	group = pcm_page_group_of(&grouping->groups, page);
	for (u32 i = 0; i < group->shape.size; i++)
		if (group->pages[i] != page)
			pages[count++] = group->pages[i];
	return count;
}

bool pcm_grouping_has_room(const struct pcm_policy *policy)
{
	return pcm_grouping_may_have_room(policy->state);
}

u32 pcm_grouping_holder(const struct pcm_policy *policy, u32 page)
{
	const struct pcm_grouping *grouping = policy->state;

	if (!pcm_page_is_grouped(policy, page))
		return page;
	return pcm_page_group_holder(pcm_page_group_of(&grouping->groups, page), page);
}

void pcm_grouping_storage(const struct pcm_policy *policy, struct pcm_storage *storage)
{
	const struct pcm_grouping *grouping = policy->state;
	const struct pcm_scheme *scheme = policy->encoder->scheme;
	u64 parity_pages = atomic_long_read(&policy->parity_pages);
	/* A member is used raw, so its vector of faulty bytes can lie in its metadata cells. */
	u32 idle_cells = scheme->lines * pcm_scheme_overhead(scheme);

	storage->pcm.per_page += PCM_PAGE_SIZE - min_t(u32, idle_cells, PCM_PAGE_SIZE);
	/* A link to the next member. */
	storage->controller.per_page += PCM_PAGE_NUMBER_BITS;
	storage->controller.fixed += 8 * grouping->buffer_size;
	if (grouping->spill)
		storage->backing.in_use += parity_pages * PCM_PAGE_BITS;
	pcm_lookup_storage(&grouping->lookup, policy->env, storage);
}
