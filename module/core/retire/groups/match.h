/* SPDX-License-Identifier: GPL-2.0 */
/* The pool of candidates, and the search for compatible ones. */
#ifndef PCM_RETIRE_GROUPS_MATCH_H
#define PCM_RETIRE_GROUPS_MATCH_H

#include "core/retire/groups/grouping_state.h"

static inline u32 pcm_set_at(const struct pcm_page_set *set, u32 position)
{
	return *(u32 *)pcm_table_peek(&set->pages, position);
}

void pcm_set_add(struct pcm_grouping *grouping, struct pcm_io *io, struct pcm_page_set *set,
		 u32 page);
void pcm_set_remove(struct pcm_grouping *grouping, struct pcm_page_set *set, u32 page);

/* The first tier that the page's faults allow, or @tier_count if there is none. */
u32 pcm_tier_of(const struct pcm_grouping *grouping, u32 page);
void pcm_candidate_remove(struct pcm_grouping *grouping, u32 page);
/* The candidates of tiers 0 to @tier, as one list. */
u32 pcm_candidate_count(const struct pcm_grouping *grouping, u32 tier);
u32 pcm_candidate_at(const struct pcm_grouping *grouping, u32 index);

bool pcm_parity_fits(const struct pcm_grouping *grouping, u32 parities);
/* Fills @pages with partners for the candidate in @pages[0]. Returns their shape, or NULL. */
const struct pcm_group_shape *pcm_match(struct pcm_grouping *grouping, struct pcm_io *io,
					u32 *pages);

#endif
