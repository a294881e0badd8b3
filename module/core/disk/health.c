// SPDX-License-Identifier: GPL-2.0
#include "core/cells/observer.h"
#include "core/disk/health.h"

#define PAGES_PER_HOLD 1024
#define SURVEYS_PER_HOLD 4
#define CELLS_PER_HOLD 2048

static void describe_page(struct pcm_device *dev, u32 index, bool with_flips,
			  struct pcm_page_health *health)
{
	const struct pcm_page *page = pcm_medium_peek(&dev->medium, index);
	const struct pcm_policy *policy = &dev->policy;
	u32 slot = pcm_page_tenant(policy, index);

	*health = (struct pcm_page_health){
		.page = index,
		.state = pcm_page_state(policy, index),
		.slot = slot,
		.logical_page = slot == PCM_NONE ? slot : pcm_logical_page_of(&dev->leveller, slot),
		.hottest_cell = PCM_NONE,
	};
	if (policy->ops->partners)
		health->partner_count = policy->ops->partners(policy, index, health->partners);
	if (!page)
		return;
	health->stuck_cells = page->stuck_cells;
	health->stuck_data_cells = page->stuck_data_cells;
	health->writes = page->writes;
	if (with_flips)
		pcm_page_survey(page, health);
}

void pcm_device_pages(struct pcm_device *dev, u32 first, u32 count, bool with_flips,
		      struct pcm_page_health *pages)
{
	for (u32 i = 0; i < count;) {
		u32 end = min(count, i + (with_flips ? SURVEYS_PER_HOLD : PAGES_PER_HOLD));

		pcm_device_lock(dev);
		for (; i < end; i++)
			describe_page(dev, first + i, with_flips, &pages[i]);
		pcm_device_unlock(dev);
		cond_resched();
	}
}

static struct pcm_cell_health describe_cell(const struct pcm_page *page, u32 number)
{
	u32 cell;

	if (!page)
		return (struct pcm_cell_health){};
	cell = pcm_cell_address(page->medium, number);
	return (struct pcm_cell_health){
		.flips = pcm_cell_known_flips(page, cell),
		.value = pcm_cell_level(page, cell),
		.stuck = pcm_cell_is_stuck(page, cell),
	};
}

void pcm_device_cells(struct pcm_device *dev, u32 page, u32 first, u32 count,
		      struct pcm_cell_health *cells)
{
	for (u32 i = 0; i < count;) {
		u32 end = min(count, i + CELLS_PER_HOLD);

		pcm_device_lock(dev);
		for (; i < end; i++)
			cells[i] = describe_cell(pcm_medium_peek(&dev->medium, page), first + i);
		pcm_device_unlock(dev);
		cond_resched();
	}
}
