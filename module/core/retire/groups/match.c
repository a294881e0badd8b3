// SPDX-License-Identifier: GPL-2.0
#include "core/base/random.h"
#include "core/retire/groups/match.h"

void pcm_set_add(struct pcm_grouping *grouping, struct pcm_io *io, struct pcm_page_set *set,
		 u32 page)
{
	*(u32 *)pcm_table_get(&set->pages, io, set->count) = page;
	pcm_member(&grouping->groups, page)->position = set->count;
	WRITE_ONCE(set->count, set->count + 1);
}

void pcm_set_remove(struct pcm_grouping *grouping, struct pcm_page_set *set, u32 page)
{
	struct pcm_member *member = pcm_member(&grouping->groups, page);
	u32 last = pcm_set_at(set, set->count - 1);

	*(u32 *)pcm_table_peek(&set->pages, member->position) = last;
	pcm_member(&grouping->groups, last)->position = member->position;
	member->position = PCM_NONE;
	WRITE_ONCE(set->count, set->count - 1);
}

u32 pcm_tier_of(const struct pcm_grouping *grouping, u32 page)
{
	u32 faults = pcm_member(&grouping->groups, page)->faults, tier = 0;

	while (tier < grouping->tier_count && faults > grouping->tiers[tier].limit)
		tier++;
	return tier;
}

void pcm_candidate_remove(struct pcm_grouping *grouping, u32 page)
{
	pcm_set_remove(grouping, &grouping->candidates[pcm_tier_of(grouping, page)], page);
}

u32 pcm_candidate_count(const struct pcm_grouping *grouping, u32 tier)
{
	u32 count = 0;

	for (u32 i = 0; i <= tier; i++)
		count += grouping->candidates[i].count;
	return count;
}

u32 pcm_candidate_at(const struct pcm_grouping *grouping, u32 index)
{
	const struct pcm_page_set *set = grouping->candidates;

	for (; index >= set->count; set++)
		index -= set->count;
	return pcm_set_at(set, index);
}

bool pcm_parity_fits(const struct pcm_grouping *grouping, u32 parities)
{
	return grouping->spill || atomic_long_read(&grouping->policy->parity_pages) + parities <=
					  grouping->buffer_pages;
}

static bool passes_trial(struct pcm_grouping *grouping, struct pcm_io *io, const u32 *pages,
			 u32 count, u32 parities)
{
	pcm_count(io, PCM_MATCH_TRIALS, 1);
	cond_resched();
	return pcm_first_clash(&grouping->groups, pages, count, parities) == PCM_NONE;
}

static bool match_at_random(struct pcm_grouping *grouping, struct pcm_io *io,
			    const struct pcm_group_shape *shape, u32 pool, u32 trials, u32 *pages)
{
	while (trials--) {
		for (u32 found = 1; found < shape->size;) {
			u32 index = pcm_random_below(&grouping->random, pool);

			pages[found] = pcm_candidate_at(grouping, index);
			found += !pcm_is_among(pages, found, pages[found]);
		}
		if (passes_trial(grouping, io, pages, shape->size, shape->parities))
			return true;
	}
	return false;
}

static bool match_first_fit(struct pcm_grouping *grouping, struct pcm_io *io,
			    const struct pcm_group_shape *shape, u32 pool, u32 *pages)
{
	u32 found = 1;

	for (u32 index = 0; index < pool && found < shape->size; index++) {
		pages[found] = pcm_candidate_at(grouping, index);
		if (pages[found] != pages[0])
			found += passes_trial(grouping, io, pages, found + 1, shape->parities);
	}
	return found == shape->size;
}

/* The ways to pick @picks out of @others, or @most if there are more. */
static u32 ways_to_pick(u32 others, u32 picks, u32 most)
{
	u64 ways = 1;

	if (others < picks)
		return 0;
	others = min(others, most + picks);
	for (u32 i = 0; i < picks; i++)
		ways = ways * (others - i) / (i + 1);
	return min_t(u64, ways, most);
}

const struct pcm_group_shape *pcm_match(struct pcm_grouping *grouping, struct pcm_io *io,
					u32 *pages)
{
	if (grouping->matcher == PCM_MATCH_NEVER)
		return NULL;
	for (u32 tier = pcm_tier_of(grouping, pages[0]); tier < grouping->tier_count; tier++) {
		const struct pcm_group_shape *shape = &grouping->tiers[tier];
		u32 pool = pcm_candidate_count(grouping, tier);
		u32 trials = ways_to_pick(pool - 1, shape->size - 1, grouping->trials);

		if (!trials)
			break;
		if (!pcm_parity_fits(grouping, shape->parities)) {
			grouping->stalled = true;
			break;
		}
		if (grouping->matcher == PCM_MATCH_FIRST_FIT ?
			    match_first_fit(grouping, io, shape, pool, pages) :
			    match_at_random(grouping, io, shape, pool, trials, pages))
			return shape;
		/* Failing in a small pool says little, so the page waits for more to come. */
		if (!grouping->fallback || trials < grouping->trials)
			break;
	}
	return NULL;
}
