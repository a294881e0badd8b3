/* SPDX-License-Identifier: GPL-2.0 */
/* Going through a run of a page's words, which may cover parts of several rows. */
#ifndef PCM_CELLS_AGEING_RUNS_H
#define PCM_CELLS_AGEING_RUNS_H

#include "core/cells/faults.h"

#define pcm_for_each_row(row, word, words) \
	for (row = (word) / PCM_ROW_WORDS; row * PCM_ROW_WORDS < (word) + (words); row++)

/* Visits those words of a @run that lie in @row. */
#define pcm_for_each_word(at, row, run)                                                   \
	for (u32 at = max((run)->word, (row)*PCM_ROW_WORDS),                              \
		 at##_end = min((run)->word + (run)->words, ((row) + 1) * PCM_ROW_WORDS); \
	     at < at##_end; at++)

static __always_inline u64 pcm_live_in_word(const struct pcm_page *page, u32 word)
{
	const u64 *stuck = pcm_stuck_mask(&page->tiles[word / PCM_TILE_WORDS],
					  word % PCM_TILE_WORDS / PCM_ROW_WORDS);

	return stuck ? ~stuck[word % PCM_ROW_WORDS] : U64_MAX;
}

#endif
