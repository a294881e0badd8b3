// SPDX-License-Identifier: GPL-2.0
#include "core/base/random.h"
#include "core/recover/clocks/probe.h"
#include "core/recover/multilevel.h"

void pcm_probe_next(const struct pcm_scheme *scheme, u64 *pattern, u64 *random, bool opposite)
{
	if (scheme->levels == 2) {
		u64 state = *random;

		for (u32 i = 0, words = scheme->words; i < words; i++)
			pattern[i] = opposite ? ~pattern[i] : pcm_random(&state);
		*random = state;
		pattern[scheme->words - 1] &= pcm_mask(scheme->bits - 64 * (scheme->words - 1));
	} else if (opposite) {
		pcm_pattern_shift(scheme, pattern);
	} else {
		pcm_pattern_draw(scheme, pattern, random);
	}
}

void pcm_ff_note_failure(struct pcm_fast_forward *ff, u32 index)
{
	if (ff->scheme->remap) {
		ff->failed_lines |= BIT_ULL(index);
		return;
	}
	ff->write_failed |= !ff->loss_chance;
	ff->first_failure = min(ff->first_failure, ff->now);
}

__flatten u32 pcm_ff_probe(struct pcm_fast_forward *ff, u32 index)
{
	const struct pcm_scheme *scheme = ff->scheme;
	const struct pcm_line line = pcm_ff_line(ff, index);
	u32 failed = 0;

#pragma GCC unroll 2
	for (u32 pass = 0; pass < 2; pass++) {
		pcm_probe_next(scheme, ff->pattern, &ff->random, pass);
		failed += !!scheme->ops->write(&line, ff->pattern);
	}
	if (failed)
		pcm_ff_note_failure(ff, index);
	return failed;
}

void pcm_ff_store_once(struct pcm_fast_forward *ff, u32 index)
{
	const struct pcm_line line = pcm_ff_line(ff, index);
	u64 random = pcm_random_fork(ff->io->env->config.seed, (u64)ff->page->index << 32 | index);

	pcm_probe_next(ff->scheme, ff->pattern, &random, false);
	if (ff->scheme->ops->write(&line, ff->pattern))
		pcm_ff_note_failure(ff, index);
}
