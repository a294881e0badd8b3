// SPDX-License-Identifier: GPL-2.0
/* Members, groups and pools in a snapshot. The filter and what is pending follow from them. */
#include "core/common/stream.h"
#include "core/retire/groups/grouping.h"
#include "core/retire/groups/match.h"
#include "core/retire/groups/place.h"

/* Leaves the count room to grow. */
#define MOST_LOADS BIT_ULL(62)

static void stream_member(struct pcm_stream *stream, u32 page, void *entry, void *context)
{
	struct pcm_grouping *grouping = context;
	struct pcm_member *member = entry;

	if (stream->loading) {
		if (!pcm_stream_admit(stream))
			return;
		member->vector = pcm_io_alloc(stream->io, PCM_VECTOR_SIZE);
		member->position = PCM_NONE;
		pcm_lookup_mark_faulty(&grouping->lookup, page);
	}
	pcm_stream_bytes(stream, member->vector, PCM_VECTOR_SIZE);
	pcm_stream_index(stream, &member->evicted, grouping->policy->slots.entries);
	member->faults = pcm_words_weight(member->vector, PCM_VECTOR_WORDS);
}

/* Returns whether the stream is still good, and the page is a member. */
static bool stream_page(struct pcm_stream *stream, struct pcm_grouping *grouping, u32 *page)
{
	const struct pcm_member *member;

	pcm_stream_u32(stream, page, grouping->policy->pool.pages - 1);
	member = pcm_member(&grouping->groups, *page);
	return pcm_stream_require(stream, member && member->vector, "a page lacks its vector");
}

static void stream_group(struct pcm_stream *stream, u32 leader, void *entry, void *context)
{
	struct pcm_grouping *grouping = context;
	struct pcm_page_group *group = entry;
	struct pcm_group_shape shape = group->shape;
	u32 pages[PCM_MAX_GROUP];
	bool valid;

	memcpy(pages, group->pages, sizeof(pages));
	pcm_stream_u32(stream, &shape.size, PCM_MAX_GROUP);
	pcm_stream_u32(stream, &shape.parities, PCM_MAX_PARITIES);
	pcm_stream_u32(stream, &shape.limit, PCM_PAGE_SIZE);
	valid = shape.parities ? shape.size >= 2 : shape.size == 2;
	for (u32 i = 0; i < shape.size; i++)
		valid &= stream_page(stream, grouping, &pages[i]) &&
			 !pcm_is_among(pages, i, pages[i]);
	if (!pcm_stream_require(stream, valid && pages[0] == leader, "a group is malformed"))
		return;
	if (stream->loading) {
		if (!pcm_stream_admit(stream))
			return;
		pcm_page_group_create(&grouping->groups, stream->io, &shape, pages);
		group->broken = !pcm_page_group_is_sound(&grouping->groups, group);
		if (group->broken)
			pcm_grouping_push(grouping, leader);
	}
	for (u32 i = 0; i < shape.parities; i++)
		pcm_stream_bytes(stream, group->parity[i], PCM_PAGE_SIZE);
	if (grouping->spill)
		pcm_stream_u64(stream, &group->loaded_at,
			       atomic_long_read(&grouping->parity_loads));
}

static void stream_set(struct pcm_stream *stream, struct pcm_grouping *grouping,
		       struct pcm_page_set *set)
{
	u32 count = set->count;

	pcm_stream_u32(stream, &count, grouping->policy->pool.pages);
	for (u32 i = 0; i < count; i++) {
		u32 page = stream->loading ? 0 : pcm_set_at(set, i);

		if (!stream_page(stream, grouping, &page))
			return;
		if (stream->loading &&
		    pcm_stream_require(stream,
				       pcm_member(&grouping->groups, page)->position == PCM_NONE,
				       "a page is listed twice"))
			pcm_set_add(grouping, stream->io, set, page);
		cond_resched();
	}
}

static void push_unlisted_candidates(struct pcm_grouping *grouping)
{
	const struct pcm_member *member;
	u32 page;

	pcm_table_for_each(&grouping->groups.members, page, member)
		if (member->vector && member->position == PCM_NONE &&
		    pcm_page_state(grouping->policy, page) == PCM_PAGE_CANDIDATE)
			pcm_grouping_push(grouping, page);
}

void pcm_grouping_stream(struct pcm_policy *policy, struct pcm_stream *stream)
{
	struct pcm_grouping *grouping = policy->state;
	struct pcm_lookup *lookup = &grouping->lookup;

	pcm_stream_u64(stream, &grouping->random, U64_MAX);
	pcm_stream_bool(stream, &grouping->stalled);
	if (grouping->spill)
		pcm_stream_atomic(stream, &grouping->parity_loads, MOST_LOADS);
	pcm_stream_table(stream, &grouping->groups.members, stream_member, grouping);
	pcm_stream_table(stream, &grouping->groups.groups, stream_group, grouping);
	stream_set(stream, grouping, &grouping->vacancies);
	for (u32 i = 0; i < grouping->tier_count; i++)
		stream_set(stream, grouping, &grouping->candidates[i]);
	if (lookup->entries)
		pcm_stream_bytes(stream, lookup->tags, 2 * lookup->entries * sizeof(*lookup->tags));
	if (stream->loading)
		push_unlisted_candidates(grouping);
}
