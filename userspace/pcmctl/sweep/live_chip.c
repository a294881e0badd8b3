// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <unistd.h>

#include "pcmctl/cli/command.h"
#include "pcmctl/cli/fail.h"
#include "pcmctl/sweep/live_chip.h"

/* Room for every cell of a page and of its partners to stick in one jump. */
#define QUEUE_LENGTH (1U << 18)

static void drain_events(struct live_chip *live)
{
	struct pcm_event_record records[256];
	int count;

	while ((count = pcmemu_events_read(live->events, records, ARRAY_SIZE(records), NULL)) > 0) {
		for (int i = 0; i < count; i++) {
			if (records[i].event.type == PCM_EVENT_LOST)
				die("the disk changes too fast to follow; age it with less I/O");
			chip_note_event(&live->chip, &records[i].event);
		}
	}
}

static int live_jump(struct chip *chip, u32 page, const struct pcm_page_use *use,
		     struct pcm_jump *jump)
{
	struct live_chip *live = container_of(chip, struct live_chip, chip);
	int ret = pcmemu_jump(live->disk, page, use ? use->lines : NULL, chip->model->scheme.lines,
			      use ? use->cell_rates : NULL, jump, &live->err);

	if (use)
		drain_events(live);
	return ret;
}

static u64 live_capacity(struct chip *chip)
{
	struct live_chip *live = container_of(chip, struct live_chip, chip);

	return disk_counter(live->disk, "effective_capacity") / PCM_PAGE_SIZE;
}

static struct pcm_device *make_model(struct pcm_config config)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	struct pcm_device *model;
	int ret;

	config.mem_limit = PCM_MEM_LIMIT_NONE;
	ret = pcm_device_create(&config, NULL, NULL, &model, &err);
	if (ret == -EINVAL)
		die_usage("%s; if the disk uses a plug-in, give its shared object with --plugin",
			  err.buf);
	if (ret)
		die_with(ret, err.buf);
	return model;
}

void live_chip_open(struct live_chip *live, unsigned int disk, const struct pcm_config *config)
{
	struct pcm_device *model = make_model(*config);
	u32 pages = model->policy.pool.pages;
	struct pcm_page_health *health = need_memory(calloc(pages, sizeof(*health)));

	*live = (struct live_chip){ { model, live_jump, live_capacity, health }, disk };
	/* Listening first, so that no change falls between the two. */
	live->events = need_success(pcmemu_events_open(disk, QUEUE_LENGTH, &live->err), &live->err);
	fcntl(live->events, F_SETFL, O_NONBLOCK);
	need_success(pcmemu_pages(disk, 0, pages, 0, health, NULL, &live->err), &live->err);
}

void live_chip_close(struct live_chip *live)
{
	close(live->events);
	free((void *)live->chip.health);
	free(live->chip.changed);
	pcm_device_destroy(live->chip.model);
}
