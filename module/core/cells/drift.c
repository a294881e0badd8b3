// SPDX-License-Identifier: GPL-2.0
/*
 * Conductance falls as ((t + t0) / t0) ^ -nu, with nu normal. A cell reads one level lower
 * once it has fallen half-way there. Documentation/reference/multilevel.rst derives the numbers.
 */
#include "core/cells/drift.h"
#include "core/cells/faults.h"
#include "core/cells/observer.h"

#define DRIFT_SALT 0x6472696674ULL

#define T0_SECONDS 20
#define LOG_SHIFT 24
/* log2(1000): the range of conductance, from the lowest level to the highest. */
#define LOG_RANGE 167198116ULL
#define MILLION 1000000

/* In millionths, for each level above the lowest. */
static const struct exponent {
	s32 mean, deviation;
} exponents[][PCM_MAX_LEVELS - 1] = {
	[PCM_CELL_3LC] = { { 77935, 37273 }, { 49000, 8000 } },
	[PCM_CELL_4LC] = { { 95780, 45000 }, { 60090, 22882 }, { 49000, 8000 } },
};

/* Each squaring of the mantissa yields one more bit. */
static u64 fixed_log2(u64 n)
{
	u64 log = ilog2(n), mantissa = n << (63 - log) >> 32;

	for (u32 i = 0; i < LOG_SHIFT; i++) {
		mantissa = mantissa * mantissa >> 31;
		log = log << 1 | mantissa >> 32;
		mantissa >>= mantissa >> 32;
	}
	return log;
}

/* A cell at @level has sunk after @age seconds if its exponential draw is above this. */
static u64 sinking_hazard(const struct pcm_medium *medium, u32 level, u64 age)
{
	const struct exponent *nu = &exponents[medium->env->config.cell][level - 1];
	u64 elapsed = fixed_log2(age + T0_SECONDS) - fixed_log2(T0_SECONDS), hazard = 0;
	s64 needed = LOG_RANGE * MILLION / (2 * (medium->levels - 1)) / elapsed;
	s64 score = (needed - nu->mean) * (1LL << PCM_SCORE_SHIFT) / nu->deviation;

	for (u64 step = BIT_ULL(63); step; step >>= 1)
		if (pcm_normal_score(hazard + step) <= score)
			hazard += step;
	return hazard;
}

static void sink_level(struct pcm_page *page, u32 level, u64 hazard, u64 seed)
{
	const u32 levels = page->medium->levels;

	for (u32 word = 0; word < page->medium->rows * PCM_ROW_WORDS; word++) {
		u64 *cells = page->tiles[word / PCM_TILE_WORDS].wear.cells + word % PCM_TILE_WORDS;
		u64 others = pcm_symbols_differ(levels, *cells, pcm_symbols_all(levels, level));
		u64 stuck;
		u32 bit;

		pcm_cells_stuck(page, word, 1, &stuck);
		pcm_for_each_bit(bit, PCM_EVEN_BITS & ~others & ~stuck) {
			u64 random = pcm_random_fork(seed, word * 64 + bit + ((u64)level << 32));

			if (pcm_random_exponential(&random) > hazard)
				*cells -= BIT_ULL(bit);
		}
	}
}

void pcm_page_drift(struct pcm_page *page)
{
	const struct pcm_medium *medium = page->medium;
	u64 now = READ_ONCE(medium->env->config.clock), seed;

	if (now <= page->drifted_at)
		return;
	page->drifted_at = now;
	seed = pcm_random_fork(pcm_random_fork(medium->lifetimes.seed ^ DRIFT_SALT, page->index),
			       page->writes);
	/* From the top down, so that the result does not depend on when the page was read. */
	for (u32 level = medium->levels - 1; level; level--) {
		u64 hazard = sinking_hazard(medium, level, now - page->written_at);

		if (hazard != U64_MAX)
			sink_level(page, level, hazard, seed);
	}
}

void pcm_page_restart_drift(struct pcm_page *page)
{
	pcm_page_drift(page);
	page->written_at = page->drifted_at;
}
