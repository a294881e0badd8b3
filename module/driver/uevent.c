// SPDX-License-Identifier: GPL-2.0
/*
 * A uevent and a line in the kernel log for each change of a disk's state.
 *
 * The state changes under locks that reclaim may wait for, and sending a uevent allocates
 * memory, so a work item sends it.
 */
#include <linux/kobject.h>

#include "core/common/names.h"
#include "driver/uevent.h"

/*
 * A disk never becomes healthy again, so its changes alternate between the other two states.
 * Their number and the last of them stand for a queue that cannot overflow.
 */
static enum pcm_state oldest_unsent(const struct pcm_uevents *uevents)
{
	if (uevents->unsent & 1)
		return uevents->latest;
	return uevents->latest == PCM_STATE_WORN_OUT ? PCM_STATE_DEGRADED : PCM_STATE_WORN_OUT;
}

static void log_change(const struct gendisk *gendisk, enum pcm_state state)
{
	if (state == PCM_STATE_WORN_OUT)
		pr_warn("%s: worn-out: some writes will fail; the data can still be read\n",
			gendisk->disk_name);
	else
		pr_notice("%s: degraded: pages have left normal service\n", gendisk->disk_name);
}

static void send_change(struct gendisk *gendisk, enum pcm_state state)
{
	char variable[32];
	char *environment[2] = { variable, NULL };

	snprintf(variable, sizeof(variable), "PCM_STATE=%s", pcm_state_name(state));
	kobject_uevent_env(&disk_to_dev(gendisk)->kobj, KOBJ_CHANGE, environment);
}

static void send_unsent(struct work_struct *work)
{
	struct pcm_uevents *uevents = container_of(work, struct pcm_uevents, work);

	spin_lock(&uevents->lock);
	while (uevents->unsent) {
		enum pcm_state state = oldest_unsent(uevents);

		uevents->unsent--;
		spin_unlock(&uevents->lock);

		/* At the end of a disk's life, every discard and write may change its state. */
		if (__ratelimit(&uevents->log_limit))
			log_change(uevents->gendisk, state);
		send_change(uevents->gendisk, state);
		cond_resched();
		spin_lock(&uevents->lock);
	}
	spin_unlock(&uevents->lock);
}

void pcm_uevents_init(struct pcm_uevents *uevents)
{
	INIT_WORK(&uevents->work, send_unsent);
	ratelimit_default_init(&uevents->log_limit);
	spin_lock_init(&uevents->lock);
}

void pcm_uevents_queue(struct pcm_uevents *uevents, enum pcm_state state)
{
	spin_lock(&uevents->lock);
	uevents->latest = state;
	uevents->unsent++;
	if (uevents->gendisk)
		schedule_work(&uevents->work);
	spin_unlock(&uevents->lock);
}

void pcm_uevents_start(struct pcm_uevents *uevents, struct gendisk *gendisk)
{
	spin_lock(&uevents->lock);
	uevents->gendisk = gendisk;
	if (uevents->unsent)
		schedule_work(&uevents->work);
	spin_unlock(&uevents->lock);
}

void pcm_uevents_flush(struct pcm_uevents *uevents)
{
	flush_work(&uevents->work);
}
