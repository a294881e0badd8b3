// SPDX-License-Identifier: GPL-2.0
/* A page policy in userspace: retires a page once it has FAULTS stuck cells, before it fails. */
#include <stdio.h>
#include <stdlib.h>

#include <pcmemu/pcmemu.h>

static struct pcmemu_error err;

/* Returns 0 past the last page. */
static int review(int disk, uint32_t page, unsigned long faults)
{
	struct pcm_page_health health;

	if (pcmemu_pages(disk, page, 1, 0, &health, NULL, &err) != 1)
		return 0;
	if (health.state == PCM_PAGE_RETIRED || health.stuck_cells < faults)
		return 1;
	if (pcmemu_retire(disk, page, &err))
		fprintf(stderr, "%s\n", err.text);
	else
		printf("retired page %u with %u stuck cells\n", page, health.stuck_cells);
	return 1;
}

static void review_all(int disk, unsigned long faults)
{
	uint32_t page = 0;

	while (review(disk, page, faults))
		page++;
}

int main(int argc, char **argv)
{
	struct pcm_event_record record;
	int disk, events, ret;
	long faults = 0;
	char *end;

	if (argc == 3)
		faults = strtol(argv[2], &end, 10);
	if (faults < 1 || *end) {
		fprintf(stderr, "usage: %s DEV FAULTS\n", argv[0]);
		return 2;
	}
	setvbuf(stdout, NULL, _IOLBF, 0);
	disk = pcmemu_find(argv[1], &err);
	events = disk < 0 ? disk : pcmemu_events_open(disk, 0, &err);
	if (events < 0) {
		fprintf(stderr, "%s\n", err.text);
		return 1;
	}

	review_all(disk, faults);
	while ((ret = pcmemu_events_read(events, &record, 1, &err)) > 0) {
		if (record.event.type == PCM_EVENT_FAULT)
			review(disk, record.event.page, faults);
		else if (record.event.type == PCM_EVENT_LOST)
			review_all(disk, faults);
	}
	if (ret)
		fprintf(stderr, "%s\n", err.text);
	return !!ret;
}
