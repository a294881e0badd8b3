// SPDX-License-Identifier: GPL-2.0
/* Reading and placing slots, on pages in normal service and in groups. */
#include "core/random.h"
#include "core/retire/salvage.h"

/* Keeps the matcher's draws apart from those of the chip. */
#define MATCHER_STREAM 0x6d61746368696e67ULL

int pcm_salvage_init(struct pcm_policy *policy, struct pcm_text *err)
{
	struct pcm_salvage *salvage = policy->state;
	struct pcm_env *env = policy->env;
	u32 pages = policy->pool.pages;

	if (env->config.cell != PCM_CELL_SLC)
		return pcm_refuse(err, "needs cell=slc, since grouped pages are used with no code");
	if (salvage->matcher == PCM_MATCH_IDEAL && !env->config.simulated)
		return pcm_refuse(err, "matcher=ideal cannot hold data; it is for the simulator");

	salvage->policy = policy;
	salvage->pending = PCM_NONE;
	salvage->first_displaced = PCM_NONE;
	salvage->random = pcm_random_stream(env->config.seed, MATCHER_STREAM);
	salvage->buffer = pcm_scratch_reserve(env, PCM_PAGE_SIZE);
	salvage->groups.ideal = salvage->matcher == PCM_MATCH_IDEAL;
	policy->holds_no_data = salvage->groups.ideal;

	if (pcm_roster_init(&salvage->groups, policy) ||
	    pcm_lookup_init(&salvage->lookup, env, pages) ||
	    pcm_table_init(&salvage->vacancies.pages, env, pages, sizeof(u32)))
		return -ENOMEM;
	for (u32 i = 0; i < salvage->tier_count; i++)
		if (pcm_table_init(&salvage->candidates[i].pages, env, pages, sizeof(u32)))
			return -ENOMEM;
	return pcm_table_init(&salvage->displaced, env, policy->slots.entries,
			      sizeof(struct pcm_displaced));
}

void pcm_salvage_exit(struct pcm_policy *policy)
{
	struct pcm_salvage *salvage = policy->state;

	if (!salvage->policy)
		return;
	pcm_roster_exit(&salvage->groups);
	pcm_table_exit(&salvage->vacancies.pages, policy->env);
	for (u32 i = 0; i < salvage->tier_count; i++)
		pcm_table_exit(&salvage->candidates[i].pages, policy->env);
	pcm_table_exit(&salvage->displaced, policy->env);
}

/* Pushes may race with each other, but never with a pop. */
void pcm_salvage_push(struct pcm_salvage *salvage, u32 page)
{
	pcm_member(&salvage->groups, page)->next_pending = xchg(&salvage->pending, page);
}

static void enrol(struct pcm_salvage *salvage, struct pcm_io *io, u32 page, u32 evicted)
{
	pcm_member_add(&salvage->groups, io, page)->evicted = evicted;
	pcm_lookup_mark_faulty(&salvage->lookup, page);
	pcm_page_set_state(salvage->policy, io, page, PCM_PAGE_CANDIDATE);
	pcm_salvage_push(salvage, page);
}

static void break_group(struct pcm_salvage *salvage, u32 page)
{
	pcm_group_of(&salvage->groups, page)->broken = true;
	pcm_salvage_push(salvage, page);
}

/* As RePRAM counts them: a read goes to the whole group, a write to the copy or the parity. */
static void count_access(struct pcm_salvage *salvage, struct pcm_io *io, u32 page, bool is_write)
{
	const struct pcm_shape *shape;

	if (io->weightless)
		return;
	if (!pcm_page_is_grouped(salvage->policy, page)) {
		pcm_lookup_normal(&salvage->lookup, io, page);
		return;
	}
	shape = &pcm_group_of(&salvage->groups, page)->shape;
	pcm_lookup_grouped(&salvage->lookup, io, page, !shape->parities);
	if (!is_write)
		pcm_count_line_reads(io, shape->size * PCM_TILE_ROWS);
	pcm_count(io, PCM_EXTRA_ACCESSES,
		  is_write ? max(shape->parities, 1U) : shape->size - 1 + shape->parities);
}

int pcm_salvage_read(struct pcm_policy *policy, struct pcm_io *io, u32 slot, u64 *data)
{
	struct pcm_salvage *salvage = policy->state;
	u32 page = pcm_slot_page(policy, slot);
	struct pcm_group *group;

	count_access(salvage, io, page, false);
	if (!pcm_page_is_grouped(policy, page))
		return pcm_sparing_read(policy, io, slot, data);

	group = pcm_group_of(&salvage->groups, page);
	mutex_lock(&group->lock);
	pcm_group_read(&salvage->groups, page, data);
	mutex_unlock(&group->lock);
	return 0;
}

/* Writes a page that the caller owns and no parity covers. If that fails, it is pending. */
static bool store(struct pcm_salvage *salvage, struct pcm_io *io, u32 slot, u32 page,
		  const struct pcm_write *write)
{
	if (!pcm_page_is_grouped(salvage->policy, page)) {
		if (likely(!pcm_page_write(salvage->policy->encoder, io, page, write)))
			return true;
	} else if (pcm_group_store(&salvage->groups, io, page, write->data)) {
		return true;
	}

	if (pcm_slot_page(salvage->policy, slot) == page)
		pcm_slot_unplace(salvage->policy, slot);
	if (pcm_page_is_grouped(salvage->policy, page)) {
		pcm_member(&salvage->groups, page)->evicted = slot;
		break_group(salvage, page);
	} else {
		enrol(salvage, io, page, slot);
	}
	return false;
}

static bool rewrite_grouped(struct pcm_salvage *salvage, struct pcm_io *io, u32 slot, u32 page,
			    const struct pcm_write *write)
{
	struct pcm_group *group = pcm_group_of(&salvage->groups, page);
	u64 *old = pcm_scratch(io, salvage->buffer);
	bool stored;

	mutex_lock(&group->lock);
	if (group->shape.parities && !group->broken) {
		pcm_group_read(&salvage->groups, page, old);
		pcm_group_forget(&salvage->groups, page, old);
	}
	stored = !group->broken && store(salvage, io, slot, page, write);
	mutex_unlock(&group->lock);
	return stored;
}

/* The slot's home, else a vacancy, so that the reserve is kept for data that has to wait. */
static int find_place(struct pcm_salvage *salvage, struct pcm_io *io, u32 slot, u32 *page)
{
	struct pcm_page_set *vacancies = &salvage->vacancies;
	struct pcm_pool *pool = &salvage->policy->pool;

	if (pcm_pool_claim(pool, slot)) {
		*page = slot;
	} else if (!io->exclusive && pcm_salvage_has_room(salvage->policy)) {
		return -EAGAIN;
	} else if (vacancies->count) {
		*page = pcm_set_at(vacancies,
				   pool->levelled ? slot % vacancies->count : vacancies->count - 1);
		pcm_set_remove(salvage, vacancies, *page);
	} else {
		*page = pcm_pool_take(pool, slot);
	}
	return *page == PCM_NONE ? -ENOSPC : 0;
}

int pcm_salvage_try_write(struct pcm_salvage *salvage, struct pcm_io *io, u32 slot,
			  const struct pcm_write *write)
{
	const struct pcm_write whole = pcm_whole_write(write->data);
	u32 page = pcm_slot_page(salvage->policy, slot);
	int ret;

	if (page != PCM_NONE) {
		if (pcm_page_is_grouped(salvage->policy, page))
			return rewrite_grouped(salvage, io, slot, page, write) ? 0 : -EAGAIN;
		return store(salvage, io, slot, page, write) ? 0 : -EAGAIN;
	}
	ret = find_place(salvage, io, slot, &page);
	if (ret)
		return ret;
	if (!store(salvage, io, slot, page, &whole))
		return -EAGAIN;
	pcm_slot_place(salvage->policy, io, slot, page);
	return 0;
}

static int write_exclusively(struct pcm_salvage *salvage, struct pcm_io *io, u32 slot,
			     const struct pcm_write *write)
{
	int ret;

	pcm_salvage_settle(salvage, io, slot);
	while ((ret = pcm_salvage_try_write(salvage, io, slot, write)) == -EAGAIN) {
		pcm_salvage_settle(salvage, io, slot);
		/* One write may try every page on the disk. Nothing is half done here. */
		if (pcm_io_admit(io))
			return -ENOMEM;
	}
	return ret;
}

int pcm_salvage_write(struct pcm_policy *policy, struct pcm_io *io, u32 slot,
		      const struct pcm_write *write)
{
	struct pcm_salvage *salvage = policy->state;
	int ret;

	if (policy->holds_no_data)
		return -ENOSPC;
	ret = io->exclusive ? write_exclusively(salvage, io, slot, write) :
			      pcm_salvage_try_write(salvage, io, slot, write);
	if (!ret)
		count_access(salvage, io, pcm_slot_page(policy, slot), true);
	return ret;
}

/* Unplaces a slot that holds @data, and frees its page. */
static void vacate(struct pcm_salvage *salvage, struct pcm_io *io, u32 slot, const u64 *data)
{
	u32 page = pcm_slot_page(salvage->policy, slot);

	if (!pcm_page_is_grouped(salvage->policy, page)) {
		pcm_sparing_release(salvage->policy, io, slot);
		return;
	}
	pcm_group_forget(&salvage->groups, page, data);
	pcm_slot_unplace(salvage->policy, slot);
	pcm_set_add(salvage, io, &salvage->vacancies, page);
}

int pcm_salvage_release(struct pcm_policy *policy, struct pcm_io *io, u32 slot)
{
	struct pcm_salvage *salvage = policy->state;
	u64 *data = pcm_scratch(io, salvage->buffer);
	u32 page = pcm_slot_page(policy, slot);

	if (pcm_page_is_grouped(policy, page)) {
		if (!io->exclusive)
			return -EAGAIN;
		pcm_group_read(&salvage->groups, page, data);
	}
	vacate(salvage, io, slot, data);
	return 0;
}

bool pcm_salvage_move(struct pcm_salvage *salvage, struct pcm_io *io, u32 slot, u32 page)
{
	struct pcm_policy *policy = salvage->policy;
	u64 *data = pcm_scratch(io, salvage->buffer);
	const struct pcm_write write = pcm_whole_write(data);

	pcm_slot_read(policy, io, slot, data);
	if (pcm_page_is_grouped(policy, page))
		pcm_set_remove(salvage, &salvage->vacancies, page);
	if (!store(salvage, io, slot, page, &write))
		return false;
	if (pcm_slot_page(policy, slot) != PCM_NONE)
		vacate(salvage, io, slot, data);
	pcm_slot_place(policy, io, slot, page);
	return true;
}

static void disturb_grouped(struct pcm_salvage *salvage, struct pcm_io *io, u32 page,
			    pcm_disturb_fn *change, void *context)
{
	struct pcm_roster *groups = &salvage->groups;
	struct pcm_group *group = pcm_group_of(groups, page);
	u32 holder = pcm_group_holder(group, page), slot = pcm_page_tenant(salvage->policy, holder);
	u64 *data = pcm_scratch(io, salvage->buffer);

	if (slot != PCM_NONE) {
		pcm_group_read(groups, holder, data);
		pcm_group_forget(groups, holder, data);
	}
	change(io, context);
	if (pcm_group_is_sound(groups, group) &&
	    (slot == PCM_NONE || pcm_group_store(groups, io, holder, data)))
		return;

	if (slot != PCM_NONE) {
		pcm_slot_unplace(salvage->policy, slot);
		pcm_salvage_displace(salvage, io, slot, data);
		pcm_member(groups, holder)->evicted = slot;
	}
	break_group(salvage, page);
	pcm_salvage_settle(salvage, io, PCM_NONE);
}

void pcm_salvage_disturb(struct pcm_policy *policy, struct pcm_io *io, u32 page,
			 pcm_disturb_fn *change, void *context)
{
	pcm_salvage_settle(policy->state, io, PCM_NONE);
	if (pcm_page_is_grouped(policy, page))
		disturb_grouped(policy->state, io, page, change, context);
	else
		pcm_page_disturb(policy, io, page, change, context);
}

struct probe {
	struct pcm_roster *groups;
	u32 page;
};

static void run_probe(struct pcm_io *io, void *context)
{
	struct probe *probe = context;

	/* The second one puts the cells back. */
	for (u32 i = 0; i < 2; i++)
		pcm_member_probe(probe->groups, io, probe->page);
}

void pcm_salvage_exercise(struct pcm_policy *policy, struct pcm_io *io, u32 page)
{
	struct pcm_salvage *salvage = policy->state;
	struct probe probe = { &salvage->groups, page };

	pcm_salvage_settle(salvage, io, PCM_NONE);
	if (pcm_page_is_grouped(policy, page))
		disturb_grouped(salvage, io, page, run_probe, &probe);
}

void pcm_salvage_give_up(struct pcm_policy *policy, struct pcm_io *io, u32 page)
{
	/* Its tenant has gone already, and was most likely the slot whose home it is. */
	enrol(policy->state, io, page, page < policy->slots.entries ? page : PCM_NONE);
	pcm_salvage_settle(policy->state, io, PCM_NONE);
}

u32 pcm_salvage_partners(const struct pcm_policy *policy, u32 page, u32 *pages)
{
	const struct pcm_salvage *salvage = policy->state;
	const struct pcm_group *group;
	u32 count = 0;

	if (!pcm_page_is_grouped(policy, page))
		return 0;
	group = pcm_group_of(&salvage->groups, page);
	for (u32 i = 0; i < group->shape.size; i++)
		if (group->pages[i] != page)
			pages[count++] = group->pages[i];
	return count;
}

/* Pending pages may yet make room, so a disk is not called worn out before they are settled. */
bool pcm_salvage_has_room(const struct pcm_policy *policy)
{
	const struct pcm_salvage *salvage = policy->state;

	return READ_ONCE(salvage->vacancies.count) || READ_ONCE(salvage->pending) != PCM_NONE;
}
