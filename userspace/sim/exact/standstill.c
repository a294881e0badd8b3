// SPDX-License-Identifier: GPL-2.0
#include "sim/exact/standstill.h"

/* A cell that has just stuck shows its fault in the pass after. */
#define LEAST_IDLE_PASSES 2

/* Whether metadata that never wears may take all the flips, and yet never pass them on. */
static bool metadata_may_take_over(const struct pcm_device *dev)
{
	return !dev->env.config.meta_wear && dev->scheme.wears_cell_by_cell && !dev->scheme.remap &&
	       dev->scheme.levels == 2 && dev->encoder.stores_data_as_is && !dev->medium.weak_cells;
}

static u64 mortal_resets(const struct pcm_page *page)
{
	const struct pcm_medium *medium = page->medium;
	u64 resets = 0;

	for (u32 word = 0; word < medium->rows * PCM_ROW_WORDS; word++) {
		const struct pcm_wear *wear = &page->tiles[word / PCM_TILE_WORDS].wear;
		u64 mortal = medium->mortal[word], carry = 0;

		for (u32 k = 0; mortal && k <= wear->depth; k++) {
			u64 slice = pcm_wear_slice(wear, word % PCM_TILE_WORDS, k, &carry);

			resets += (u64)__builtin_popcountll(slice & mortal) << k;
		}
	}
	return resets;
}

/* A number that grows for as long as the disk wears. */
static u64 wear_of(const struct pcm_device *dev)
{
	const struct pcm_page_entry *entry;
	u64 resets = 0;
	u32 index;

	if (!metadata_may_take_over(dev))
		return pcm_device_counter(dev, PCM_CELL_FLIPS);
	pcm_table_for_each(&dev->medium.pages, index, entry)
		resets += entry->page ? mortal_resets(entry->page) : 0;
	return resets;
}

bool standstill_is_reached(struct standstill *standstill, const struct player *player)
{
	const struct pcm_device *dev = player->dev;
	struct standstill last = *standstill;

	/* A look reads every page, so they grow ever rarer. Data that moves may meet new cells. */
	if (!is_power_of_2(++standstill->passes) || dev->leveller.interval ||
	    !dev->policy.ops->only_spares)
		return false;
	standstill->wear = wear_of(dev);
	standstill->random = player->random;
	/* A few bytes of random data may flip nothing, by chance. */
	return standstill->passes >= 2 * LEAST_IDLE_PASSES && standstill->wear == last.wear &&
	       standstill->random == last.random;
}
