// SPDX-License-Identifier: GPL-2.0
/* The wear that partitioning and inversion cause. */
#include "core/base/random.h"
#include "core/recover/cache_forecast.h"
#include "core/recover/partition/partition_forecast.h"

/* A rehearsal counts each metadata cell's flips in bit planes; all but the lowest are loads. */
#define PLANES 6
#define REHEARSALS ((1 << PLANES) - 2)

size_t pcm_partition_forecast_size(const struct pcm_cell_groups *groups)
{
	return (3 * groups->words + (3 + PLANES) * groups->meta_words) * sizeof(u64);
}

void pcm_partition_forecast_init(struct pcm_partition_forecast *pf, const struct pcm_line *line,
				 const u64 *stuck)
{
	const struct pcm_cell_groups *groups = line->scheme->state;
	struct pcm_known *known = &pf->plan.known;

	pf->line = line;
	pf->pattern = pcm_scratch(line->io, groups->forecast_scratch);
	known->value = pf->pattern + groups->words;
	known->stuck = known->value + groups->words;
	known->meta_stuck = known->stuck + groups->words;
	known->meta_value = known->meta_stuck + groups->meta_words;
	pcm_plan_init(&pf->plan, line, pf->pattern);
	pf->partition = pcm_partition_in(groups, pf->plan.meta);

	memset(pf->pattern, 0, 2 * groups->words * sizeof(u64));
	pcm_words_copy(known->stuck, stuck, groups->words);
	known->faults = pcm_words_weight(stuck, groups->words);
	known->meta_faults = pcm_line_faults(line, PCM_PART_META, known->meta_stuck);
	for (u32 i = 0; i < groups->meta_words; i++)
		known->meta_value[i] = pf->plan.meta[i] & known->meta_stuck[i];

	pf->random = pcm_random_fork(line->page->index, line->index);
	pf->random = pcm_random_fork(pf->random, line->page->stuck_cells);
}

/* Whether @group has a flag, and it is set in @meta. */
static bool flag_in(const struct pcm_cell_groups *groups, const u64 *meta, u32 group)
{
	return !groups->ops->store_set && pcm_bit(meta, pcm_partition_set_at(groups) + group);
}

bool pcm_plan_separates(struct pcm_plan *plan, u64 partition)
{
	const struct pcm_cell_groups *groups = plan->groups;
	u32 cell;

	if (!pcm_plan_allows_partition(plan, partition))
		return false;
	memset(plan->wrong, 0, groups->set_words * sizeof(u64));
	pcm_for_each_cell(cell, plan->known.stuck, groups->words) {
		u32 group = groups->ops->group_of(groups, partition, cell);

		if (pcm_bit(plan->wrong, group) || flag_in(groups, plan->known.meta_stuck, group))
			return false;
		pcm_bit_assign(plan->wrong, group, true);
	}
	return true;
}

static const u64 *faulty_groups(struct pcm_partition_forecast *pf)
{
	const struct pcm_cell_groups *groups = pf->plan.groups;
	u64 *set = memset(pf->plan.wrong, 0, groups->set_words * sizeof(u64));
	u32 cell;

	pcm_for_each_cell(cell, pf->plan.known.stuck, groups->words)
		pcm_bit_assign(set, groups->ops->group_of(groups, pf->partition, cell), true);
	return set;
}

void pcm_partition_forecast_inverted(struct pcm_partition_forecast *pf, u64 *faulty, u64 *forced)
{
	struct pcm_plan *plan = &pf->plan;
	const struct pcm_cell_groups *groups = plan->groups;
	const u64 *set = faulty_groups(pf);

	pcm_partition_invert(groups, pf->partition, set, faulty);
	if (!plan->known.meta_faults || groups->cache.entries)
		return;
	memset(plan->right, 0, groups->set_words * sizeof(u64));
	for (u32 group = 0; group < groups->count; group++)
		if (flag_in(groups, plan->known.meta_value, group) && !pcm_bit(set, group))
			pcm_bit_assign(plan->right, group, true);
	pcm_partition_invert(groups, pf->partition, plan->right, forced);
}

/*
 * Let a cell's data change with chance r. With no cache, a cell of a faulty group was left
 * inverted half the time, so the plain pass flips it with chance 1/2, and so does the retry:
 * 1 in all. Under a flag stuck at 1 those chances are 1 - r and 1. With a cache there is
 * one pass, which flips it if either its data or the fault's has changed: 2r(1 - r). A fault
 * that the cache has lost costs what it would with none.
 */
void pcm_forecast_inversions(struct pcm_forecast *forecast, bool any_forced, u64 **faulty,
			     u64 **forced)
{
	const struct pcm_cell_groups *groups = forecast->line->scheme->state;
	u32 rate = min(forecast->rate, PCM_RATE_ONE / 2);
	u32 known = pcm_flips_in(rate, PCM_RATE_ONE - 2 * rate), unknown = PCM_RATE_ONE - rate;
	bool cached = groups->cache.entries;
	u32 misses = cached ? pcm_forecast_misses(forecast) : PCM_RATE_ONE;

	*faulty = pcm_forecast_load(forecast, PCM_PART_PATTERN,
				    known + pcm_flips_in(unknown - known, misses));
	*forced = pcm_forecast_load(forecast, PCM_PART_PATTERN,
				    cached || !any_forced ? 0 : 2 * (PCM_RATE_ONE - rate));
}

void pcm_partition_forecast_load_flags(struct pcm_partition_forecast *pf,
				       struct pcm_forecast *forecast)
{
	const struct pcm_cell_groups *groups = pf->plan.groups;
	u64 *flags = pcm_forecast_load(forecast, PCM_PART_META, forecast->rate);
	const u64 *set = faulty_groups(pf);
	u32 group;

	pcm_for_each_cell(group, set, groups->set_words)
		pcm_bit_assign(flags, pcm_partition_set_at(groups) + group, true);
}

static void change_data(struct pcm_partition_forecast *pf, u32 rate)
{
	u32 cell;

	pcm_for_each_cell(cell, pf->plan.known.stuck, pf->plan.groups->words)
		if (pcm_random_below(&pf->random, PCM_RATE_ONE) < rate)
			pcm_bit_flip(pf->pattern, cell);
}

/* Where the metadata keeps moving, its wear is measured by planning some random writes. */
static void rehearse(struct pcm_partition_forecast *pf, struct pcm_forecast *forecast)
{
	struct pcm_plan *plan = &pf->plan;
	u32 words = plan->groups->meta_words;
	u64 *before = plan->known.meta_value + words, *planes = before + words;

	/* Every other count starts at one, so that dropping the lowest plane has no bias. */
	memset(planes, 0, PLANES * words * sizeof(u64));
	memset(planes, 0x55, words * sizeof(u64));
	pcm_line_read_meta(pf->line, plan->meta);
	change_data(pf, PCM_RATE_ONE / 2);
	plan->groups->ops->choose(plan);
	for (u32 i = 0; i < REHEARSALS; i++) {
		pcm_words_copy(before, plan->meta, words);
		change_data(pf, forecast->rate);
		if (!plan->groups->ops->choose(plan))
			pcm_words_copy(plan->meta, before, words);
		for (u32 word = 0; word < words; word++) {
			u64 carry = before[word] ^ plan->meta[word];

			for (u64 *plane = planes + word; carry; plane += words) {
				*plane ^= carry;
				carry &= ~*plane;
			}
		}
	}
	for (u32 plane = 1; plane < PLANES; plane++)
		pcm_words_copy(pcm_forecast_load(forecast, PCM_PART_META,
						 (PCM_RATE_ONE << plane) / REHEARSALS),
			       planes + plane * words, words);
}

void pcm_partition_forecast_load(struct pcm_partition_forecast *pf, struct pcm_forecast *forecast,
				 bool at_rest)
{
	u64 *faulty, *forced;

	pcm_forecast_inversions(forecast, pf->plan.known.meta_faults, &faulty, &forced);
	pcm_partition_forecast_inverted(pf, faulty, forced);
	/* With no cache, a line that cannot come to rest is within a few writes of failing. */
	if (at_rest || !pf->plan.groups->cache.entries)
		pcm_partition_forecast_load_flags(pf, forecast);
	else
		rehearse(pf, forecast);
}
