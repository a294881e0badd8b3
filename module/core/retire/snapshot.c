// SPDX-License-Identifier: GPL-2.0
/* The slots and pages in a snapshot. The pool and the counts follow from them. */
#include "core/common/stream.h"
#include "core/retire/retire.h"

static void stream_frame(struct pcm_stream *stream, u32 page, void *entry, void *context)
{
	struct pcm_policy *policy = context;
	struct pcm_frame *frame = entry;

	pcm_stream_u32(stream, &frame->state, PCM_NR_PAGE_STATES - 1);
	if (!stream->loading || frame->state == PCM_PAGE_NORMAL)
		return;
	pcm_pool_claim(&policy->pool, page);
	atomic_long_dec(&policy->in_state[PCM_PAGE_NORMAL]);
	atomic_long_inc(&policy->in_state[frame->state]);
}

static void stream_slot(struct pcm_stream *stream, u32 slot, void *entry, void *context)
{
	struct pcm_policy *policy = context;
	u64 *rescued = ((struct pcm_slot *)entry)->rescued;
	u32 page = pcm_slot_page(policy, slot);

	pcm_stream_index(stream, &page, policy->pool.pages);
	if (page == PCM_NONE) {
		u64 *data = rescued ?: pcm_scratch(stream->io, policy->buffer);

		pcm_stream_bytes(stream, data, PCM_PAGE_SIZE);
		if (stream->loading)
			pcm_slot_rescue(policy, stream->io, slot, data);
	} else if (stream->loading &&
		   pcm_stream_require(stream, pcm_page_tenant(policy, page) == PCM_NONE,
				      "two slots share a page")) {
		pcm_pool_claim(&policy->pool, page);
		pcm_slot_place(policy, stream->io, slot, page);
	}
	if (policy->env->config.drift.guard)
		pcm_stream_bool(stream, &((struct pcm_slot *)entry)->lost);
}

static void stream_cursor(struct pcm_stream *stream, struct pcm_pool_range *range)
{
	pcm_stream_u32(stream, &range->cursor, range->end);
	pcm_stream_require(stream, range->cursor >= range->first, "a search starts out of range");
}

void pcm_policy_stream(struct pcm_policy *policy, struct pcm_stream *stream)
{
	pcm_stream_bool(stream, &policy->degraded);
	stream_cursor(stream, &policy->pool.homes);
	stream_cursor(stream, &policy->pool.spares);
	pcm_stream_table(stream, &policy->frames, stream_frame, policy);
	pcm_stream_table(stream, &policy->slots, stream_slot, policy);
	if (stream->version > 1)
		pcm_stream_atomic(stream, &policy->retired_early,
				  pcm_pages_in_state(policy, PCM_PAGE_RETIRED));
	if (policy->ops->stream && !stream->error)
		policy->ops->stream(policy, stream);
}
