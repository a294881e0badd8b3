// SPDX-License-Identifier: GPL-2.0
/*
 * Aegis-rw-p (Fan et al., MICRO 2013, section 2.4): Aegis-rw with pointers for flags.
 *
 * The metadata is the slope counter, a complement bit, P pointers and a full bit. The
 * groups pointed to are inverted or, if the complement bit is set, all the others are.
 * Until the full bit is set, the last pointer says how many of the others are in use.
 */
#include "core/recover/partition/aegis_grid.h"

#define MAX_POINTERS 64
#define MAX_SET_WORDS pcm_words(PCM_AEGIS_MAX_SIDE)

static u32 pointer_count(const struct pcm_cell_groups *groups)
{
	return pcm_aegis_of(groups)->pointers;
}

static u32 pointer_bits(const struct pcm_cell_groups *groups)
{
	return order_base_2(groups->count);
}

static u32 pointer_at(const struct pcm_cell_groups *groups, u32 index)
{
	return pcm_partition_set_at(groups) + 1 + index * pointer_bits(groups);
}

static u32 full_bit(const struct pcm_cell_groups *groups)
{
	return pointer_at(groups, pointer_count(groups));
}

static u32 pointers_in_use(const struct pcm_cell_groups *groups, const u64 *meta)
{
	u32 all = pointer_count(groups);

	if (!all || pcm_bit(meta, full_bit(groups)))
		return all;
	return min_t(u32, pcm_field(meta, pointer_at(groups, all - 1), pointer_bits(groups)),
		     all - 1);
}

static void load_pointers(const struct pcm_cell_groups *groups, const u64 *meta, u64 *set)
{
	bool complement = pcm_bit(meta, pcm_partition_set_at(groups));
	u32 in_use = pointers_in_use(groups, meta);

	memset(set, 0, groups->set_words * sizeof(u64));
	if (complement)
		pcm_bits_set(set, 0, groups->count);
	for (u32 i = 0; i < in_use; i++) {
		u32 group = pcm_field(meta, pointer_at(groups, i), pointer_bits(groups));

		if (group < groups->count)
			pcm_bit_assign(set, group, !complement);
	}
}

static bool put(struct pcm_plan *plan, u32 at, u32 width, u64 value)
{
	if (!pcm_plan_allows(plan, at, width, value))
		return false;
	pcm_field_assign(plan->meta, at, width, value);
	return true;
}

static bool put_count(struct pcm_plan *plan, u32 in_use)
{
	const struct pcm_cell_groups *groups = plan->groups;
	u32 all = pointer_count(groups);

	if (!all)
		return true;
	return put(plan, full_bit(groups), 1, in_use == all) &&
	       (in_use == all ||
		put(plan, pointer_at(groups, all - 1), pointer_bits(groups), in_use));
}

/* Points at a group out of @needed, and removes it; or else at any that is not @forbidden. */
static bool put_pointer(struct pcm_plan *plan, u32 at, u64 *needed, const u64 *forbidden)
{
	const struct pcm_cell_groups *groups = plan->groups;
	u32 width = pointer_bits(groups), group;

	pcm_for_each_cell(group, needed, groups->set_words) {
		if (put(plan, at, width, group)) {
			pcm_bit_flip(needed, group);
			return true;
		}
	}
	for (group = 0; group < 1U << width; group++)
		if ((group >= groups->count || !pcm_bit(forbidden, group)) &&
		    put(plan, at, width, group))
			return true;
	return false;
}

static bool put_pointers(struct pcm_plan *plan, u32 in_use, const u64 *set, const u64 *forbidden)
{
	const struct pcm_cell_groups *groups = plan->groups;
	u64 needed[MAX_SET_WORDS];

	pcm_words_copy(needed, set, groups->set_words);
	/* Pointers with a stuck cell choose first. */
	for (int damaged = !!plan->known.meta_faults; damaged >= 0; damaged--) {
		for (u32 i = 0; i < in_use; i++) {
			u32 at = pointer_at(groups, i);

			if (damaged ==
				    !!pcm_field(plan->known.meta_stuck, at, pointer_bits(groups)) &&
			    !put_pointer(plan, at, needed, forbidden))
				return false;
		}
	}
	return pcm_words_zero(needed, groups->set_words);
}

static bool store_as(struct pcm_plan *plan, bool complement)
{
	const u64 *set = complement ? plan->right : plan->wrong;
	const u64 *forbidden = complement ? plan->wrong : plan->right;
	const struct pcm_cell_groups *groups = plan->groups;
	u32 in_use = pcm_words_weight(set, groups->set_words);

	for (; in_use <= pointer_count(groups); in_use++)
		if (put_count(plan, in_use) && put_pointers(plan, in_use, set, forbidden))
			return put(plan, pcm_partition_set_at(groups), 1, complement);
	return false;
}

static bool store_pointers(struct pcm_plan *plan)
{
	/* Changing the complement bit inverts the whole line, so that comes second. */
	bool complement = pcm_bit(plan->meta, pcm_partition_set_at(plan->groups));

	if (!store_as(plan, complement) && !store_as(plan, !complement))
		return false;
	/* Pointers not in use may hold anything, but must verify. */
	for (u32 i = 0; i < plan->groups->meta_words; i++)
		plan->meta[i] = (plan->meta[i] & ~plan->known.meta_stuck[i]) |
				plan->known.meta_value[i];
	return true;
}

static const struct pcm_partition_ops pointed_groups = {
	.group_of = pcm_aegis_group_of,
	.invert = pcm_aegis_invert,
	.choose = pcm_aegis_choose,
	.store_set = store_pointers,
	.load_set = load_pointers,
};

static void aegis_rw_p_forecast(struct pcm_forecast *forecast)
{
	const struct pcm_cell_groups *groups = forecast->line->scheme->state;
	struct pcm_partition_forecast pf;

	pcm_partition_forecast_init(&pf, forecast->line, forecast->stuck);
	if (!forecast->faults && !pf.plan.known.meta_faults)
		return;
	if (forecast->faults > 2 * pointer_count(groups) + 1 || pf.plan.known.meta_faults)
		forecast->failure = pcm_aegis_failure(&pf, true);
	else
		pcm_aegis_forecast_slope(&pf, forecast);
	pcm_partition_forecast_load(&pf, forecast, false);
}

static int aegis_rw_p_init(struct pcm_scheme *scheme, struct pcm_text *err)
{
	struct pcm_aegis *aegis = scheme->state;
	const struct pcm_cell_groups *groups = &aegis->groups;
	int ret = pcm_aegis_measure(scheme, err);

	if (ret)
		return ret;
	if (aegis->pointers > groups->count / 2)
		return pcm_refuse(err, "pointers=%llu, but %u groups never need more than %u",
				  aegis->pointers, groups->count, groups->count / 2);
	scheme->tolerance = min_t(u64, scheme->tolerance, 2 * aegis->pointers + 1);
	scheme->meta_bits = full_bit(groups) + !!aegis->pointers;
	return pcm_aegis_start(scheme, &pointed_groups, err);
}

static const struct pcm_param aegis_rw_p_options[] = {
	{
		.key = "pointers",
		.help = "Group pointers per line",
		.preset = "5",
		.type = &pcm_type_count,
		.offset = offsetof(struct pcm_aegis, pointers),
		.max = MAX_POINTERS,
	},
	PCM_AEGIS_CACHE,
	PCM_AEGIS_SLOPES,
	{},
};

const struct pcm_scheme_ops pcm_scheme_aegis_rw_p = {
	.kind = {
		.name = "aegis-rw-p",
		.summary = "Aegis-rw with a few group pointers in place of a flag for each group",
		.guarantee = "That of aegis-rw, up to 2 * pointers + 1 faults per line",
		.arg = PCM_AEGIS_GRID,
		.options = aegis_rw_p_options,
		.state_size = sizeof(struct pcm_aegis),
		.examples = PCM_WORDS("scheme=aegis-rw-p:23x23,pointers=4"),
	},
	.init = aegis_rw_p_init,
	.exit = pcm_partition_exit,
	.read = pcm_partition_read,
	.write = pcm_partition_write,
	.forecast = aegis_rw_p_forecast,
};
