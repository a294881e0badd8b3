// SPDX-License-Identifier: GPL-2.0
/* Proves the invariants in grouping.h and page_group.h. */
#include "core/retire/groups/grouping.h"
#include "core/retire/groups/match.h"

struct census {
	struct pcm_grouping *grouping;
	struct pcm_io *io;
	struct pcm_text *err;
	u64 *buffer;
	u64 listed, unsettled, candidates, grouped, slots, parities;
};

static bool is_listed(const struct pcm_page_set *set, const struct pcm_member *member, u32 page)
{
	return member->position < set->count && pcm_set_at(set, member->position) == page;
}

static int check_group(struct census *census, const struct pcm_page_group *group)
{
	const struct pcm_group_table *groups = &census->grouping->groups;
	const struct pcm_policy *policy = groups->policy;
	u32 leader = group->pages[0];

	for (u32 i = 0; i < group->shape.size; i++) {
		u32 page = group->pages[i];
		const struct pcm_member *member = pcm_member(groups, page);
		bool holder = i < pcm_group_shape_slots(&group->shape);
		bool empty = pcm_page_tenant(policy, page) == PCM_NONE;
		bool listed = is_listed(&census->grouping->vacancies, member, page);

		if (!pcm_page_is_grouped(policy, page) || member->leader != leader)
			return pcm_refuse(census->err, "page %u has left group %u", page, leader);
		if (!holder && !empty)
			return pcm_refuse(census->err, "mirror copy %u has a tenant", page);
		if (listed != (holder && empty) && (listed || !group->broken))
			return pcm_refuse(census->err, "the vacancies are wrong about page %u",
					  page);
		census->listed += listed;
	}
	if (group->broken == pcm_page_group_is_sound(groups, group))
		return pcm_refuse(census->err, "group %u is wrong about being broken", leader);
	if (!pcm_page_group_is_consistent(groups, census->io, group, census->buffer))
		return pcm_refuse(census->err, "the parity or the copy of group %u is wrong",
				  leader);
	census->unsettled += group->broken;
	census->grouped += group->shape.size;
	census->slots += pcm_group_shape_slots(&group->shape);
	census->parities += group->shape.parities;
	return 0;
}

static int check_member(struct census *census, const struct pcm_member *member, u32 page)
{
	const struct pcm_grouping *grouping = census->grouping;
	enum pcm_page_state state = pcm_page_state(grouping->policy, page);
	u32 tier = pcm_tier_of(grouping, page);

	if (state == PCM_PAGE_NORMAL ||
	    !pcm_medium_peek(grouping->policy->encoder->scheme->medium, page))
		return pcm_refuse(census->err, "page %u has a vector, but has not failed", page);
	if (member->faults != pcm_words_weight(member->vector, PCM_VECTOR_WORDS))
		return pcm_refuse(census->err, "page %u has miscounted its faulty bytes", page);
	if (state != PCM_PAGE_CANDIDATE)
		return 0;
	census->candidates++;
	if (pcm_page_tenant(grouping->policy, page) != PCM_NONE)
		return pcm_refuse(census->err, "candidate %u has a tenant", page);
	if (member->position == PCM_NONE) {
		census->unsettled++;
		return 0;
	}
	if (tier == grouping->tier_count || !is_listed(&grouping->candidates[tier], member, page))
		return pcm_refuse(census->err, "candidate %u is not in the pool of its tier", page);
	census->listed++;
	return 0;
}

static int check_totals(struct census *census)
{
	const struct pcm_grouping *grouping = census->grouping;
	const struct pcm_policy *policy = grouping->policy;
	u64 pending = 0;

	for (u32 page = grouping->pending; page != PCM_NONE && pending <= census->unsettled;
	     page = pcm_member(&grouping->groups, page)->next_pending)
		pending++;
	if (pending != census->unsettled || grouping->first_displaced != PCM_NONE)
		return pcm_refuse(census->err, "%llu pages and no slots should be pending",
				  census->unsettled);
	if (census->listed !=
	    grouping->vacancies.count + pcm_candidate_count(grouping, grouping->tier_count - 1))
		return pcm_refuse(census->err, "there should be %llu candidates and vacancies",
				  census->listed);
	if (census->candidates != pcm_pages_in_state(policy, PCM_PAGE_CANDIDATE) ||
	    pcm_pages_in_state(policy, PCM_PAGE_SUSPECT))
		return pcm_refuse(census->err, "a page out of normal service lacks its vector");
	if (census->grouped != pcm_pages_in_state(policy, PCM_PAGE_GROUPED) ||
	    census->slots != atomic_long_read(&policy->salvaged))
		return pcm_refuse(census->err, "%llu grouped pages should hold %llu slots",
				  census->grouped, census->slots);
	if (census->parities != atomic_long_read(&policy->parity_pages) ||
	    !pcm_parity_fits(grouping, 0))
		return pcm_refuse(census->err, "%llu parity pages are miscounted, or too many",
				  census->parities);
	return 0;
}

static int take_census(struct census *census)
{
	const struct pcm_group_table *groups = &census->grouping->groups;
	const struct pcm_member *member;
	const struct pcm_page_group *group;
	u32 page;

	pcm_table_for_each(&groups->members, page, member) {
		if (member->vector && check_member(census, member, page))
			return -EINVAL;
		if (pcm_killed())
			return -EINTR;
	}
	pcm_table_for_each(&groups->groups, page, group) {
		if (group->shape.size && check_group(census, group))
			return -EINVAL;
		if (pcm_killed())
			return -EINTR;
	}
	return check_totals(census);
}

int pcm_grouping_check(struct pcm_policy *policy, struct pcm_io *io, struct pcm_text *err)
{
	const size_t size = PCM_MAX_PARITIES * PCM_PAGE_SIZE;
	struct census census = { policy->state, io, err, pcm_io_alloc(io, size) };
	int ret = take_census(&census);

	pcm_free(policy->env, census.buffer, size);
	return ret;
}
