// SPDX-License-Identifier: GPL-2.0
/* A disk's state and counters. */
#include "core/disk/device.h"
#include "core/disk/life_used.h"

static __uint128_t total(const struct pcm_device *dev, enum pcm_counter counter)
{
	__uint128_t sum = 0;

	for (u32 i = 0; i < PCM_LANES; i++)
		sum += pcm_counted(&dev->lanes[i].io, counter);
	return sum;
}

static __uint128_t priced_flips(const struct pcm_device *dev, u64 set, u64 reset)
{
	return set * total(dev, PCM_CELL_SETS) + reset * total(dev, PCM_CELL_RESETS);
}

static __uint128_t gauge(const struct pcm_device *dev, enum pcm_counter counter)
{
	const struct pcm_policy *policy = &dev->policy;

	switch (counter) {
	case PCM_CELL_WEAR:
		return priced_flips(dev, 1, dev->env.config.reset_wear);
	case PCM_WRITE_COST:
		return priced_flips(dev, dev->encoder.cost.set, dev->encoder.cost.reset);
	case PCM_PAGES_TOTAL:
		return policy->pool.pages;
	case PCM_PAGES_FREE:
		return pcm_pool_free(&policy->pool);
	case PCM_SPARES_LEFT:
		return pcm_pool_free_spares(&policy->pool);
	case PCM_PAGES_RETIRED:
		return pcm_pages_in_state(policy, PCM_PAGE_RETIRED);
	case PCM_PAGES_GROUPED:
		return pcm_pages_in_state(policy, PCM_PAGE_GROUPED);
	case PCM_PAGES_WAITING:
		return pcm_pages_in_state(policy, PCM_PAGE_CANDIDATE);
	case PCM_PARITY_USED:
		return atomic_long_read(&policy->parity_pages) * PCM_PAGE_SIZE;
	case PCM_PAGES_SUSPECT:
		return pcm_pages_in_state(policy, PCM_PAGE_SUSPECT);
	case PCM_PAGES_RESCUED:
		return atomic_long_read(&policy->rescued);
	case PCM_EFFECTIVE_CAPACITY:
		return pcm_policy_capacity(policy) * PCM_PAGE_SIZE;
	case PCM_DATA_CELLS:
		return dev->medium.data_cells;
	case PCM_CELL_LEVELS:
		return dev->medium.levels;
	case PCM_OVERHEAD_BITS:
		return pcm_scheme_overhead(&dev->scheme);
	case PCM_MEMORY_USED:
		return sizeof(*dev) + atomic_long_read(&dev->env.memory_used);
	case PCM_PAGES_RETIRED_EARLY:
		return atomic_long_read(&policy->retired_early);
	case PCM_PERCENT_USED:
		return pcm_percent_used(policy, priced_flips(dev, 1, dev->env.config.reset_wear),
					dev->rated_wear);
	case PCM_AVAILABLE_SPARE:
		return pcm_available_spare(policy);
	default:
		WARN_ON_ONCE(true);
		return 0;
	}
}

__uint128_t pcm_device_wide_counter(const struct pcm_device *dev, enum pcm_counter counter)
{
	return pcm_counters[counter].is_total ? total(dev, counter) : gauge(dev, counter);
}

u64 pcm_device_counter(const struct pcm_device *dev, enum pcm_counter counter)
{
	__uint128_t count = pcm_device_wide_counter(dev, counter);

	return count >> 64 ? U64_MAX : count;
}

enum pcm_state pcm_device_state(const struct pcm_device *dev)
{
	const struct pcm_policy *policy = &dev->policy;

	if (!READ_ONCE(policy->degraded))
		return PCM_STATE_HEALTHY;
	return pcm_policy_starved(policy, dev->leveller.pages) ? PCM_STATE_WORN_OUT :
								 PCM_STATE_DEGRADED;
}

static void announce_changes(struct pcm_device *dev)
{
	struct pcm_event event = pcm_event(PCM_EVENT_STATE);

	mutex_lock(&dev->announce_lock);
	/*
	 * Whoever changes the state back meanwhile may see nothing to announce, so look
	 * again after each change. The xchg() orders that look after the store.
	 */
	for (;;) {
		event.value = pcm_device_state(dev);
		if (xchg(&dev->announced_state, event.value) == event.value)
			break;
		pcm_notify(&dev->env, &event);
	}
	mutex_unlock(&dev->announce_lock);
}

void pcm_device_announce_state(struct pcm_device *dev)
{
	if (unlikely(READ_ONCE(dev->announced_state) != pcm_device_state(dev)))
		announce_changes(dev);
}
