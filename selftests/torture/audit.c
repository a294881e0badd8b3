// SPDX-License-Identifier: GPL-2.0
#include "core/cells/weak/weak.h"
#include "core/recover/remap/remap.h"
#include "torture.h"

#define AUDITED_OPERATIONS 32

static u64 sum_of_counters(const struct pcm_wear *wear)
{
	u64 sum = 0;

	for (u32 word = 0; word < wear->rows * PCM_ROW_WORDS; word++) {
		u64 carry = 0;

		for (u32 k = 0; k <= wear->depth; k++)
			sum += (u64)hweight64(pcm_wear_slice(wear, word, k, &carry)) << k;
	}
	return sum;
}

static u64 wear_of(const struct pcm_medium *medium)
{
	u64 sum = 0;

	for (u32 index = 0; index < medium->pages.entries; index++) {
		const struct pcm_page *page = pcm_medium_peek(medium, index);

		for (u32 tile = 0; page && tile < medium->tiles; tile++)
			sum += sum_of_counters(&page->tiles[tile].wear) +
			       (page->weak ? page->weak->tiles[tile].resets : 0);
	}
	return sum;
}

/* The cells' counters, less the disk's totals. Only ageing may move this. */
static u64 wear_balance(struct pcm_device *dev)
{
	const struct pcm_config *config = &dev->env.config;
	u64 balance = -counter(dev, CELL_RESETS);

	if (config->cell != PCM_CELL_SLC)
		balance = balance * (config->reset_wear - 1) - counter(dev, CELL_FLIPS);
	if (dev->scheme.remap)
		balance += wear_of(&dev->scheme.remap->store);
	return balance + wear_of(&dev->medium);
}

void audit_wear(struct worker *worker)
{
	u64 before = wear_balance(worker->shadow.dev);
	s64 error;

	worker->jumped = false;
	for (u32 i = 0; i < AUDITED_OPERATIONS; i++)
		do_operation(worker);
	error = wear_balance(worker->shadow.dev) - before;
	if (error && !worker->jumped)
		fail("the cells' counters are off the disk's totals by %lld", error);
}
