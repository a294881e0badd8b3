/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What one thread remembers about the rows of the page that it is fast-forwarding. Notes only
 * save work: the faults are the same without them. Fast-forward's other shortcuts come and go
 * with them, so that a test can compare the two ways.
 */
#ifndef PCM_CELLS_AGEING_NOTES_H
#define PCM_CELLS_AGEING_NOTES_H

#include "core/cells/lifetime/walk.h"
#include "core/cells/page.h"

struct pcm_row_notes {
	u64 visit; /* in which they were made */
	/* Flips added to single words since the row was examined. Its margin pays for the most. */
	u64 worn[PCM_ROW_WORDS], most_worn;
	bool has_draws;
	struct pcm_kept_draws draws;
};

struct pcm_notes {
	const struct pcm_medium *medium;
	u32 page;
	u64 visit;
	struct pcm_row_notes rows[];
};

static inline size_t pcm_notes_size(const struct pcm_medium *medium)
{
	return sizeof(struct pcm_notes) + medium->rows * sizeof(struct pcm_row_notes);
}

/* Forgets all. Until pcm_notes_close(), nobody else may touch the page. */
static inline void pcm_notes_open(struct pcm_notes *notes, struct pcm_io *io,
				  const struct pcm_medium *medium, u32 page)
{
	*notes = (struct pcm_notes){ medium, page, notes->visit + 1 };
	io->notes = notes;
}

static inline void pcm_notes_close(struct pcm_io *io)
{
	io->notes = NULL;
}

static __always_inline void pcm_notes_clear_wear(struct pcm_row_notes *notes)
{
	if (!notes->most_worn)
		return;
	notes->most_worn = 0;
	memset(notes->worn, 0, sizeof(notes->worn));
}

/* Either may be NULL: the @notes given, and the result. */
static __always_inline struct pcm_row_notes *pcm_notes_on(struct pcm_notes *notes,
							  const struct pcm_page *page, u32 row)
{
	struct pcm_row_notes *found;

	if (!notes || notes->medium != page->medium || notes->page != page->index)
		return NULL;
	found = &notes->rows[row];
	if (found->visit != notes->visit) {
		found->visit = notes->visit;
		found->has_draws = false;
		pcm_notes_clear_wear(found);
	}
	return found;
}

/* @draw is room for the walk to use. */
static __always_inline struct pcm_walk pcm_row_walk(struct pcm_row_notes *notes,
						    const struct pcm_page *page, u32 row,
						    struct pcm_draw *draw)
{
	const struct pcm_lifetimes *lifetimes = &page->medium->lifetimes;

	if (notes && !notes->has_draws) {
		pcm_draw_start(&notes->draws.last, lifetimes, page->index, row);
		notes->has_draws = true;
	}
	return pcm_walk_start(lifetimes, page->index, row, notes ? &notes->draws : NULL, draw);
}

#endif
