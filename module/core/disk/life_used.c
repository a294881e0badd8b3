// SPDX-License-Identifier: GPL-2.0
#include "core/base/chance.h"
#include "core/base/wide.h"
#include "core/disk/life_used.h"

#define MOST_PERCENT 255
#define SEARCH_STEPS 40

static u64 chance_in_any_line(u64 chance, u32 lines)
{
	for (; lines > 1; lines /= 2)
		chance = pcm_chance_either(chance, chance);
	return chance;
}

u64 pcm_rated_wear(const struct pcm_scheme *scheme)
{
	const struct pcm_medium *medium = scheme->medium;
	u32 tolerance = scheme->tolerance == PCM_NONE ? 0 : scheme->tolerance;
	u64 stuck_share = 0;

	for (u32 step = 1; step <= SEARCH_STEPS; step++) {
		u64 share = stuck_share + (PCM_CERTAIN >> step);
		u64 fails = pcm_chance_over(tolerance, medium->data_cells / scheme->lines, share);

		if (chance_in_any_line(fails, scheme->lines) <= PCM_CERTAIN / 2)
			stuck_share = share;
	}
	return max(pcm_lifetimes_quantile(&medium->lifetimes, stuck_share), 1ULL);
}

/* Rounded up, so that 0 means none. A disk that never had any has 100 until it loses a page. */
u32 pcm_available_spare(const struct pcm_policy *policy)
{
	u64 needed = policy->env->config.size / PCM_PAGE_SIZE, spare = policy->pool.pages - needed;
	u64 capacity = min_t(u64, pcm_policy_capacity(policy), policy->pool.pages);

	if (capacity == policy->pool.pages)
		return 100;
	return capacity > needed ? min(DIV_ROUND_UP(100 * (capacity - needed), spare), 99ULL) : 0;
}

u32 pcm_percent_used(const struct pcm_policy *policy, __uint128_t wear, u64 rated_wear)
{
	wear *= 100;
	pcm_wide_divide(&wear, policy->pool.pages);
	pcm_wide_divide(&wear, policy->encoder->scheme->medium->data_cells);
	return max_t(u64,
		     min_t(u64, (u64)min_t(__uint128_t, wear, U64_MAX) / rated_wear, MOST_PERCENT),
		     100 - pcm_available_spare(policy));
}
