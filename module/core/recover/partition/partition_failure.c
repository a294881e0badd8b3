// SPDX-License-Identifier: GPL-2.0
/*
 * The chance that random data fits no partition of a line.
 *
 * A chance of 1e-7 a write is enough to end a page, and far too small to find by plain
 * sampling. So this is sequential Monte Carlo: 64 samples of the data, one in each bit of a
 * word, meet the partitions in turn. When half have found one that fits, the rest are
 * copied over them and shuffled. The product of the shares left is the estimate.
 */
#include "core/random.h"
#include "core/recover/outlook.h"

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

struct odds {
	struct pcm_outlook *outlook;
	bool ask_plan;
	u32 rows, count, halvings;
	u64 *samples;
	u16 *last_in_group;
	struct candidate *candidates;
};

static u32 most_rows(const struct pcm_groups *groups)
{
	return FIRST_FAULT + groups->count + MOST_LINKS;
}

size_t pcm_odds_size(const struct pcm_groups *groups, u32 partitions)
{
	return most_rows(groups) * sizeof(u64) + ALIGN(groups->count, 4) * sizeof(u16) +
	       partitions * sizeof(struct candidate);
}

static void add_link(struct candidate *candidate, u32 row, u32 other)
{
	if (candidate->links < MOST_LINKS) {
		candidate->ends[candidate->links][0] = row;
		candidate->ends[candidate->links][1] = other;
	}
	candidate->links++;
}

static void add_candidate(struct odds *odds, u64 partition)
{
	const struct pcm_plan *plan = &odds->outlook->plan;
	const struct pcm_groups *groups = plan->groups;
	struct candidate *candidate = &odds->candidates[odds->count];
	u32 row = FIRST_FAULT, cell;

	if (!pcm_plan_allows_partition(plan, partition))
		return;
	candidate->partition = partition;
	candidate->links = 0;
	memset(odds->last_in_group, 0, groups->count * sizeof(u16));
	pcm_for_each_cell(cell, plan->known.stuck, groups->words) {
		u32 group = groups->ops->group_of(groups, partition, cell);
		u32 flag = pcm_groups_set_at(groups) + group, last = odds->last_in_group[group];

		if (last)
			add_link(candidate, row, last);
		if (last && !groups->may_share)
			add_link(candidate, row, ALL_RIGHT);
		if (!last && !groups->ops->store_set && pcm_bit(plan->known.meta_stuck, flag))
			add_link(candidate, row,
				 pcm_bit(plan->known.meta_value, flag) ? ALL_WRONG : ALL_RIGHT);
		odds->last_in_group[group] = row++;
	}
	if (candidate->links > MOST_LINKS)
		return;
	/* The likeliest to fit go first, while the samples are still varied. */
	for (u32 i = odds->count++; i && candidate[-1].links > candidate->links; i--, candidate--)
		swap(candidate[-1], candidate[0]);
}

static bool plan_fits(struct odds *odds, const struct candidate *candidate, u32 sample)
{
	struct pcm_outlook *outlook = odds->outlook;
	const u64 *row = odds->samples + FIRST_FAULT;
	u32 cell;

	pcm_for_each_cell(cell, outlook->plan.known.stuck, outlook->plan.groups->words)
		pcm_bit_assign(outlook->pattern, cell, *row++ >> sample & 1);
	return pcm_plan_try(&outlook->plan, candidate->partition);
}

/* Those of the samples @among that @candidate does not fit. */
static u64 misfits(struct odds *odds, const struct candidate *candidate, u64 among)
{
	u64 failed = 0;
	u32 sample;

	for (u32 i = 0; i < candidate->links; i++)
		failed |= odds->samples[candidate->ends[i][0]] ^
			  odds->samples[candidate->ends[i][1]];
	if (odds->ask_plan)
		pcm_for_each_bit(sample, among & ~failed)
			failed |= (u64)!plan_fits(odds, candidate, sample) << sample;
	return failed & among;
}

/* Copies the samples in @left, in turn from a random one, over all the others. */
static void refill(struct odds *odds, u64 left)
{
	u64 donors = left & ~pcm_mask(pcm_random_below(&odds->outlook->random, 64));
	u32 sample;

	pcm_for_each_bit(sample, ~left) {
		u32 donor;

		donors = donors ?: left;
		donor = __ffs64(donors);
		donors &= donors - 1;
		for (u32 row = FIRST_FAULT; row < odds->rows; row++)
			pcm_bit_assign(&odds->samples[row], sample,
				       odds->samples[row] >> donor & 1);
	}
}

/* Changes one fault's data in half the samples, unless one of @met candidates then fits. */
static void shuffle(struct odds *odds, u32 met)
{
	u64 *random = &odds->outlook->random, changed = pcm_random(random), kept = changed;
	u32 row = FIRST_FAULT + pcm_random_below(random, odds->rows - FIRST_FAULT);

	odds->samples[row] ^= changed;
	for (u32 i = 0; i < met && kept; i++)
		kept = misfits(odds, &odds->candidates[i], kept);
	odds->samples[row] ^= changed & ~kept;
}

static u64 run(struct odds *odds)
{
	u64 chance = PCM_CERTAIN, left = U64_MAX;

	for (u32 row = FIRST_FAULT; row < odds->rows; row++)
		odds->samples[row] = pcm_random(&odds->outlook->random);
	for (u32 i = 0; i < odds->count && left; i++) {
		if (hweight64(left) <= 32) {
			chance = chance / 64 * hweight64(left);
			if (chance < NEGLIGIBLE)
				return 0;
			refill(odds, left);
			for (u32 round = 0; round < SHUFFLES; round++)
				shuffle(odds, i);
			left = U64_MAX;
			odds->halvings++;
			cond_resched();
		}
		left = misfits(odds, &odds->candidates[i], left);
	}
	return chance / 64 * hweight64(left);
}

u64 pcm_outlook_failure(struct pcm_outlook *outlook, u64 first, u32 count, bool set_may_not_fit)
{
	const struct pcm_groups *groups = outlook->plan.groups;
	struct odds odds = { outlook, set_may_not_fit, FIRST_FAULT + outlook->plan.known.faults };
	u64 sum = 0;
	u32 runs;

	if (odds.rows > most_rows(groups))
		return PCM_CERTAIN;
	odds.samples = pcm_scratch(outlook->line->io, groups->odds);
	odds.last_in_group = (u16 *)(odds.samples + most_rows(groups));
	odds.candidates = (struct candidate *)(odds.last_in_group + ALIGN(groups->count, 4));
	odds.samples[ALL_RIGHT] = 0;
	odds.samples[ALL_WRONG] = U64_MAX;
	for (u32 i = 0; i < count; i++)
		add_candidate(&odds, first + i);

	for (runs = 0; runs < MOST_RUNS && odds.halvings < ENOUGH_HALVINGS; runs++)
		sum += run(&odds) / MOST_RUNS;
	return mul_u64_u64_div_u64(sum, MOST_RUNS, runs);
}
