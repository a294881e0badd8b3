// SPDX-License-Identifier: GPL-2.0
/* Reading and placing slots, on pages in normal service and in groups. */
#include "core/base/random.h"
#include "core/retire/groups/grouping.h"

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

/* Pushes may race with each other, but never with a pop. */
void pcm_grouping_push(struct pcm_grouping *grouping, u32 page)
{
	pcm_member(&grouping->groups, page)->next_pending = xchg(&grouping->pending, page);
}

static void enrol(struct pcm_grouping *grouping, struct pcm_io *io, u32 page, u32 evicted)
{
	pcm_member_add(&grouping->groups, io, page)->evicted = evicted;
	pcm_lookup_mark_faulty(&grouping->lookup, page);
	pcm_page_set_state(grouping->policy, io, page, PCM_PAGE_CANDIDATE);
	pcm_grouping_push(grouping, page);
}

static void break_group(struct pcm_grouping *grouping, u32 page)
{
	pcm_page_group_of(&grouping->groups, page)->broken = true;
	pcm_grouping_push(grouping, page);
}

/* As RePRAM counts them: a read goes to the whole group, a write to the copy or the parity. */
static void count_access(struct pcm_grouping *grouping, struct pcm_io *io, u32 page, bool is_write)
{
	const struct pcm_group_shape *shape;

	if (io->weightless)
		return;
	if (!pcm_page_is_grouped(grouping->policy, page)) {
		pcm_lookup_normal(&grouping->lookup, io, page);
		return;
	}
	shape = &pcm_page_group_of(&grouping->groups, page)->shape;
	pcm_lookup_grouped(&grouping->lookup, io, page, !shape->parities);
	if (!is_write)
		pcm_count_line_reads(io, shape->size * PCM_TILE_ROWS);
	pcm_count(io, PCM_EXTRA_ACCESSES,
		  is_write ? max(shape->parities, 1U) : shape->size - 1 + shape->parities);
}

int pcm_grouping_read(struct pcm_policy *policy, struct pcm_io *io, u32 slot, u64 *data)
{
	struct pcm_grouping *grouping = policy->state;
	u32 page = pcm_slot_page(policy, slot);
	struct pcm_page_group *group;

	count_access(grouping, io, page, false);
	if (!pcm_page_is_grouped(policy, page))
		return pcm_sparing_read(policy, io, slot, data);

	group = pcm_page_group_of(&grouping->groups, page);
	mutex_lock(&group->lock);
	pcm_page_group_read(&grouping->groups, page, data);
	mutex_unlock(&group->lock);
	return 0;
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
		break_group(grouping, page);
	} else {
		enrol(grouping, io, page, slot);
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
	} else if (!io->exclusive && pcm_grouping_has_room(grouping->policy)) {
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
		count_access(grouping, io, pcm_slot_page(policy, slot), true);
	return ret;
}

/* Unplaces a slot that holds @data, and frees its page. */
static void vacate(struct pcm_grouping *grouping, struct pcm_io *io, u32 slot, const u64 *data)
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
	vacate(grouping, io, slot, data);
	return 0;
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
		vacate(grouping, io, slot, data);
	pcm_slot_place(policy, io, slot, page);
	return true;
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
	break_group(grouping, page);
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
	enrol(policy->state, io, page, page < policy->slots.entries ? page : PCM_NONE);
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

/* Pending pages may yet make room, so a disk is not called worn out before they are settled. */
bool pcm_grouping_has_room(const struct pcm_policy *policy)
{
	const struct pcm_grouping *grouping = policy->state;

	return READ_ONCE(grouping->vacancies.count) || READ_ONCE(grouping->pending) != PCM_NONE;
}
