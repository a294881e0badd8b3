// SPDX-License-Identifier: GPL-2.0
/* The health of pages and cells. */
#include "lib/pcmemu.h"

static int received(int ret, const struct pcm_records *records, uint32_t *total)
{
	if (ret)
		return ret;
	if (total)
		*total = records->total;
	return records->count;
}

int pcmemu_pages(unsigned int disk, uint32_t first, uint32_t count, uint32_t want,
		 struct pcm_page_health *pages, uint32_t *total, struct pcmemu_error *err)
{
	struct pcm_pages_request request = {
		.records = { (uintptr_t)pages, sizeof(*pages), first, count },
		.want = want,
	};
	int ret = pcmemu_request(PCM_IOC_PAGES, disk, &request.head, sizeof(request), err);

	return received(ret, &request.records, total);
}

int pcmemu_cells(unsigned int disk, uint32_t page, uint32_t first, uint32_t count,
		 struct pcm_cell_health *cells, uint32_t *total, struct pcmemu_error *err)
{
	struct pcm_cells_request request = {
		.records = { (uintptr_t)cells, sizeof(*cells), first, count },
		.page = page,
	};
	int ret = pcmemu_request(PCM_IOC_CELLS, disk, &request.head, sizeof(request), err);

	return received(ret, &request.records, total);
}
