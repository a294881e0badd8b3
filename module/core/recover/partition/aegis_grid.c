// SPDX-License-Identifier: GPL-2.0
#include "core/recover/partition/aegis_grid.h"

/* The values of the counter that are worth trying. */
static u32 counter_range(const struct pcm_plan *plan)
{
	const struct pcm_cell_groups *groups = plan->groups;

	return plan->known.meta_faults ? 1U << groups->partition_bits :
					 pcm_aegis_of(groups)->slopes;
}

u32 pcm_aegis_group_of(const struct pcm_cell_groups *groups, u64 counter, u32 cell)
{
	const struct pcm_aegis *aegis = pcm_aegis_of(groups);

	return pcm_aegis_group(aegis, pcm_aegis_slope(aegis, counter), cell);
}

static __always_inline void invert_by_table(const struct pcm_aegis *aegis, u32 slope, u64 set,
					    u64 *cells, u32 words)
{
	u32 group;

	pcm_for_each_bit(group, set)
		pcm_words_xor(cells, pcm_aegis_members(aegis, slope, group, words), words);
}

static void invert_run(const struct pcm_cell_groups *groups, u64 *cells, u32 at, const u64 *set,
		       u32 from, u32 count)
{
	for (u32 done = 0; done < count && at + done < groups->bits; done += 64) {
		u32 width = min(min(count - done, groups->bits - at - done), 64U);

		pcm_field_assign(cells, at + done, width,
				 pcm_field(cells, at + done, width) ^
					 pcm_field(set, from + done, width));
	}
}

void pcm_aegis_invert(const struct pcm_cell_groups *groups, u64 counter, const u64 *set, u64 *cells)
{
	const struct pcm_aegis *aegis = pcm_aegis_of(groups);
	u32 slope = pcm_aegis_slope(aegis, counter), side = groups->count, turn = 0;

	if (aegis->members) {
		if (groups->words == PCM_ROW_WORDS)
			invert_by_table(aegis, slope, set[0], cells, PCM_ROW_WORDS);
		else
			invert_by_table(aegis, slope, set[0], cells, groups->words);
		return;
	}

	/* Each column of the grid is inverted like the one before, rotated by the slope. */
	for (u32 at = 0; at < groups->bits; at += side, turn = (turn + slope) % side) {
		invert_run(groups, cells, at, set, side - turn, turn);
		invert_run(groups, cells, at + turn, set, 0, side - turn);
	}
}

bool pcm_aegis_choose(struct pcm_plan *plan)
{
	u32 counter = pcm_partition_in(plan->groups, plan->meta), range = counter_range(plan);

	/* A counter out of range may be stuck there, and gets a try of its own. */
	for (u32 left = range + (counter >= range); left; left--) {
		if (pcm_plan_try(plan, counter))
			return true;
		if (++counter >= range)
			counter = 0;
	}
	return false;
}

bool pcm_aegis_separable(struct pcm_plan *plan)
{
	for (u32 counter = 0; counter < counter_range(plan); counter++)
		if (pcm_plan_separates(plan, counter))
			return true;
	return false;
}

u64 pcm_aegis_failure(struct pcm_partition_forecast *pf, bool set_may_not_fit)
{
	return pcm_partition_failure(pf, 0, counter_range(&pf->plan), set_may_not_fit);
}

bool pcm_aegis_forecast_slope(struct pcm_partition_forecast *pf, struct pcm_forecast *forecast)
{
	if (pcm_plan_separates(&pf->plan, pf->partition))
		return true;
	forecast->unsettled = pcm_aegis_separable(&pf->plan);
	if (!forecast->unsettled)
		forecast->failure = pcm_aegis_failure(pf, false);
	return forecast->unsettled;
}

static bool is_prime(u32 n)
{
	for (u32 divisor = 2; divisor * divisor <= n; divisor++)
		if (n % divisor == 0)
			return false;
	return n > 1;
}

static int refuse_grid(const struct pcm_scheme *scheme, struct pcm_text *err)
{
	const struct pcm_aegis *aegis = scheme->state;
	u32 side = aegis->grid.item[1];

	while (!is_prime(side) || side * side < scheme->bits)
		side++;
	return pcm_refuse(err, "; %ux%u would do", DIV_ROUND_UP(scheme->bits, side), side);
}

/* Each pair of faults that must be parted rules out one slope. */
static u32 sure_faults(const struct pcm_aegis *aegis)
{
	u32 faults = 2;

	while ((aegis->groups.cache.entries ? faults * faults / 4 : faults * (faults - 1) / 2) <
	       aegis->slopes)
		faults++;
	return faults - 1;
}

int pcm_aegis_measure(struct pcm_scheme *scheme, struct pcm_text *err)
{
	struct pcm_aegis *aegis = scheme->state;
	u32 a = aegis->grid.item[0], b = aegis->grid.item[1];

	if (!is_prime(b)) {
		pcm_print(err, "B must be prime, and %u is not", b);
		return refuse_grid(scheme, err);
	}
	if (a > b) {
		pcm_print(err, "A must not exceed B");
		return refuse_grid(scheme, err);
	}
	if (a * b < scheme->bits) {
		pcm_print(err, "a grid of %u cells is too small for a line of %u", a * b,
			  scheme->bits);
		if (scheme->bits > scheme->env->config.line)
			pcm_print(err, " with the encoder's flags");
		return refuse_grid(scheme, err);
	}
	if (aegis->slopes == PCM_KEYWORD(0))
		aegis->slopes = b;
	if (aegis->slopes > b)
		return pcm_refuse(err, "slopes=%llu, but the grid has only %u", aegis->slopes, b);

	aegis->reciprocal = BIT_ULL(PCM_AEGIS_RECIPROCAL_SHIFT) / b + 1;
	aegis->groups.count = b;
	aegis->groups.partition_bits = order_base_2(aegis->slopes);
	scheme->tolerance = sure_faults(aegis);
	return 0;
}

static int tabulate_members(struct pcm_aegis *aegis, struct pcm_env *env)
{
	const struct pcm_cell_groups *groups = &aegis->groups;

	if (groups->count > 64)
		return 0;
	aegis->members = pcm_env_alloc(env,
				       aegis->slopes * groups->count * groups->words * sizeof(u64));
	if (!aegis->members)
		return -ENOMEM;
	for (u32 slope = 0; slope < aegis->slopes; slope++)
		for (u32 cell = 0; cell < groups->bits; cell++)
			pcm_bit_flip(pcm_aegis_members(aegis, slope,
						       pcm_aegis_group(aegis, slope, cell),
						       groups->words),
				     cell);
	return 0;
}

int pcm_aegis_start(struct pcm_scheme *scheme, const struct pcm_partition_ops *ops,
		    struct pcm_text *err)
{
	struct pcm_cell_groups *groups = scheme->state;
	int ret;

	groups->ops = ops;
	groups->may_share = groups->cache.entries;
	ret = pcm_partition_init(groups, scheme, err);
	if (ret)
		return ret;
	pcm_partition_forecast_reserve(groups, scheme->env, 1U << groups->partition_bits);
	return tabulate_members(scheme->state, scheme->env);
}
