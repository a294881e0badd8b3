// SPDX-License-Identifier: GPL-2.0
/*
 * A policy in userspace. Failed pages are spared here and wait as candidates, so that I/O
 * never depends on the program. Its orders come with the disk exclusive, and are not trusted.
 */
#include "core/common/names.h"
#include "core/retire/groups/grouping.h"
#include "core/retire/groups/match.h"
#include "core/retire/groups/place.h"
#include "core/retire/groups/regroup.h"

static int no_room(struct pcm_text *err, u32 page)
{
	pcm_print(err, "there is no other place for the data on page %u", page);
	return -ENOSPC;
}

/* Tries free pages, then vacancies, until one takes the data of @page. */
static int move_anywhere(struct pcm_grouping *grouping, struct pcm_io *io, u32 page,
			 struct pcm_text *err)
{
	struct pcm_policy *policy = grouping->policy;
	u32 slot;

	/* A failure in the page's own group moves the data too. */
	while ((slot = pcm_page_tenant(policy, page)) != PCM_NONE) {
		u32 target;

		if (pcm_io_admit(io))
			return -ENOMEM;
		target = pcm_pool_take(&policy->pool, slot);
		if (target == PCM_NONE && !grouping->vacancies.count)
			return no_room(err, page);
		if (target == PCM_NONE)
			target = pcm_set_at(&grouping->vacancies, 0);
		if (!pcm_grouping_move(grouping, io, slot, target))
			pcm_grouping_settle(grouping, io, PCM_NONE);
	}
	return 0;
}

static int retire_grouped(struct pcm_grouping *grouping, struct pcm_io *io, u32 page,
			  struct pcm_text *err)
{
	struct pcm_page_group *group = pcm_page_group_of(&grouping->groups, page);

	/* Each of the group's slots is a vacancy that goes, or a tenant that needs a place. */
	if (pcm_pool_free(&grouping->policy->pool) + grouping->vacancies.count <
	    pcm_group_shape_slots(&group->shape))
		return no_room(err, page);
	pcm_grouping_disband(grouping, io, group, PCM_NONE);
	pcm_candidate_remove(grouping, page);
	return 0;
}

static int retire(struct pcm_grouping *grouping, struct pcm_io *io, u32 page, struct pcm_text *err)
{
	struct pcm_policy *policy = grouping->policy;
	int ret = 0;

	switch (pcm_page_state(policy, page)) {
	case PCM_PAGE_NORMAL:
		if (pcm_page_tenant(policy, page) != PCM_NONE && !policy->host_yields &&
		    !pcm_policy_can_spare(policy) && !grouping->vacancies.count)
			return no_room(err, page);
		ret = move_anywhere(grouping, io, page, err);
		if (ret)
			break;
		pcm_pool_claim(&policy->pool, page);
		atomic_long_inc(&policy->retired_early);
		break;
	case PCM_PAGE_GROUPED:
		ret = retire_grouped(grouping, io, page, err);
		break;
	case PCM_PAGE_CANDIDATE:
		pcm_candidate_remove(grouping, page);
		break;
	default:
		return pcm_refuse(err, "page %u is retired already", page);
	}
	if (!ret)
		pcm_page_retire(policy, io, page);
	return ret;
}

static bool is_vacancy(const struct pcm_grouping *grouping, u32 page)
{
	return pcm_page_is_grouped(grouping->policy, page) &&
	       pcm_member(&grouping->groups, page)->position != PCM_NONE;
}

static int migrate(struct pcm_grouping *grouping, struct pcm_io *io, const struct pcm_order *order,
		   struct pcm_text *err)
{
	u32 page = order->pages[0], target = order->pages[1];
	u32 slot = pcm_page_tenant(grouping->policy, page);

	if (slot == PCM_NONE)
		return pcm_refuse(err, "page %u holds no data", page);
	if (order->count == 1)
		return move_anywhere(grouping, io, page, err);
	if (!is_vacancy(grouping, target) && !pcm_pool_claim(&grouping->policy->pool, target))
		return pcm_refuse(err, "page %u is neither free nor a vacancy in a group", target);
	if (pcm_grouping_move(grouping, io, slot, target))
		return 0;
	pcm_print(err, "page %u failed the write; the data is intact", target);
	return -EIO;
}

static int form(struct pcm_grouping *grouping, struct pcm_io *io, const struct pcm_order *order,
		struct pcm_text *err)
{
	const struct pcm_group_shape shape = { order->count, order->parities, PCM_PAGE_SIZE };
	u32 clash;

	for (u32 i = 0; i < order->count; i++) {
		enum pcm_page_state state = pcm_page_state(grouping->policy, order->pages[i]);

		if (state != PCM_PAGE_CANDIDATE)
			return pcm_refuse(err, "page %u is not a candidate, but %s",
					  order->pages[i], pcm_page_state_name(state));
	}
	pcm_count(io, PCM_MATCH_TRIALS, 1);
	clash = pcm_first_clash(&grouping->groups, order->pages, order->count, order->parities);
	if (clash != PCM_NONE)
		return pcm_refuse(err, "byte %u is faulty in too many of these pages", clash);
	if (!pcm_parity_fits(grouping, order->parities)) {
		pcm_print(err, "the parity buffer is full");
		return -ENOSPC;
	}
	pcm_grouping_form(grouping, io, &shape, order->pages, PCM_NONE);
	return 0;
}

static const struct action {
	const char *name;
	u32 least_pages, most_pages;
	u32 least_parities, most_parities;
} actions[] = {
	[PCM_ORDER_RETIRE] = { "retire", 1, 1 },
	[PCM_ORDER_MIGRATE] = { "migrate", 1, 2 },
	[PCM_ORDER_PAIR] = { "pair", 2, 2 },
	[PCM_ORDER_GROUP] = { "group", 2, PCM_MAX_GROUP, 1, PCM_MAX_PARITIES },
};

static int check_order(const struct pcm_policy *policy, const struct pcm_order *order,
		       struct pcm_text *err)
{
	const struct action *action;

	if (order->action >= ARRAY_SIZE(actions) || !actions[order->action].name)
		return pcm_refuse(err, "unknown action %u", order->action);
	action = &actions[order->action];
	if (order->count < action->least_pages || order->count > action->most_pages)
		return pcm_refuse(err, "%s with %u pages; allowed: %u to %u", action->name,
				  order->count, action->least_pages, action->most_pages);
	if (order->parities < action->least_parities || order->parities > action->most_parities)
		return pcm_refuse(err, "%s with %u parity pages; allowed: %u to %u", action->name,
				  order->parities, action->least_parities, action->most_parities);
	for (u32 i = 0; i < order->count; i++) {
		if (order->pages[i] >= policy->pool.pages)
			return pcm_refuse(err, "page %u does not exist; allowed: 0 to %u",
					  order->pages[i], policy->pool.pages - 1);
		if (pcm_is_among(order->pages, i, order->pages[i]))
			return pcm_refuse(err, "page %u is named twice", order->pages[i]);
	}
	return 0;
}

static int external_obey(struct pcm_policy *policy, struct pcm_io *io,
			 const struct pcm_order *order, struct pcm_text *err)
{
	struct pcm_grouping *grouping = policy->state;
	int ret = check_order(policy, order, err);

	if (ret)
		return ret;
	pcm_grouping_settle(grouping, io, PCM_NONE);
	if (order->action == PCM_ORDER_RETIRE)
		ret = retire(grouping, io, order->pages[0], err);
	else if (order->action == PCM_ORDER_MIGRATE)
		ret = migrate(grouping, io, order, err);
	else
		ret = form(grouping, io, order, err);
	pcm_grouping_settle(grouping, io, PCM_NONE);
	return ret;
}

static int external_init(struct pcm_policy *policy, struct pcm_text *err)
{
	struct pcm_grouping *grouping = policy->state;

	grouping->tiers[0].limit = PCM_PAGE_SIZE;
	grouping->tier_count = 1;
	grouping->matcher = PCM_MATCH_NEVER;
	return pcm_grouping_init(policy, err);
}

static const struct pcm_param external_options[] = { PCM_OPTION_BUFFER, {} };

const struct pcm_policy_ops pcm_policy_external = {
	.kind = {
		.name = "external",
		.summary = "Spares failed pages, and lets a program retire, migrate, pair or group",
		.guarantee = "No acknowledged write is lost, whatever the program does",
		.options = external_options,
		.state_size = sizeof(struct pcm_grouping),
		.examples = PCM_WORDS("retire=external"),
	},
	.init = external_init,
	.obey = external_obey,
	.only_spares = true,
	PCM_GROUPING_OPS,
};
