/* SPDX-License-Identifier: GPL-2.0 */
/* Forming and disbanding groups, and finding places for the data that this displaces. */
#ifndef PCM_RETIRE_GROUPS_REGROUP_H
#define PCM_RETIRE_GROUPS_REGROUP_H

#include "core/retire/groups/grouping_state.h"

/* Deals with all pending pages. @busy is a slot that the caller is about to write, or PCM_NONE. */
void pcm_grouping_settle(struct pcm_grouping *grouping, struct pcm_io *io, u32 busy);
/* Holds the data of an unplaced slot until settling finds it a place. */
void pcm_grouping_displace(struct pcm_grouping *grouping, struct pcm_io *io, u32 slot,
			   const u64 *data);
/* The caller settles after either of these. */
void pcm_grouping_form(struct pcm_grouping *grouping, struct pcm_io *io,
		       const struct pcm_group_shape *shape, const u32 *pages, u32 busy);
void pcm_grouping_disband(struct pcm_grouping *grouping, struct pcm_io *io,
			  struct pcm_page_group *group, u32 busy);

#endif
