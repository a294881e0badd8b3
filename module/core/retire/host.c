// SPDX-License-Identifier: GPL-2.0
/*
 * Leaves retirement to the host. A slot stays on its home page. Once that has failed a write,
 * every write to the slot fails, and its last good data is read from controller RAM.
 */
#include "core/retire/retire.h"

struct host {
	size_t old_data;
};

static int host_init(struct pcm_policy *policy, struct pcm_text *err)
{
	struct host *host = policy->state;

	if (policy->pool.levelled)
		return pcm_refuse(err, "needs level=none, or its bad blocks would not stay put");
	host->old_data = pcm_scratch_reserve(policy->env, PCM_PAGE_SIZE);
	return 0;
}

static int write_first(struct pcm_policy *policy, struct pcm_io *io, u32 slot, const u64 *data)
{
	const struct pcm_write whole = pcm_whole_write(data);

	if (!pcm_pool_claim(&policy->pool, slot))
		return -ENOSPC;
	if (pcm_page_write(policy->encoder, io, slot, &whole)) {
		pcm_page_retire(policy, io, slot);
		return -ENOSPC;
	}
	pcm_slot_place(policy, io, slot, slot);
	return 0;
}

static int host_write(struct pcm_policy *policy, struct pcm_io *io, u32 slot,
		      const struct pcm_write *write)
{
	const struct host *host = policy->state;
	u64 *old = pcm_scratch(io, host->old_data);
	u32 page = pcm_slot_page(policy, slot);
	u64 reads = io->count[PCM_LINE_READS];

	if (page == PCM_NONE)
		return write_first(policy, io, slot, write->data);
	/* A failed write spoils the page. The read that precedes any write is counted below. */
	if (!pcm_page_is_plain(policy->encoder, page))
		pcm_sparing_read(policy, io, slot, old);
	WRITE_ONCE(io->count[PCM_LINE_READS], reads);
	if (likely(!pcm_page_write(policy->encoder, io, page, write)))
		return 0;
	pcm_slot_unplace(policy, slot);
	pcm_slot_hold(policy, io, slot, old);
	pcm_page_retire(policy, io, page);
	return -ENOSPC;
}

static bool host_has_room(const struct pcm_policy *policy)
{
	return pcm_pages_in_state(policy, PCM_PAGE_NORMAL);
}

const struct pcm_policy_ops pcm_policy_host = {
	.kind = {
		.name = "host",
		.summary = "Remaps nothing: a failed page refuses writes, and is listed as a bad block",
		.guarantee = "No acknowledged write is lost",
		.state_size = sizeof(struct host),
		.multilevel = &pcm_policy_host.kind,
		.examples = PCM_WORDS("retire=host"),
	},
	.passes_through = true,
	.only_spares = true,
	.stays_home = true,
	.init = host_init,
	.write = host_write,
	.has_room = host_has_room,
};
