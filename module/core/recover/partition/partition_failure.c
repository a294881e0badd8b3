// SPDX-License-Identifier: GPL-2.0
/*
 * The chance that random data fits no partition of a line.
 *
 * A chance of 1e-7 a write is enough to end a page, and far too small to find by plain
 * sampling. So this is sequential Monte Carlo: 64 samples of the data, one in each bit of a
 * word, meet the partitions in turn. When half have found one that fits, the rest are
 * copied over them and shuffled. The product of the shares left is the estimate.
 */
#include "core/base/random.h"
#include "core/recover/partition/partition_forecast.h"

/* Each link halves a partition's chance to fit, so one with more is counted out. */
#define MOST_LINKS 16
#define MOST_RUNS 32
#define SHUFFLES 8
/* No run starts after this many halvings; a small chance needs less precision. */
#define ENOUGH_HALVINGS 96
#define NEGLIGIBLE (PCM_CERTAIN >> 44)

/* Rows of the samples: two constants, then one for each fault, set where it reads wrong. */
enum {
	ALL_RIGHT,
	ALL_WRONG,
	FIRST_FAULT
};

/* A partition fits the samples in which both ends of each of its links are equal. */
struct candidate {
	u64 partition;
	u32 links;
	u16 ends[MOST_LINKS][2];
};

struct estimate {
	struct pcm_partition_forecast *pf;
	bool ask_plan;
	u32 rows, count, halvings;
	u64 *samples;
	u16 *last_in_group;
	struct candidate *candidates;
};

static u32 most_rows(const struct pcm_cell_groups *groups)
{
	return FIRST_FAULT + groups->count + MOST_LINKS;
}

size_t pcm_partition_failure_size(const struct pcm_cell_groups *groups, u32 partitions)
{
	return most_rows(groups) * sizeof(u64) + ALIGN(groups->count, 4) * sizeof(u16) +
	       partitions * sizeof(struct candidate);
}

void pcm_partition_forecast_reserve(struct pcm_cell_groups *groups, struct pcm_env *env,
				    u32 partitions)
{
	groups->forecast_scratch = pcm_scratch_reserve(env, pcm_partition_forecast_size(groups));
	groups->failure_scratch =
		pcm_scratch_reserve(env, pcm_partition_failure_size(groups, partitions));
}

static void add_link(struct candidate *candidate, u32 row, u32 other)
{
	if (candidate->links < MOST_LINKS) {
		candidate->ends[candidate->links][0] = row;
		candidate->ends[candidate->links][1] = other;
	}
	candidate->links++;
}

static void add_candidate(struct estimate *estimate, u64 partition)
{
	const struct pcm_plan *plan = &estimate->pf->plan;
	const struct pcm_cell_groups *groups = plan->groups;
	struct candidate *candidate = &estimate->candidates[estimate->count];
	u32 row = FIRST_FAULT, cell;

	if (!pcm_plan_allows_partition(plan, partition))
		return;
	candidate->partition = partition;
	candidate->links = 0;
	memset(estimate->last_in_group, 0, groups->count * sizeof(u16));
	pcm_for_each_cell(cell, plan->known.stuck, groups->words) {
		u32 group = groups->ops->group_of(groups, partition, cell);
		u32 flag = pcm_partition_set_at(groups) + group,
		    last = estimate->last_in_group[group];

		if (last)
			add_link(candidate, row, last);
		if (last && !groups->may_share)
			add_link(candidate, row, ALL_RIGHT);
		if (!last && !groups->ops->store_set && pcm_bit(plan->known.meta_stuck, flag))
			add_link(candidate, row,
				 pcm_bit(plan->known.meta_value, flag) ? ALL_WRONG : ALL_RIGHT);
		estimate->last_in_group[group] = row++;
	}
	if (candidate->links > MOST_LINKS)
		return;
	/* The likeliest to fit go first, while the samples are still varied. */
	for (u32 i = estimate->count++; i && candidate[-1].links > candidate->links;
	     i--, candidate--)
		swap(candidate[-1], candidate[0]);
}

static bool plan_fits(struct estimate *estimate, const struct candidate *candidate, u32 sample)
{
	struct pcm_partition_forecast *pf = estimate->pf;
	const u64 *row = estimate->samples + FIRST_FAULT;
	u32 cell;

	pcm_for_each_cell(cell, pf->plan.known.stuck, pf->plan.groups->words)
		pcm_bit_assign(pf->pattern, cell, *row++ >> sample & 1);
	return pcm_plan_try(&pf->plan, candidate->partition);
}

/* Those of the samples @among that @candidate does not fit. */
static u64 misfits(struct estimate *estimate, const struct candidate *candidate, u64 among)
{
	u64 failed = 0;
	u32 sample;

	for (u32 i = 0; i < candidate->links; i++)
		failed |= estimate->samples[candidate->ends[i][0]] ^
			  estimate->samples[candidate->ends[i][1]];
	if (estimate->ask_plan)
		pcm_for_each_bit(sample, among & ~failed)
			failed |= (u64)!plan_fits(estimate, candidate, sample) << sample;
	return failed & among;
}

/* Copies the samples in @left, in turn from a random one, over all the others. */
static void refill(struct estimate *estimate, u64 left)
{
	u64 donors = left & ~pcm_mask(pcm_random_below(&estimate->pf->random, 64));
	u32 sample;

	pcm_for_each_bit(sample, ~left) {
		u32 donor;

		donors = donors ?: left;
		donor = __ffs64(donors);
		donors &= donors - 1;
		for (u32 row = FIRST_FAULT; row < estimate->rows; row++)
			pcm_bit_assign(&estimate->samples[row], sample,
				       estimate->samples[row] >> donor & 1);
	}
}

/* Changes one fault's data in half the samples, unless one of @met candidates then fits. */
static void shuffle(struct estimate *estimate, u32 met)
{
	u64 *random = &estimate->pf->random, changed = pcm_random(random), kept = changed;
	u32 row = FIRST_FAULT + pcm_random_below(random, estimate->rows - FIRST_FAULT);

	estimate->samples[row] ^= changed;
	for (u32 i = 0; i < met && kept; i++)
		kept = misfits(estimate, &estimate->candidates[i], kept);
	estimate->samples[row] ^= changed & ~kept;
}

static u64 run(struct estimate *estimate)
{
	u64 chance = PCM_CERTAIN, left = U64_MAX;

	for (u32 row = FIRST_FAULT; row < estimate->rows; row++)
		estimate->samples[row] = pcm_random(&estimate->pf->random);
	for (u32 i = 0; i < estimate->count && left; i++) {
		if (hweight64(left) <= 32) {
			chance = chance / 64 * hweight64(left);
			if (chance < NEGLIGIBLE)
				return 0;
			refill(estimate, left);
			for (u32 round = 0; round < SHUFFLES; round++)
				shuffle(estimate, i);
			left = U64_MAX;
			estimate->halvings++;
			cond_resched();
		}
		left = misfits(estimate, &estimate->candidates[i], left);
	}
	return chance / 64 * hweight64(left);
}

u64 pcm_partition_failure(struct pcm_partition_forecast *pf, u64 first, u32 count,
			  bool set_may_not_fit)
{
	const struct pcm_cell_groups *groups = pf->plan.groups;
	struct estimate estimate = { pf, set_may_not_fit, FIRST_FAULT + pf->plan.known.faults };
	u64 sum = 0;
	u32 runs;

	if (estimate.rows > most_rows(groups))
		return PCM_CERTAIN;
	estimate.samples = pcm_scratch(pf->line->io, groups->failure_scratch);
	estimate.last_in_group = (u16 *)(estimate.samples + most_rows(groups));
	estimate.candidates =
		(struct candidate *)(estimate.last_in_group + ALIGN(groups->count, 4));
	estimate.samples[ALL_RIGHT] = 0;
	estimate.samples[ALL_WRONG] = U64_MAX;
	for (u32 i = 0; i < count; i++)
		add_candidate(&estimate, first + i);

	for (runs = 0; runs < MOST_RUNS && estimate.halvings < ENOUGH_HALVINGS; runs++)
		sum += run(&estimate) / MOST_RUNS;
	return mul_u64_u64_div_u64(sum, MOST_RUNS, runs);
}
