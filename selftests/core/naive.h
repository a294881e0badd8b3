/* SPDX-License-Identifier: GPL-2.0 */
/* The fault model at its plainest: one counter and one lifetime for each data cell of a page. */
#ifndef PCM_NAIVE_H
#define PCM_NAIVE_H

#include "support.h"

struct naive_page {
	u64 flips[PCM_PAGE_BITS];
	u64 life[PCM_PAGE_BITS];
	u64 cells[PCM_PAGE_WORDS];
	u64 total_flips;
	u32 stuck;
};

/* The twin of one of the disk's pages, as manufactured. Free it with free(). */
struct naive_page *naive_new(const struct pcm_device *dev, u32 page);
void naive_write(struct naive_page *naive, const u64 *data);

/* Aborts unless contents, wear and faults all agree. */
void naive_compare(const struct naive_page *naive, const struct pcm_page *page);

#endif
