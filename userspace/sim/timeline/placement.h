/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Which physical page serves each slot: its home, else a vacancy in a group, else a spare, else
 * an unused home, as the policies choose. A floating slot can do without while enough others
 * have one, and its writes then fall on theirs.
 */
#ifndef PCM_SIM_PLACEMENT_H
#define PCM_SIM_PLACEMENT_H

#include "sim/timeline/state.h"

/* Gives a slot this very page, which is free or a vacancy. */
void placement_take(struct timeline *t, u32 slot, u32 page);
/* Finds a page for a slot that has none. If the workload cannot go on, sets t->worn_out. */
void placement_find(struct timeline *t, u32 slot);
/* Puts a resident that is on no page where its slot now is. */
void placement_lodge(struct timeline *t, u32 resident);

/* Takes the page's role from the chip. It must have no slot. */
void placement_take_role(struct timeline *t, u32 page);
/* Follows every change of state on the chip. A write to slot @busy, or PCM_NONE, began them. */
void placement_settle(struct timeline *t, u32 busy);

/* Moves a page's slot to @target, or anywhere for PCM_NONE. Returns false if that is taken. */
bool placement_move(struct timeline *t, u32 page, u32 target);

#endif
