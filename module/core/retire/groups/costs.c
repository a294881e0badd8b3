// SPDX-License-Identifier: GPL-2.0
#include "core/retire/groups/costs.h"

/*
 * The buffer is first in, first out, so it holds just the parity of the latest loads. Returns
 * the pages that had to make way. Two requests that race can at worst load the parity twice.
 */
static u32 load_parity(struct pcm_grouping *grouping, struct pcm_page_group *group)
{
	u64 loaded_at = READ_ONCE(group->loaded_at), room = grouping->buffer_pages;
	u64 loads = atomic_long_read(&grouping->parity_loads);
	u32 parities = group->shape.parities, spilt = 0;

	if (loaded_at && loads + parities <= loaded_at + room)
		return 0;
	while (parities--) {
		loads = atomic_long_inc_return(&grouping->parity_loads);
		spilt += loads > room;
	}
	WRITE_ONCE(group->loaded_at, loads);
	return spilt;
}

/* As RePRAM counts them: a read goes to the whole group, a write to the copy or the parity. */
void pcm_grouping_count_access(struct pcm_grouping *grouping, struct pcm_io *io, u32 page,
			       bool is_write)
{
	u32 steps[PCM_NR_DELAYS] = { [PCM_DELAY_FILTER] = 1 };
	struct pcm_lookup *lookup = &grouping->lookup;
	const struct pcm_group_shape *shape;
	struct pcm_page_group *group;

	if (io->weightless)
		return;
	if (!pcm_page_is_grouped(grouping->policy, page)) {
		/* A page that the filter calls faulty is then sought in vain. */
		steps[PCM_DELAY_CACHE] = pcm_lookup_normal(lookup, io, page);
		steps[PCM_DELAY_MISS] = steps[PCM_DELAY_CACHE];
		pcm_lookup_delay(lookup, io, steps);
		return;
	}
	group = pcm_page_group_of(&grouping->groups, page);
	shape = &group->shape;
	steps[PCM_DELAY_CACHE] = 1;
	steps[PCM_DELAY_MISS] = pcm_lookup_grouped(lookup, io, page, !shape->parities);
	steps[PCM_DELAY_REBUILD] = !is_write;
	if (grouping->spill && shape->parities) {
		steps[PCM_DELAY_SPILL] = load_parity(grouping, group);
		pcm_count(io, PCM_PARITY_SPILLS, steps[PCM_DELAY_SPILL]);
	}
	pcm_lookup_delay(lookup, io, steps);

	if (!is_write)
		pcm_count_line_reads(io, shape->size * PCM_TILE_ROWS);
	pcm_count(io, PCM_EXTRA_ACCESSES,
		  is_write ? max(shape->parities, 1U) : shape->size - 1 + shape->parities);
}
