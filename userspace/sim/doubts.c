// SPDX-License-Identifier: GPL-2.0
#include "core/recover/fail_cache.h"
#include "sim/doubts.h"

/* Below this endurance, the rewrites of one failed write are a real part of a cell's life. */
#define FRAIL_CELLS 2000
/* An effect that is known to be smaller than this share needs no warning. */
#define NEGLIGIBLE 0.1

static const char *const texts[NR_DOUBTS] = {
	[DOUBT_POLICY] =
		"the policy does not set only_spares, so fast-forward leaves out any writes and moves of its own; check the result with --exact",
	[DOUBT_LEVELLER] =
		"the leveller has no skip and next_move, so fast-forward takes it to be perfect; check the result with --exact",
	[DOUBT_SHARED_STATE] =
		"the scheme keeps state outside its cells, which fast-forward sees only in part; check the result with --exact",
	[DOUBT_CACHE] =
		"fast-forward only estimates what the finite fail cache forgets, and faults_per_page suffers most; check the result with --exact",
	[DOUBT_SLOW_FAILURE] =
		"under coop a failing write regroups its lines many times, and fast-forward leaves out that wear, so faults_per_page is too low; check it with --exact",
	[DOUBT_REMAPPED] =
		"where lines borrow cells, fast-forward ends a page at its first failed write, and misses the corrected errors of those lines, so this policy may act otherwise; check the result with --exact",
	[DOUBT_DISCARDS] =
		"discarded pages move among the free ones in an order that a profile does not keep, so the life is an estimate; check it with --exact on a trace",
	[DOUBT_ZEROING] =
		"the workload discards parts of pages, and fast-forward leaves out some of those writes of zeros, so write_amplification is too low; check the result with --exact on a trace",
	[DOUBT_REAL_DATA] =
		"the workload's data is far from random, which fast-forward cannot follow for these cells, this encoder, this scheme or so fast a leveller, so the life may be far off; check the result with --exact",
	[DOUBT_WINDOW] =
		"some pages' errors came too slowly to fill the policy's window, and fast-forward knows only their mean rate, not their bursts; check the result with --exact",
	[DOUBT_CLOCK] =
		"the policy's clock stopped at 1e12 seconds, before the end of the run, as it would with --exact; give a higher --rate",
};

const char *sim_doubt_text(enum sim_doubt doubt)
{
	return texts[doubt];
}

static bool scheme_keeps_state(const struct pcm_device *dev)
{
	const struct pcm_scheme *scheme = &dev->scheme;

	if (scheme->shares_state && !pcm_fail_cache_is_finite(scheme))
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

/* A profile says little of what a leveller's moves flip, so they must be few. */
static bool moves_are_negligible(const struct profile *profile, u64 interval)
{
	double peak_flips = 0;

	if (!interval)
		return true;
	for_each_profile_page(page, profile)
		peak_flips += profile_page_peak(profile, page);
	return PROFILE_RANDOM_RATE / interval < NEGLIGIBLE * peak_flips / profile->writes;
}

static bool follows_real_data(const struct pcm_device *dev, const struct profile *profile)
{
	return dev->scheme.levels == 2 && dev->encoder.stores_data_as_is &&
	       dev->scheme.wears_cell_by_cell &&
	       moves_are_negligible(profile, dev->leveller.interval);
}

static bool has_many_discards(const struct profile *profile)
{
	u64 writes = 0;

	for_each_profile_page(page, profile)
		writes += page->flags & PCM_RECORDED_DISCARDED ? page->writes : 0;
	return writes > NEGLIGIBLE * profile->writes;
}

/* A discard writes zeros only to a page that holds data. */
static bool misses_zeroing(const struct profile *profile, u32 filled)
{
	for_each_profile_page(page, profile)
		if (page->flags & PROFILE_UNCOUNTED_DISCARDS &&
		    (page->writes ||
		     (page->page < filled && !(page->flags & PCM_RECORDED_DISCARDED))))
			return true;
	return false;
}

static u32 doubts_of_workload(const struct pcm_device *dev, const struct sim_options *options)
{
	const struct profile *profile = &options->workload->profile;
	u32 filled = filled_pages(&dev->env.config, options->fill);
	const struct pcm_scheme *scheme = &dev->scheme;

	return pcm_fail_cache_is_finite(scheme) << DOUBT_CACHE |
	       (has_real_data(profile) && !follows_real_data(dev, profile)) << DOUBT_REAL_DATA |
	       (!dev->leveller.interval && has_many_discards(profile)) << DOUBT_DISCARDS |
	       misses_zeroing(profile, filled) << DOUBT_ZEROING;
}

static u32 doubts_of_even_writes(const struct pcm_device *dev)
{
	const struct pcm_scheme *scheme = &dev->scheme;
	bool fails_often = dev->policy.ops->loss_chance;

	return (pcm_fail_cache_is_finite(scheme) && !scheme->forecasts_misses) << DOUBT_CACHE |
	       (scheme->fails_slowly && (fails_often || dev->env.config.endurance < FRAIL_CELLS))
		       << DOUBT_SLOW_FAILURE;
}

static bool misjudges_remapped(const struct pcm_device *dev)
{
	const struct pcm_policy_ops *ops = dev->policy.ops;

	return dev->scheme.remap && (ops->corrected || (ops->loss_chance && !ops->loses_data));
}

u32 sim_doubts_of_writes(const struct pcm_device *dev, const struct sim_options *options)
{
	return options->workload ? doubts_of_workload(dev, options) : doubts_of_even_writes(dev);
}

u32 sim_doubts_of_chip(const struct pcm_device *dev)
{
	const struct pcm_leveller *leveller = &dev->leveller;

	return !dev->policy.ops->only_spares << DOUBT_POLICY |
	       (leveller->interval && !(leveller->ops->skip && leveller->ops->next_move))
		       << DOUBT_LEVELLER |
	       dev->policy.window_lapsed << DOUBT_WINDOW |
	       scheme_keeps_state(dev) << DOUBT_SHARED_STATE |
	       misjudges_remapped(dev) << DOUBT_REMAPPED;
}
