// SPDX-License-Identifier: GPL-2.0
/*
 * Whether a write fails depends only on which faults are wrong, so the forecast runs the
 * encoder itself: on every case while they are few, and then on a sample.
 */
#include "core/base/random.h"
#include "core/recover/cache_forecast.h"
#include "core/recover/partition/rdis_forecast.h"
#include "core/recover/partition/rdis_plan.h"

/* A batch is 64 writes. */
#define WEAR_BATCHES 16
#define FEW_BATCHES 32
#define MOST_BATCHES 1024
#define ENOUGH_FAILURES 100
#define MOST_ENUMERATED 12

/* Cells wear at many rates; each is rounded to a sum of this many powers of two. */
#define RATE_BITS 5

struct sample {
	u64 *stuck, *value; /* over the metadata */
	u64 *earlier; /* the batch before's plan->meta */
	u32 *flips; /* of each metadata cell */
};

size_t rdis_forecast_size(const struct pcm_scheme *scheme)
{
	return 2 * pcm_words(scheme->meta_bits) * sizeof(u64) +
	       scheme->meta_bits * (sizeof(u64) + sizeof(u32));
}

static u64 enumerate_failures(struct rdis_plan *plan)
{
	u32 batches = DIV_ROUND_UP(1U << plan->faults, 64), failures = 0;

	for (u64 batch = 0; batch < batches; batch++) {
		/* Write k of a batch takes its first six faults from the bits of k. */
		for (u32 i = 0; i < plan->faults; i++)
			plan->wrong[i] = i < 6 ? pcm_positions_with(i) : -(batch >> (i - 6) & 1);
		failures += hweight64(rdis_solve(plan, U64_MAX, false));
	}
	return pcm_chance(failures, batches * 64);
}

/*
 * In two dimensions, at most seven faults are to blame when the counters run out. That then
 * befalls one write in 128 or more, and a few batches will show it.
 */
static u64 sample_failures(struct rdis_plan *plan, u64 *random)
{
	const struct rdis *rdis = plan->scheme->state;
	bool doubtful = rdis->shape.count > 2;
	u32 batches = 0, failures = 0;

	while (batches < FEW_BATCHES ||
	       (doubtful && batches < MOST_BATCHES && failures < ENOUGH_FAILURES)) {
		for (u32 i = 0; i < plan->faults; i++)
			plan->wrong[i] = pcm_random(random);
		failures += hweight64(rdis_solve(plan, U64_MAX, false));
		doubtful |= plan->repaired != 0;
		batches++;
		cond_resched();
	}
	return pcm_chance(failures, batches * 64);
}

/* A word whose bits are each set with chance @rate, which is below one. */
static u64 random_flips(u64 *random, u32 rate)
{
	u64 flips = 0;

	for (u32 bit = rate ? __ffs64(rate) : PCM_RATE_SHIFT; bit < PCM_RATE_SHIFT; bit++)
		flips = rate >> bit & 1 ? flips | pcm_random(random) : flips & pcm_random(random);
	return flips;
}

/* Whether a typical cell of the subgrid, where @fault's slab crosses others', is inverted. */
static u64 crossing_inverted(const struct rdis_plan *plan, const u64 *meta, u32 fault)
{
	const struct rdis *rdis = plan->scheme->state;
	const struct rdis_view *view = &plan->view[0];
	u64 one = U64_MAX, two = U64_MAX, three = U64_MAX;
	u32 dimensions = rdis->shape.count;

	for (u32 d = 0; d < dimensions; d++) {
		u32 slot = view->slot[(fault + d) % plan->faults * dimensions + d];
		const u64 *counter = meta + 2 * view->counter[slot];

		one &= counter[0] | counter[1];
		two &= counter[1];
		three &= counter[0] & counter[1];
	}
	return one ^ two ^ three;
}

/* Counts the metadata's flips. Returns the rate at which cells enter or leave the inverted set. */
static u32 sample_wear(struct rdis_plan *plan, struct sample *sample, u32 rate, bool moves_matter,
		       u64 *random)
{
	u32 bits = plan->scheme->meta_bits;
	u64 moves = 0;

	memset(sample->flips, 0, bits * sizeof(u32));
	for (u32 i = 0; i < plan->faults; i++)
		plan->wrong[i] = pcm_random(random);
	rdis_solve(plan, U64_MAX, true);
	for (u32 batch = 0; batch < WEAR_BATCHES; batch++) {
		pcm_words_copy(sample->earlier, plan->meta, bits);
		for (u32 i = 0; i < plan->faults; i++)
			plan->wrong[i] ^= random_flips(random, rate);
		rdis_solve(plan, U64_MAX, true);
		for (u32 i = 0; i < bits; i++)
			if (plan->meta[i] != sample->earlier[i])
				sample->flips[i] += hweight64(plan->meta[i] ^ sample->earlier[i]);
		for (u32 i = 0; i < plan->faults && moves_matter; i++)
			moves += hweight64(crossing_inverted(plan, plan->meta, i) ^
					   crossing_inverted(plan, sample->earlier, i));
	}
	return moves * PCM_RATE_ONE / (WEAR_BATCHES * 64 * plan->faults);
}

static void load_counters(struct pcm_forecast *forecast, const struct sample *sample, u32 misses)
{
	u32 bits = forecast->line->scheme->meta_bits, most = 1, step, bit;
	u64 *masks[RATE_BITS] = {};

	for (u32 i = 0; i < bits; i++)
		most = max(most, sample->flips[i]);
	step = DIV_ROUND_UP(most, BIT(RATE_BITS) - 1);
	for (u32 i = 0; i < bits; i++) {
		pcm_for_each_bit(bit, (sample->flips[i] + step / 2) / step) {
			u32 rate = (step << bit) * (PCM_RATE_ONE / (WEAR_BATCHES * 64));

			if (!masks[bit])
				masks[bit] = pcm_forecast_load(forecast, PCM_PART_META,
							       rate + pcm_flips_in(rate, misses));
			pcm_bit_assign(masks[bit], i, true);
		}
	}
}

/*
 * Under random data a cell flips half the time, inverted or not. Calmer data loses its edge.
 * Faults that the cache has lost make a write store the data plain first, and then move it too.
 */
static void load_subgrid(struct pcm_forecast *forecast, const struct rdis_plan *plan, u32 moves,
			 u32 misses, u64 *meta)
{
	memset(meta, 0, plan->scheme->meta.words * sizeof(u64));
	for (u32 i = 0; i < plan->view[0].slots; i++)
		pcm_bit_assign(meta, 2 * plan->view[0].counter[i], true);
	rdis_invert(forecast->line, meta,
		    pcm_forecast_load(forecast, PCM_PART_PATTERN,
				      pcm_flips_in(moves, misses + PCM_RATE_ONE -
								  2 * min(forecast->rate,
									  PCM_RATE_ONE / 2))));
}

void rdis_forecast(struct pcm_forecast *forecast)
{
	const struct pcm_line *line = forecast->line;
	const struct pcm_scheme *scheme = line->scheme;
	const struct rdis *rdis = scheme->state;
	struct sample sample = { pcm_scratch(line->io, rdis->forecast) };
	struct pcm_known all = { pcm_scratch(line->io, rdis->cells), .faults = forecast->faults };
	struct rdis_plan plan;
	u64 random;
	u32 moves, misses;

	if (!forecast->faults)
		return;
	sample.value = sample.stuck + scheme->meta.words;
	sample.earlier = sample.value + scheme->meta.words;
	sample.flips = (u32 *)(sample.earlier + scheme->meta_bits);

	pcm_words_copy(all.stuck, forecast->stuck, scheme->words);
	all.meta_stuck = sample.stuck;
	all.meta_value = sample.value;
	pcm_line_faults(line, PCM_PART_META, sample.stuck);
	pcm_line_read_meta(line, sample.value);
	for (u32 i = 0; i < scheme->meta.words; i++)
		sample.value[i] &= sample.stuck[i];
	if (!rdis_plan_init(&plan, line, &all)) {
		forecast->failure = PCM_CERTAIN;
		return;
	}

	random = pcm_random_fork(plan.cell[0], (u64)line->page->index << 32 | plan.faults);
	forecast->failure = plan.faults <= MOST_ENUMERATED ? enumerate_failures(&plan) :
							     sample_failures(&plan, &random);
	misses = pcm_forecast_misses(forecast);
	moves = sample_wear(&plan, &sample, forecast->rate,
			    misses || forecast->rate < PCM_RATE_ONE / 2, &random);
	load_counters(forecast, &sample, misses);
	if (moves)
		load_subgrid(forecast, &plan, moves, misses, sample.value);
}
