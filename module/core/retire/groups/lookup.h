/* SPDX-License-Identifier: GPL-2.0 */
/*
 * How RePRAM's controller would find a page's group: a Bloom filter of the faulty pages, then
 * a direct-mapped cache of mappings, one for parity groups and one for mirror pairs. They feed
 * counters and the time, and decide nothing. Locking: none; a race can only turn a hit into a miss.
 */
#ifndef PCM_RETIRE_GROUPS_LOOKUP_H
#define PCM_RETIRE_GROUPS_LOOKUP_H

#include "core/common/storage.h"

/* The steps of an access that can take time. */
enum pcm_delay {
	PCM_DELAY_FILTER,
	PCM_DELAY_CACHE,
	PCM_DELAY_MISS,
	PCM_DELAY_REBUILD,
	PCM_DELAY_SPILL,
	PCM_NR_DELAYS
};

struct pcm_lookup {
	u64 timed, mhz;
	struct pcm_list cycles; /* of each step */
	u64 entries; /* of each cache; 0 models nothing */
	u32 *tags; /* inverted page numbers */
	unsigned long *filter;
	u32 filter_bits;
};

int pcm_lookup_init(struct pcm_lookup *lookup, struct pcm_env *env, u32 pages);

void pcm_lookup_mark_faulty(struct pcm_lookup *lookup, u32 page);
void pcm_lookup_flush(struct pcm_lookup *lookup, u32 page, bool mirrored);

/* One access to a page in normal service. Returns whether the filter called it faulty. */
bool pcm_lookup_normal(const struct pcm_lookup *lookup, struct pcm_io *io, u32 page);
/* One to a grouped page. Returns whether the cache missed. */
bool pcm_lookup_grouped(struct pcm_lookup *lookup, struct pcm_io *io, u32 page, bool mirrored);

/* Charges an access for each step, as many times as @steps says. */
static inline void pcm_lookup_delay(const struct pcm_lookup *lookup, struct pcm_io *io,
				    const u32 *steps)
{
	u64 cycles = 0;

	if (!lookup->timed)
		return;
	for (u32 i = 0; i < PCM_NR_DELAYS; i++)
		cycles += (u64)steps[i] * lookup->cycles.item[i];
	pcm_count(io, PCM_LOOKUP_TIME, (1000 * cycles + lookup->mhz / 2) / lookup->mhz);
}

void pcm_lookup_storage(const struct pcm_lookup *lookup, const struct pcm_env *env,
			struct pcm_storage *storage);

#endif
