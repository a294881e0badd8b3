/* SPDX-License-Identifier: GPL-2.0 */
/* Placing data on pages in normal service and in groups. A page that fails is left pending. */
#ifndef PCM_RETIRE_GROUPS_PLACE_H
#define PCM_RETIRE_GROUPS_PLACE_H

#include "core/retire/groups/grouping_state.h"

/* Makes a new candidate, or a member of a broken group, pending. */
void pcm_grouping_push(struct pcm_grouping *grouping, u32 page);
/* One try. Returns 0, -ENOSPC, or -EAGAIN if there is something to settle first. */
int pcm_grouping_try_write(struct pcm_grouping *grouping, struct pcm_io *io, u32 slot,
			   const struct pcm_write *write);
/*
 * Moves a slot's data to a vacancy, or to a page taken from the pool. Returns false if that
 * page failed, and is pending; the data then stays where it was.
 */
bool pcm_grouping_move(struct pcm_grouping *grouping, struct pcm_io *io, u32 slot, u32 page);

/* Makes a page that its scheme has given up on a candidate. It last held slot @evicted. */
void pcm_grouping_enrol(struct pcm_grouping *grouping, struct pcm_io *io, u32 page, u32 evicted);
/* Marks the group of @page as broken, and makes the page pending. */
void pcm_grouping_break(struct pcm_grouping *grouping, u32 page);
/* Unplaces a slot that holds @data, and frees its page. */
void pcm_grouping_vacate(struct pcm_grouping *grouping, struct pcm_io *io, u32 slot,
			 const u64 *data);

#endif
