// SPDX-License-Identifier: GPL-2.0
#include "core/disk/health.h"
#include "pcmctl/cli/fail.h"
#include "pcmctl/output/wear_map.h"

#define BATCH 1024U

static int read_pages(const struct wear_source *source, u32 first, u32 count,
		      struct pcm_page_health *pages, u32 *total, struct pcmemu_error *err)
{
	if (!source->dev)
		return pcmemu_pages(source->disk, first, count, 0, pages, total, err);
	*total = pcm_device_page_count(source->dev);
	count = min(count, *total - first);
	pcm_device_pages(source->dev, first, count, false, pages);
	return count;
}

int wear_map_read(struct wear_map *map, const struct wear_source *source, struct pcmemu_error *err)
{
	struct pcm_page_health batch[BATCH];
	u32 total;
	int ret = read_pages(source, 0, 0, batch, &total, err);

	if (ret < 0)
		return ret;
	map->page = need_memory(reallocarray(map->page, total, sizeof(*map->page)));
	map->pages = map->hottest = 0;
	for (u32 left = total; left; left -= ret) {
		ret = read_pages(source, map->pages, min(left, BATCH), batch, &total, err);
		if (ret <= 0)
			return ret;
		for (const struct pcm_page_health *page = batch; page < batch + ret; page++) {
			map->page[map->pages] = (struct page_wear){ page->writes, page->stuck_cells,
								    page->state };
			if (page->writes > map->page[map->hottest].writes)
				map->hottest = map->pages;
			map->pages++;
		}
	}
	return 0;
}

int cell_map_read(struct cell_map *cells, const struct wear_source *source, u32 page,
		  struct pcmemu_error *err)
{
	struct pcm_cell_health batch[BATCH];
	uint64_t total = source->dev ? source->dev->medium.data_cells : 0;
	int ret = source->dev ? 0 : pcmemu_read_counter(source->disk, "data_cells", &total, err);

	if (ret)
		return ret;
	cells->count = min_t(u64, total, PCM_PAGE_BITS);
	cells->known = true;
	for (u32 first = 0; first < cells->count; first += BATCH) {
		u32 count = min(cells->count - first, BATCH);

		if (source->dev)
			pcm_device_cells(source->dev, page, first, count, batch);
		else
			ret = pcmemu_cells(source->disk, page, first, count, batch, NULL, err);
		if (ret < 0)
			return ret;
		for (u32 i = 0; i < count; i++) {
			cells->flips[first + i] = batch[i].flips;
			cells->known &= batch[i].flips != PCM_UNKNOWN_FLIPS;
			cells->stuck[first + i] = batch[i].stuck;
		}
	}
	return 0;
}

struct wear_square wear_map_square(const struct wear_map *map, u32 first, u32 count)
{
	struct wear_square square = {};

	for (u32 i = first; i < map->pages && i - first < count; i++) {
		square.most_writes = max(square.most_writes, map->page[i].writes);
		square.retired += map->page[i].state == PCM_PAGE_RETIRED;
		square.grouped += map->page[i].state == PCM_PAGE_GROUPED;
	}
	return square;
}

void wear_map_free(struct wear_map *map)
{
	free(map->page);
}
