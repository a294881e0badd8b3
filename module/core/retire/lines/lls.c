// SPDX-License-Identifier: GPL-2.0
/*
 * Line-level mapping and salvaging (our reading of Jiang et al., DSN 2011). Failed lines move to
 * the backup space of backups.h. This file decides when that grows, and clears the chunk it takes.
 *
 * Locking: it grows only with the disk exclusive, so a write that finds it short runs again.
 */
#include "core/retire/lines/backups.h"
#include "core/retire/lines/lenders.h"

#define CHUNK_AUTO PCM_KEYWORD(0)
#define USUAL_CHUNKS 128
#define MOST_AUTO_CHUNKS 512

struct lls {
	u64 chunk;
	struct pcm_policy *policy;
	struct pcm_backups backups;
	size_t buffer;
	/* By page: the slot that it held, plus one, until that has been offered another. */
	struct pcm_table evicted;
	u32 first_evicted, end_evicted;
	/* By slot: the page that it left so as to wait for the whole disk, plus one. A hint. */
	struct pcm_table waiting;
};

static u32 take_note(struct pcm_table *table, u32 index)
{
	u32 *note = pcm_table_peek(table, index), value = note ? *note : 0;

	if (value)
		*note = 0;
	return value - 1;
}

static void leave_note(struct pcm_table *table, struct pcm_io *io, u32 index, u32 value)
{
	*(u32 *)pcm_table_get(table, io, index) = value + 1;
}

/*
 * A chunk costs many pages, so the failing page alone is retired if the chunk would be wasted: if
 * half of the backup space is still unused, or if the spare pages would cover a page but not it.
 */
static bool should_grow(struct lls *lls, struct pcm_io *io, u32 page)
{
	const struct pcm_backups *backups = &lls->backups;
	struct pcm_scheme *scheme = backups->scheme;
	struct pcm_line line = { scheme, io, pcm_medium_page(scheme->medium, io, page) };
	s64 surplus = pcm_policy_capacity(lls->policy) - lls->policy->slots.entries;
	bool is_short = false;

	mutex_lock(&scheme->remap->lock);
	for (; line.index < scheme->lines && !is_short; line.index++)
		is_short = pcm_line_is_marked(&line) && pcm_backups_are_short(backups, &line);
	is_short &= 2 * backups->failed >= (u64)backups->given * backups->groups * backups->ways;
	mutex_unlock(&scheme->remap->lock);
	return is_short && (surplus <= 0 || surplus >= backups->chunk_pages);
}

/* Retires the next chunk, and holds its data in controller RAM for rehouse(). */
static int grow(struct lls *lls, struct pcm_io *io)
{
	struct pcm_policy *policy = lls->policy;
	u32 first = pcm_backups_floor(&lls->backups, lls->backups.given + 1);
	u32 end = pcm_backups_floor(&lls->backups, lls->backups.given);
	u64 *data = pcm_scratch(io, lls->buffer);

	if (lls->first_evicted == lls->end_evicted)
		lls->end_evicted = end;
	lls->end_evicted = max(lls->end_evicted, end);
	lls->first_evicted = first;
	for (u32 page = first; page < end; page++) {
		u32 slot = pcm_page_tenant(policy, page);

		if (slot != PCM_NONE) {
			if (pcm_io_admit(io))
				return -ENOMEM;
			pcm_sparing_read(policy, io, slot, data);
			pcm_slot_unplace(policy, slot);
			pcm_slot_hold(policy, io, slot, data);
			leave_note(&lls->evicted, io, page, slot);
		}
		pcm_pool_claim(&policy->pool, page);
		pcm_page_retire(policy, io, page);
		cond_resched();
	}
	lls->backups.given++;
	return 0;
}

/* For a page that has failed a write and has no tenant. Sets *@page to PCM_NONE if it is lost. */
static int meet_failure(struct lls *lls, struct pcm_io *io, u32 slot, u32 *page)
{
	struct pcm_policy *policy = lls->policy;
	int ret = 0;

	if (!should_grow(lls, io, *page))
		pcm_page_retire(policy, io, *page);
	else
		ret = io->exclusive ? grow(lls, io) : -EAGAIN;
	ret = ret ?: pcm_io_admit(io);

	if (pcm_page_state(policy, *page) == PCM_PAGE_RETIRED) {
		*page = PCM_NONE;
	} else if (ret) {
		if (ret == -EAGAIN)
			leave_note(&lls->waiting, io, slot, *page);
		pcm_pool_put(&policy->pool, *page);
	}
	return ret;
}

static int store(struct lls *lls, struct pcm_io *io, u32 slot, const struct pcm_write *write)
{
	const struct pcm_write whole = pcm_whole_write(write->data);
	struct pcm_policy *policy = lls->policy;
	u32 page = pcm_slot_page(policy, slot), left = take_note(&lls->waiting, slot);
	int ret = 0;

	if (page != PCM_NONE) {
		if (likely(!pcm_page_write(policy->encoder, io, page, write)))
			return 0;
		pcm_slot_unplace(policy, slot);
		ret = meet_failure(lls, io, slot, &page);
	} else if (left != PCM_NONE && pcm_pool_claim(&policy->pool, left)) {
		page = left;
	}
	for (; !ret; ret = meet_failure(lls, io, slot, &page)) {
		if (page == PCM_NONE)
			page = pcm_pool_take(&policy->pool, slot);
		if (page == PCM_NONE)
			return -ENOSPC;
		if (!pcm_page_write(policy->encoder, io, page, &whole)) {
			pcm_slot_place(policy, io, slot, page);
			break;
		}
		cond_resched();
	}
	return ret;
}

/* Finds pages for the data of the chunks just taken, which may take more. */
static int rehouse(struct lls *lls, struct pcm_io *io)
{
	int ret = 0;

	while (lls->end_evicted > lls->first_evicted) {
		u32 slot = take_note(&lls->evicted, --lls->end_evicted);
		const u64 *data = slot == PCM_NONE ? NULL : pcm_slot_rescued(lls->policy, slot);
		const struct pcm_write write = pcm_whole_write(data);
		int error = data ? store(lls, io, slot, &write) : 0;

		if (error)
			pcm_slot_announce_rescue(lls->policy, slot);
		ret = ret ?: error;
	}
	return ret;
}

static int lls_write(struct pcm_policy *policy, struct pcm_io *io, u32 slot,
		     const struct pcm_write *write)
{
	struct lls *lls = policy->state;
	const u32 *note = pcm_table_peek(&lls->waiting, slot);
	bool has_waited = note && *note;
	int ret = store(lls, io, slot, write), homeless = io->exclusive ? rehouse(lls, io) : 0;

	/*
	 * Only the host's writes wait. One that pushes other data out of the chip fails, or
	 * controller RAM would pass for capacity.
	 */
	return ret ?: has_waited ? homeless : 0;
}

static bool lls_make_room(struct pcm_remap *remap, const struct pcm_line *home)
{
	struct lls *lls = container_of(remap->state, struct lls, backups);
	struct pcm_policy *policy = lls->policy;
	u32 page = home->page->index;
	bool was_free, in_service;
	int ret;

	if (!should_grow(lls, home->io, page))
		return false;
	/* Fast-forward is spoiling this page, so no data may move in. */
	was_free = pcm_pool_claim(&policy->pool, page);
	ret = grow(lls, home->io);
	rehouse(lls, home->io);
	in_service = pcm_page_state(policy, page) == PCM_PAGE_NORMAL;
	if (was_free && in_service)
		pcm_pool_put(&policy->pool, page);
	return !ret && in_service;
}

/* The size of the backup space, its count of failed lines, and the copy of the bitmaps. */
static void lls_storage(const struct pcm_remap *remap, struct pcm_storage *storage)
{
	storage->controller.fixed += 2 * PCM_PAGE_NUMBER_BITS;
	storage->controller.per_page += remap->scheme->lines;
}

static const struct pcm_remap_ops lls_remap = {
	.mark_cells = 3,
	.read = pcm_backups_read,
	.write = pcm_backups_write,
	.extend = pcm_backups_extend,
	.wear = pcm_backups_wear,
	.make_room = lls_make_room,
	.borrower = pcm_backups_borrower,
	.stream = pcm_backups_stream,
	.storage = lls_storage,
	.exit = pcm_backups_exit,
};

/* The first chunk should fit in the spare pages, or a full disk would not outlive it. */
static u32 auto_chunk(const struct pcm_policy *policy)
{
	u32 pages = policy->pool.pages, spares = pages - policy->slots.entries;

	return max(min(pages / USUAL_CHUNKS, spares ?: pages),
		   DIV_ROUND_UP(pages, MOST_AUTO_CHUNKS));
}

static int lls_init(struct pcm_policy *policy, struct pcm_text *err)
{
	struct pcm_scheme *scheme = policy->encoder->scheme;
	struct lls *lls = policy->state;
	u32 pages = policy->pool.pages, least = DIV_ROUND_UP(pages, PCM_MOST_CHUNKS);
	int ret;

	if (lls->chunk == CHUNK_AUTO)
		lls->chunk = auto_chunk(policy);
	if (lls->chunk < least || lls->chunk > pages)
		return pcm_refuse(err, "chunk=%llu; allowed on this disk: %u to %u", lls->chunk,
				  least, pages);
	lls->policy = policy;
	lls->buffer = pcm_scratch_reserve(policy->env, PCM_PAGE_SIZE);
	ret = pcm_remap_attach(scheme, &lls_remap, &lls->backups, err);
	if (ret)
		return ret;
	if (pcm_backups_init(&lls->backups, scheme, lls->chunk) ||
	    pcm_table_init(&lls->evicted, policy->env, pages, sizeof(u32)) ||
	    pcm_table_init(&lls->waiting, policy->env, policy->slots.entries, sizeof(u32)))
		return -ENOMEM;
	return 0;
}

static void lls_exit(struct pcm_policy *policy)
{
	struct lls *lls = policy->state;

	pcm_table_exit(&lls->evicted, policy->env);
	pcm_table_exit(&lls->waiting, policy->env);
}

static int lls_check(struct pcm_policy *policy, struct pcm_io *io, struct pcm_text *err)
{
	const struct pcm_backups *backups = &((const struct lls *)policy->state)->backups;

	for (u32 page = pcm_backups_floor(backups, backups->given); page < policy->pool.pages;
	     page++)
		if (pcm_page_state(policy, page) != PCM_PAGE_RETIRED)
			return pcm_refuse(err, "page %u is backup space, but is in service", page);
	return pcm_lenders_check(policy, io, err);
}

static const struct pcm_param lls_options[] = {
	{
		.key = "chunk",
		.help = "Pages by which the backup space grows; auto is 1/128 of the chip, or the spares",
		.preset = "auto",
		.type = &pcm_type_count,
		.offset = offsetof(struct lls, chunk),
		.min = 1,
		.max = 1 << 24,
		.words = PCM_WORDS("auto"),
	},
	{},
};

const struct pcm_policy_ops pcm_policy_lls = {
	.kind = {
		.name = "lls",
		.summary = "LLS: failed lines map into a backup space, which grows by chunks",
		.guarantee = "No acknowledged write is lost",
		.options = lls_options,
		.state_size = sizeof(struct lls),
		.examples = PCM_WORDS("retire=lls", "retire=lls,chunk=2"),
	},
	.passes_through = true,
	.only_spares = true,
	.init = lls_init,
	.exit = lls_exit,
	.write = lls_write,
	.disturb = pcm_lenders_disturb,
	.check = lls_check,
};
