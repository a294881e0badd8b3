/* SPDX-License-Identifier: GPL-2.0 */
/* What groups cost in accesses and time. Nothing here decides anything. */
#ifndef PCM_RETIRE_GROUPS_COSTS_H
#define PCM_RETIRE_GROUPS_COSTS_H

#include "core/retire/groups/grouping_state.h"

/* The caller owns the page. */
void pcm_grouping_count_access(struct pcm_grouping *grouping, struct pcm_io *io, u32 page,
			       bool is_write);

#endif
