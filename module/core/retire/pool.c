// SPDX-License-Identifier: GPL-2.0
#include "core/retire/pool.h"

static void init_range(struct pcm_pool_range *range, u32 first, u32 end)
{
	range->first = first;
	range->cursor = first;
	range->end = end;
	atomic_long_set(&range->free, end - first);
}

int pcm_pool_init(struct pcm_pool *pool, struct pcm_env *env, u32 homes, u32 pages)
{
	pool->taken = pcm_env_alloc(env, BITS_TO_LONGS(pages) * sizeof(long));
	pool->pages = pages;
	init_range(&pool->homes, 0, homes);
	init_range(&pool->spares, homes, pages);
	return pool->taken ? 0 : -ENOMEM;
}

int pcm_pool_init_empty(struct pcm_pool *pool, struct pcm_env *env, u32 pages)
{
	if (pcm_pool_init(pool, env, 0, pages))
		return -ENOMEM;
	memset(pool->taken, 0xff, BITS_TO_LONGS(pages) * sizeof(long));
	atomic_long_set(&pool->spares.free, 0);
	return 0;
}

static struct pcm_pool_range *range_of(struct pcm_pool *pool, u32 page)
{
	return page < pool->homes.end ? &pool->homes : &pool->spares;
}

bool pcm_pool_claim(struct pcm_pool *pool, u32 page)
{
	if (test_and_set_bit_lock(page, pool->taken))
		return false;
	atomic_long_dec(&range_of(pool, page)->free);
	return true;
}

static u32 take_from(struct pcm_pool *pool, struct pcm_pool_range *range, u32 slot)
{
	u32 page = READ_ONCE(range->cursor);

	if (pool->levelled && slot != PCM_NONE && range->end > range->first)
		page = range->first + slot % (range->end - range->first);
	/* The count never falls short of the free pages, so none is overlooked. */
	while (atomic_long_read(&range->free)) {
		page = find_next_zero_bit(pool->taken, range->end, page);
		if (page == range->end) {
			page = range->first;
			cond_resched();
		} else if (pcm_pool_claim(pool, page)) {
			WRITE_ONCE(range->cursor, page);
			return page;
		}
	}
	return PCM_NONE;
}

u32 pcm_pool_take(struct pcm_pool *pool, u32 home)
{
	u32 page;

	if (home < pool->homes.end && pcm_pool_claim(pool, home))
		return home;
	page = take_from(pool, &pool->spares, home);
	return page != PCM_NONE ? page : take_from(pool, &pool->homes, home);
}

void pcm_pool_put(struct pcm_pool *pool, u32 page)
{
	atomic_long_inc(&range_of(pool, page)->free);
	clear_bit_unlock(page, pool->taken);
}
