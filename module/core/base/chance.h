/* SPDX-License-Identifier: GPL-2.0 */
/* Probabilities in fixed point. */
#ifndef PCM_BASE_CHANCE_H
#define PCM_BASE_CHANCE_H

#include "core/base/random.h"

#define PCM_CHANCE_SHIFT 62
#define PCM_CERTAIN BIT_ULL(PCM_CHANCE_SHIFT)

/* @hits out of @trials; @hits must not exceed @trials. */
static inline u64 pcm_chance(u64 hits, u64 trials)
{
	return mul_u64_u64_div_u64(PCM_CERTAIN, hits, trials);
}

/* That @tosses fair coins all land heads. */
static inline u64 pcm_chance_of_heads(u32 tosses)
{
	return tosses > PCM_CHANCE_SHIFT ? 0 : PCM_CERTAIN >> tosses;
}

/* That @cells random cells, of @levels levels each, all hold a given level. */
static inline u64 pcm_chance_of_matches(u32 levels, u32 cells)
{
	u64 chance = PCM_CERTAIN;

	if (levels == 2)
		return pcm_chance_of_heads(cells);
	for (; cells && chance; cells--)
		chance /= levels;
	return chance;
}

/* These two are for independent events. */
static inline u64 pcm_chance_both(u64 a, u64 b)
{
	return mul_u64_u64_shr(a, b, PCM_CHANCE_SHIFT);
}

static inline u64 pcm_chance_either(u64 a, u64 b)
{
	return a + b - pcm_chance_both(a, b);
}

/* Draws the trials until one with this @chance comes. All ones stands for never. */
static inline u64 pcm_chance_wait(u64 *random, u64 chance)
{
	if (chance < PCM_CERTAIN >> 48)
		return U64_MAX;
	return mul_u64_u64_div_u64(pcm_random_exponential(random),
				   PCM_CERTAIN >> PCM_EXPONENTIAL_SHIFT, chance);
}

/* Of more than @hits in @trials, at most 65536, each of chance @p. Good to about 1e-12. */
u64 pcm_chance_over(u32 hits, u32 trials, u64 p);

#endif
