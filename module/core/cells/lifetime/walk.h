/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A walk through a row's cells, weakest first, that need not draw them again each time.
 * Fast-forward comes back to a row for every fault, and would spend most of its time on that.
 */
#ifndef PCM_CELLS_LIFETIME_WALK_H
#define PCM_CELLS_LIFETIME_WALK_H

#include "core/cells/lifetime/lifetime.h"

#define PCM_KEPT_DRAWS 32

struct pcm_drawn_cell {
	u64 life : 54, cell : 9, stuck_value : 1;
};

/* The first draws of one row. */
struct pcm_kept_draws {
	struct pcm_draw last;
	struct pcm_drawn_cell cells[PCM_KEPT_DRAWS];
};

struct pcm_walk {
	struct pcm_drawn_cell at;
	u32 rank;
	struct pcm_kept_draws *kept;
	struct pcm_draw *draw; /* for what is not kept; the caller's */
};

/* @kept is NULL, or has been started for this row. */
static __always_inline struct pcm_walk pcm_walk_start(const struct pcm_lifetimes *lifetimes,
						      u32 page, u32 row,
						      struct pcm_kept_draws *kept,
						      struct pcm_draw *draw)
{
	if (!kept)
		pcm_draw_start(draw, lifetimes, page, row);
	return (struct pcm_walk){ .at.life = lifetimes->least_life, .kept = kept, .draw = draw };
}

/* Returns false at the end of the row, or at the first cell that can take @flips or more. */
static __always_inline bool pcm_walk_next_below(struct pcm_walk *walk,
						const struct pcm_lifetimes *lifetimes, u64 flips)
{
	struct pcm_draw *draw;

	if (walk->at.life >= flips)
		return false;
	if (walk->kept && walk->rank < walk->kept->last.drawn) {
		walk->at = walk->kept->cells[walk->rank++];
		return walk->at.life < flips;
	}
	if (walk->kept && walk->rank == PCM_KEPT_DRAWS) {
		*walk->draw = walk->kept->last;
		walk->kept = NULL;
	}
	draw = walk->kept ? &walk->kept->last : walk->draw;
	if (!pcm_draw_next(draw, lifetimes))
		return false;
	walk->at = (struct pcm_drawn_cell){ draw->life, draw->cell, draw->stuck_value };
	if (walk->kept)
		walk->kept->cells[walk->rank++] = walk->at;
	return walk->at.life < flips;
}

#endif
