/* SPDX-License-Identifier: GPL-2.0 */
/*
 * How RePRAM's controller would find a page's group: a Bloom filter of the faulty pages, then
 * a direct-mapped cache of mappings, one for parity groups and one for mirror pairs. They feed
 * counters and decide nothing. Locking: none; a race can only turn a hit into a miss.
 */
#ifndef PCM_RETIRE_GROUPS_LOOKUP_H
#define PCM_RETIRE_GROUPS_LOOKUP_H

#include "core/common/env.h"

struct pcm_lookup {
	u64 entries; /* of each cache; 0 models nothing */
	u32 *tags; /* inverted page numbers */
	unsigned long *filter;
	u32 filter_bits;
};

int pcm_lookup_init(struct pcm_lookup *lookup, struct pcm_env *env, u32 pages);

void pcm_lookup_mark_faulty(struct pcm_lookup *lookup, u32 page);
void pcm_lookup_flush(struct pcm_lookup *lookup, u32 page, bool mirrored);

/* One access to a page in normal service, and one to a grouped page. */
void pcm_lookup_normal(const struct pcm_lookup *lookup, struct pcm_io *io, u32 page);
void pcm_lookup_grouped(struct pcm_lookup *lookup, struct pcm_io *io, u32 page, bool mirrored);

#endif
