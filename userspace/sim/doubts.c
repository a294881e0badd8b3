// SPDX-License-Identifier: GPL-2.0
#include "sim/doubts.h"

static const char *const texts[NR_DOUBTS] = {
	[DOUBT_POLICY] = "the policy does not set only_spares, so fast-forward leaves out any "
			 "writes and moves of its own; check the result with --exact",
	[DOUBT_LEVELLER] = "the leveller has no skip and next_move, so fast-forward takes it to be "
			   "perfect; check the result with --exact",
	[DOUBT_SHARED_STATE] = "the scheme keeps state outside its cells, which fast-forward sees "
			       "only in part; check the result with --exact",
	[DOUBT_REAL_DATA] = "the workload's data is far from random, which fast-forward only "
			    "approximates for these cells, this encoder or this scheme; check "
			    "the result with --exact",
};

const char *sim_doubt_text(enum sim_doubt doubt)
{
	return texts[doubt];
}

static bool scheme_keeps_state(const struct pcm_device *dev)
{
	const struct pcm_scheme *scheme = &dev->scheme;

	if (scheme->shares_state && !scheme->fail_cache)
		return true;
	return dev->env.plugins[PCM_LAYER_RECOVER] &&
	       (scheme->ops->stream || pcm_device_unsaved_state(dev) == &dev->env.config.scheme);
}

/* Whether more than a few of the rows that change do so otherwise than at random. */
static bool has_real_data(const struct profile *profile)
{
	double random = 0, other = 0;

	for (u32 i = 0; i < profile->head.spans; i++) {
		const struct profile_span *span = &profile->spans[i];
		bool is_random = span->rate == PROFILE_RANDOM_RATE && span->detail == PCM_NONE;

		*(is_random ? &random : &other) += (double)span->changes * span->rows;
	}
	return other > random / 100;
}

static bool follows_real_data(const struct pcm_device *dev)
{
	return dev->scheme.levels == 2 && dev->encoder.stores_data_as_is &&
	       dev->scheme.wears_cell_by_cell;
}

u32 sim_doubts(const struct pcm_device *dev, const struct workload *workload)
{
	const struct pcm_leveller *leveller = &dev->leveller;

	return !dev->policy.ops->only_spares << DOUBT_POLICY |
	       (leveller->interval && !(leveller->ops->skip && leveller->ops->next_move))
		       << DOUBT_LEVELLER |
	       scheme_keeps_state(dev) << DOUBT_SHARED_STATE |
	       (workload && has_real_data(&workload->profile) && !follows_real_data(dev))
		       << DOUBT_REAL_DATA;
}
