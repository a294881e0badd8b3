/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Turning a page's debts into wear, and finding when it will need another look.
 *
 * A foreseen page has no cells: its whole life is tried out under the writes that it has had,
 * and only the dose that killed it is kept. Any other page is stepped: the chip is given its
 * debts, and says how far off its next fault is.
 */
#ifndef PCM_SIM_LOOK_H
#define PCM_SIM_LOOK_H

#include "sim/timeline/state.h"

/* NULL if memory is short. */
struct workspace *workspace_new(struct timeline *t);
void workspace_free(struct timeline *t, struct workspace *workspace);

static inline bool is_foreseen(const struct timeline *t, const struct place *place)
{
	return t->foresees && place->role == ROLE_FREE;
}

/* Threads may do this at once, for different pages. Returns 0 or -ENOMEM. */
int look_ahead(const struct timeline *t, struct workspace *workspace, u32 page);

/* Gives a stepped page, and its mirror, their debts. Returns the dose that came too late. */
double look_step(struct timeline *t, u32 page);

/* For a page that is due, of either kind. It may fail; returns the dose that came too late. */
double look(struct timeline *t, u32 page);

#endif
