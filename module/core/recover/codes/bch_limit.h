/* SPDX-License-Identifier: GPL-2.0 */
/*
 * limit=theorem, for codes of any number of levels: a line with an integrated polarity or shift
 * cell is given up as soon as theorem 1 or 4 of Maddah's dissertation no longer vouches for it.
 * No controller knows all of a line's faults, so only the forecast can apply that.
 */
#ifndef PCM_RECOVER_CODES_BCH_LIMIT_H
#define PCM_RECOVER_CODES_BCH_LIMIT_H

#include "core/recover/recover.h"

/* For a u64 at @at in the scheme's state. */
#define PCM_BCH_LIMIT_OPTION(at)                                                                      \
	{                                                                                             \
		.key = "limit",                                                                       \
		.help = "What ends a line under invert=integrated; theorem is for fast-forward only", \
		.preset = "write", .type = &pcm_type_word, .offset = (at),                            \
		.words = PCM_WORDS("write", "theorem"),                                               \
	}

static inline int pcm_bch_limit_init(struct pcm_scheme *scheme, bool by_theorem, bool integrated,
				     struct pcm_text *err)
{
	if (by_theorem && !integrated)
		return pcm_refuse(err, "limit=theorem needs invert=integrated");
	if (by_theorem && !scheme->env->config.simulated)
		return pcm_refuse(err, "limit=theorem is for the simulator");
	scheme->forecast_only = by_theorem;
	return 0;
}

/* The theorems take every fault in the parity to be wrong, under every shift. */
static inline bool pcm_bch_past_limit(const struct pcm_scheme *scheme, u32 t, u32 in_message,
				      u32 in_parity)
{
	return scheme->forecast_only &&
	       (scheme->levels - 1) * in_message + scheme->levels * in_parity > scheme->levels * t;
}

#endif
