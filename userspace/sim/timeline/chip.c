// SPDX-License-Identifier: GPL-2.0
#include "sim/timeline/chip.h"
#include "workload/memory.h"

void chip_note_event(struct chip *chip, const struct pcm_event *event)
{
	if (event->type == PCM_EVENT_RETIRE || event->type == PCM_EVENT_PAGE)
		append_to(chip->changed, chip->changes, event->page);
}

static void notify(void *chip, const struct pcm_event *event)
{
	chip_note_event(chip, event);
}

static int local_jump(struct chip *chip, u32 page, const struct pcm_page_use *use,
		      struct pcm_jump *jump)
{
	struct local_chip *local = local_chip_of(chip);
	int ret = pcm_io_admit(local->io);

	if (!ret)
		pcm_page_jump(&local->ageing, local->io, page, use, jump);
	return ret;
}

static u64 local_capacity(struct chip *chip)
{
	return pcm_policy_capacity(&chip->model->policy);
}

int local_chip_init(struct local_chip *local, const struct pcm_config *config, struct pcm_text *err)
{
	struct chip *chip = &local->chip;
	int ret;

	*chip = (struct chip){ .jump = local_jump, .capacity = local_capacity };
	ret = pcm_device_create(config, notify, chip, &chip->model, err);
	if (ret)
		return ret;
	local->io = pcm_device_lock(chip->model);
	ret = pcm_ageing_init_for_jumps(&local->ageing, &chip->model->policy);
	if (ret)
		local_chip_exit(local);
	return ret;
}

void local_chip_exit(struct local_chip *local)
{
	pcm_ageing_exit(&local->ageing);
	pcm_device_unlock(local->chip.model);
	pcm_device_destroy(local->chip.model);
	free(local->chip.changed);
}

void local_chip_give_up(struct chip *chip, u32 page)
{
	struct local_chip *local = local_chip_of(chip);

	local->io->weightless = true;
	pcm_page_give_up(&chip->model->policy, local->io, page);
	local->io->weightless = false;
}
