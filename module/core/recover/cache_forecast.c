// SPDX-License-Identifier: GPL-2.0
#include "core/recover/cache_forecast.h"

/* Beyond this the miss share is 1, to within a thousandth. */
#define MOST_EVICTIONS 16

/*
 * Every page is taken to be as faulty as this one, and as busy. A fault then shares its entry with
 * a Poisson number of others, and each takes the entry in the half of writes that find it wrong.
 * So it is forgotten with chance 1 - e^-x, where x is half that number's mean.
 */
u32 pcm_forecast_misses(const struct pcm_forecast *forecast)
{
	const struct pcm_line *line = forecast->line;
	const struct pcm_fail_cache *cache = line->scheme->fail_cache;
	u64 x, kept;

	if (!pcm_fail_cache_is_finite(line->scheme))
		return 0;
	x = mul_u64_u64_div_u64((u64)line->page->stuck_cells * cache->busy_pages, PCM_RATE_ONE / 2,
				cache->entries);
	if (x >= MOST_EVICTIONS * PCM_RATE_ONE)
		return PCM_RATE_ONE;
	/* e^-x is about (1 - x / 64)^64. */
	kept = PCM_RATE_ONE - x / 64;
	for (u32 power = 1; power < 64; power *= 2)
		kept = pcm_flips_in(kept, kept);
	return PCM_RATE_ONE - kept;
}

/*
 * Half of the unknown faults show in each round, and the first round that shows none is the
 * last. That makes half a retry for one fault, one for two, and about one more for each doubling.
 */
u32 pcm_forecast_retries(const struct pcm_forecast *forecast)
{
	u64 unknown = (u64)forecast->faults * pcm_forecast_misses(forecast);
	u32 retries = 0;

	for (; unknown > 2 * PCM_RATE_ONE; unknown /= 2)
		retries += PCM_RATE_ONE;
	return retries + unknown / 2;
}
