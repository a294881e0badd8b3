/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Wear without writes, for fast-forward.
 *
 * Adding wear sticks no cell. It uses up the rows' margins, and leaves a row that has none due
 * for examination. pcm_page_examine_due() must come before any real write or snapshot. Only then
 * are the margins charged for wear that all the data shares; till then, ask pcm_aged_margin().
 */
#ifndef PCM_CELLS_AGEING_H
#define PCM_CELLS_AGEING_H

#include "core/cells/cells.h"
#include "core/cells/margins.h"

#define PCM_NEVER U64_MAX

static inline u64 pcm_flips_in(u64 writes, u32 rate)
{
	return mul_u64_u64_shr(writes, rate, PCM_RATE_SHIFT);
}

static inline u64 pcm_writes_for(u64 flips, u32 rate)
{
	return DIV_ROUND_UP(flips << PCM_RATE_SHIFT, rate);
}

/* Wear at @rate on the cells that @mask selects, out of @words words from @word. */
struct pcm_load {
	const u64 *mask;
	u32 word, words;
	u32 rate;
};

/* A run of words, all worn at @rate, and worn further by those @loads that cover the same run. */
struct pcm_strain {
	u32 word, words;
	u32 rate;
	const struct pcm_load *loads;
	u32 load_count;
	const u16 *cell_rates; /* if not NULL, one for each bit of the run, in place of @rate */
	u64 unapplied; /* writes at @cell_rates whose wear has not been added to the cells */
	/* If not NULL, it is lowered to the soonest that a cell could fail whose count is not known. */
	struct pcm_failure *doubt;
	struct pcm_notes *notes; /* or NULL */
};

struct pcm_failure {
	u64 writes; /* from now */
	u32 cell;
	u32 value;
};

/* A quick test that no cell of some @words can fail in so many @flips. It may say no wrongly. */
static __always_inline bool pcm_words_outlast(const struct pcm_page *page, u32 word, u32 words,
					      u64 flips)
{
	return word % PCM_ROW_WORDS + words <= PCM_ROW_WORDS &&
	       flips < pcm_aged_margin(page, word / PCM_ROW_WORDS);
}

/* Replaces @first if a cell of the run fails in fewer writes than it. */
void pcm_strain_predict(const struct pcm_page *page, const struct pcm_strain *strain,
			struct pcm_failure *first);

/* The caller's plans rest on a @doubt not coming true, so count=weak cannot be sure of the page. */
void pcm_page_heed_doubt(struct pcm_io *io, struct pcm_page *page, const struct pcm_failure *doubt);

void pcm_page_wear_data(struct pcm_io *io, struct pcm_page *page, u64 flips);
/* Adds the wear that @load causes between two counts of writes. */
void pcm_page_wear_load(struct pcm_io *io, struct pcm_page *page, const struct pcm_load *load,
			u64 from, u64 to);
/* The same for the data of a run, without its loads. */
void pcm_page_wear_run(struct pcm_io *io, struct pcm_page *page, const struct pcm_strain *run,
		       u64 from, u64 to);
void pcm_page_examine_due(struct pcm_io *io, struct pcm_page *page);

/* Flips that every data cell can take before any could fail. */
u64 pcm_page_data_margin(const struct pcm_page *page);

#endif
