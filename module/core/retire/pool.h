/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The physical pages that are in normal service and hold no data.
 *
 * Pages below @homes are the home pages of the slots with the same numbers; the rest
 * are spares. Taking a page is one atomic bit operation, so the pool needs no lock.
 */
#ifndef PCM_RETIRE_POOL_H
#define PCM_RETIRE_POOL_H

#include "core/common/env.h"

struct pcm_pool_range {
	u32 first, end;
	u32 cursor; /* where the next search starts */
	atomic_long_t free;
};

struct pcm_pool {
	unsigned long *taken;
	u32 pages;
	/*
	 * Under a leveller each slot starts its search at a place of its own. Pages handed out in
	 * turn could keep step with the leveller, and bring hot data back to the same few.
	 */
	bool levelled;
	struct pcm_pool_range homes, spares;
};

int pcm_pool_init(struct pcm_pool *pool, struct pcm_env *env, u32 homes, u32 pages);

/* For a policy's own set of pages, which starts with none. */
int pcm_pool_init_empty(struct pcm_pool *pool, struct pcm_env *env, u32 pages);

/* Takes this very page, if it is free. */
bool pcm_pool_claim(struct pcm_pool *pool, u32 page);

/* Takes @home if it is free, else a spare, else another slot's home; or returns PCM_NONE. */
u32 pcm_pool_take(struct pcm_pool *pool, u32 home);
void pcm_pool_put(struct pcm_pool *pool, u32 page);

static inline bool pcm_pool_has(const struct pcm_pool *pool, u32 page)
{
	return !test_bit(page, pool->taken);
}

static inline u64 pcm_pool_free_spares(const struct pcm_pool *pool)
{
	return atomic_long_read(&pool->spares.free);
}

static inline u64 pcm_pool_free(const struct pcm_pool *pool)
{
	return pcm_pool_free_spares(pool) + atomic_long_read(&pool->homes.free);
}

#endif
