/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What only an observer may know: which cells are stuck, their wear and their lifetimes.
 * Schemes and policies must not call these. Locking: the caller owns the page.
 */
#ifndef PCM_CELLS_OBSERVER_H
#define PCM_CELLS_OBSERVER_H

#include "core/cells/page.h"

bool pcm_cell_is_stuck(const struct pcm_page *page, u32 cell);
/* Fills @mask with the stuck cells of a run of words, and returns their number. */
u32 pcm_cells_stuck(const struct pcm_page *page, u32 word, u32 count, u64 *mask);
/* Under count=weak it may be an estimate. */
u64 pcm_cell_flips(const struct pcm_page *page, u32 cell);
/* The same, or PCM_UNKNOWN_FLIPS in place of an estimate. */
u64 pcm_cell_known_flips(const struct pcm_page *page, u32 cell);
u64 pcm_cell_lifetime(const struct pcm_medium *medium, u32 page, u32 cell);

/*
 * Adds to @health->flips, and raises its hottest cell: the first of those with most flips. Where
 * count=weak cannot tell which that is, it gives no cell, and a bound on their flips.
 */
void pcm_page_survey(const struct pcm_page *page, struct pcm_page_health *health);

#endif
