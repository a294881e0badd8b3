// SPDX-License-Identifier: GPL-2.0
#include "core/retire/lines/lenders.h"

struct kept {
	u32 slot;
	u64 *data;
};

void pcm_page_lend(struct pcm_policy *policy, struct pcm_io *io, u32 page, u64 lines)
{
	struct pcm_remap *remap = pcm_policy_remap(policy);
	struct pcm_scheme *scheme = remap->scheme;
	struct pcm_line line = { scheme, io, pcm_medium_page(scheme->medium, io, page) };

	pcm_page_retire(policy, io, page);
	mutex_lock(&remap->lock);
	for (; line.index < scheme->lines; line.index++) {
		if (pcm_line_is_marked(&line))
			pcm_spare_return(&remap->spares, &line);
		if (lines >> line.index & 1)
			pcm_spare_add(&remap->spares, &line);
	}
	mutex_unlock(&remap->lock);
}

static u32 pieces_in_page(const struct pcm_remap *remap)
{
	return remap->scheme->lines * max(remap->spares.cuts, 1U);
}

static u32 borrower(const struct pcm_remap *remap, u32 page, u32 piece)
{
	if (remap->spares.cuts)
		return pcm_spare_borrower(&remap->spares, page, piece);
	return remap->ops->borrower ? remap->ops->borrower(remap, page, piece) : PCM_NONE;
}

/* Reads each slot that has a line in @page, and returns their number. */
static u32 read_borrowers(struct pcm_policy *policy, struct pcm_io *io, u32 page, struct kept *kept)
{
	const struct pcm_remap *remap = pcm_policy_remap(policy);
	u32 count = 0;

	for (u32 piece = 0; piece < pieces_in_page(remap); piece++) {
		u32 home = borrower(remap, page, piece), seen = 0;
		u32 slot = home == PCM_NONE ? home : pcm_page_tenant(policy, home);

		while (seen < count && kept[seen].slot != slot)
			seen++;
		if (slot == PCM_NONE || seen < count)
			continue;
		kept[count] = (struct kept){ slot, pcm_io_alloc(io, PCM_PAGE_SIZE) };
		pcm_slot_read(policy, io, slot, kept[count++].data);
	}
	return count;
}

void pcm_lenders_disturb(struct pcm_policy *policy, struct pcm_io *io, u32 page,
			 pcm_disturb_fn *change, void *context)
{
	size_t size = pieces_in_page(pcm_policy_remap(policy)) * sizeof(struct kept);
	u64 *now = pcm_scratch(io, policy->buffer);
	struct kept *kept;
	u32 count;

	if (pcm_page_state(policy, page) != PCM_PAGE_RETIRED) {
		pcm_page_disturb(policy, io, page, change, context);
		return;
	}
	kept = pcm_io_alloc(io, size);
	count = read_borrowers(policy, io, page, kept);
	change(io, context);
	for (u32 i = 0; i < count; i++) {
		if (pcm_slot_read(policy, io, kept[i].slot, now) ||
		    memcmp(now, kept[i].data, PCM_PAGE_SIZE))
			pcm_slot_keep(policy, io, kept[i].slot, kept[i].data);
		pcm_free(policy->env, kept[i].data, PCM_PAGE_SIZE);
	}
	pcm_free(policy->env, kept, size);
}

static bool lends(const struct pcm_remap *remap, u32 page)
{
	for (u32 piece = 0; remap->spares.cuts && piece < pieces_in_page(remap); piece++)
		if (pcm_spare_starts_at(&remap->spares, page, piece))
			return true;
	return false;
}

int pcm_lenders_check(struct pcm_policy *policy, struct pcm_io *io, struct pcm_text *err)
{
	for (u32 page = 0; page < policy->pool.pages; page++) {
		enum pcm_page_state state = pcm_page_state(policy, page);

		if (state != PCM_PAGE_NORMAL && state != PCM_PAGE_RETIRED)
			return pcm_refuse(err, "page %u is in a state that is not used", page);
		if (state == PCM_PAGE_NORMAL && lends(pcm_policy_remap(policy), page))
			return pcm_refuse(err, "page %u lends lines, but is in service", page);
		if (pcm_killed())
			return -EINTR;
	}
	return 0;
}
