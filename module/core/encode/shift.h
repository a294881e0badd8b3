/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The step that Flip-N-Write and CAFO share: add the same amount to a run of cells and to
 * its flag cell. With two levels that is inversion.
 */
#ifndef PCM_ENCODE_SHIFT_H
#define PCM_ENCODE_SHIFT_H

#include "core/encode/encode.h"

/* Up to a word of cells: what they hold, and what they are to hold. */
struct pcm_change {
	u64 from, to;
	u64 mask; /* the bits in use; the others are zero */
};

static inline u64 pcm_shifted(u32 levels, const struct pcm_change *change, u32 shift)
{
	return pcm_symbols_add(levels, change->to, pcm_symbols_all(levels, shift) & change->mask);
}

/* Adds to @costs[s] the cost of the change when it is shifted by s, for every s. */
static inline void pcm_add_shift_costs(const struct pcm_encoder *encoder,
				       const struct pcm_change *change, u32 *costs)
{
	const u32 levels = encoder->levels;

	if (levels == 2) {
		costs[0] += pcm_symbols_cost(2, encoder->cost, change->from, change->to);
		costs[1] += pcm_symbols_cost(2, encoder->cost, change->from,
					     change->to ^ change->mask);
		return;
	}
	for (u32 shift = 0; shift < levels; shift++)
		costs[shift] += pcm_symbols_cost(levels, encoder->cost, change->from,
						 pcm_shifted(levels, change, shift));
}

/* The same for one flag cell. */
static inline void pcm_add_flag_costs(const struct pcm_encoder *encoder, u32 from, u32 to,
				      u32 *costs)
{
	for (u32 shift = 0; shift < encoder->levels; shift++) {
		if (to != from)
			costs[shift] += to > from ? encoder->cost.set : encoder->cost.reset;
		to = to + 1 < encoder->levels ? to + 1 : 0;
	}
}

/* A tie goes to the smaller shift. */
static inline u32 pcm_cheapest_shift(const struct pcm_encoder *encoder, const u32 *costs)
{
	u32 best = 0;

	for (u32 shift = 1; shift < encoder->levels; shift++)
		if (costs[shift] < costs[best])
			best = shift;
	return best;
}

#endif
