// SPDX-License-Identifier: GPL-2.0
#include "core/base/chance.h"

#define WEIGHT_OF_MODE BIT_ULL(44)

/* The terms are summed outward from the largest, so that none that matters underflows. */
u64 pcm_chance_over(u32 hits, u32 trials, u64 p)
{
	const u64 q = PCM_CERTAIN - p;
	u64 total = 0, over = 0, weight;
	u32 mode;

	if (hits >= trials || !p)
		return 0;
	if (!q)
		return PCM_CERTAIN;

	mode = pcm_chance_both(p, trials + 1);
	weight = WEIGHT_OF_MODE;
	for (u32 i = mode; weight; i++) {
		total += weight;
		over += i > hits ? weight : 0;
		weight = mul_u64_u64_div_u64(weight * (trials - i), p, q) / (i + 1);
	}
	weight = WEIGHT_OF_MODE;
	for (u32 i = mode; i && weight; i--) {
		weight = mul_u64_u64_div_u64(weight * i, q, p) / (trials - i + 1);
		total += weight;
		over += i - 1 > hits ? weight : 0;
	}
	return pcm_chance(over, total);
}
