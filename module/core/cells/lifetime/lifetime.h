/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Cell lifetimes: normal, and a pure function of the seed and the cell's address.
 *
 * A row's lifetimes are drawn in rising order, so the cells that matter cost a few
 * draws and no storage. Changing any step of this changes every user's chip.
 */
#ifndef PCM_CELLS_LIFETIME_LIFETIME_H
#define PCM_CELLS_LIFETIME_LIFETIME_H

#include "core/base/random.h"
#include "core/settings/config.h"

struct pcm_lifetimes {
	u64 seed;
	u64 mean;
	u64 deviation; /* in 256ths of a flip */
	u64 page_cov; /* in billionths */
	u64 least_hazard, least_page_hazard, least_life; /* 0, unless defects are drawn again */
	u32 cycle_wear; /* of a set and a reset; 2 where the counters weigh them already */
};

/* Walks the cells of one row, weakest first. */
struct pcm_draw {
	u32 cell; /* within the row */
	u64 life; /* flips that it can take; 0 if it is stuck from manufacture */
	bool stuck_value; /* for such a cell */

	u32 drawn;
	u64 random;
	u64 hazard;
	u64 strength; /* of the page, as a factor on its lifetimes, in the units of a score */
	u64 seen[PCM_ROW_WORDS];
};

void pcm_lifetimes_init(struct pcm_lifetimes *lifetimes, const struct pcm_config *config);
void pcm_draw_start(struct pcm_draw *draw, const struct pcm_lifetimes *lifetimes, u32 page,
		    u32 row);
/* Returns false once the whole row has been drawn. */
bool pcm_draw_next(struct pcm_draw *draw, const struct pcm_lifetimes *lifetimes);

/* A quicker draw, which leaves out ->life, and ends at the first cell of that @hazard or more. */
bool pcm_draw_next_cell(struct pcm_draw *draw, u64 hazard);

/* The wear by which a small @share, out of PCM_CERTAIN, of an average page's cells are stuck. */
u64 pcm_lifetimes_quantile(const struct pcm_lifetimes *lifetimes, u64 share);

#define PCM_HAZARD_SHIFT PCM_EXPONENTIAL_SHIFT
#define PCM_SCORE_SHIFT 27

/* The normal score z that leaves exp(-@hazard) of all cells above it. Both are fixed-point. */
s64 pcm_normal_score(u64 hazard);

#endif
