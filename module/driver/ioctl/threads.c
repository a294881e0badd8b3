// SPDX-License-Identifier: GPL-2.0
#include <linux/workqueue.h>

#include "driver/ioctl/threads.h"

static struct workqueue_struct *queue;

struct helper {
	struct work_struct item;
	pcm_thread_fn *work;
	void *context;
	u32 thread;
};

static void run_helper(struct work_struct *item)
{
	struct helper *helper = container_of(item, struct helper, item);
	unsigned int flags = memalloc_noio_save();

	helper->work(helper->context, helper->thread);
	memalloc_noio_restore(flags);
}

/*
 * The caller holds a disk that reclaim may be waiting for, and a new worker needs memory. So a
 * helper that has not started by the end is cancelled, and never waited for.
 */
void pcm_run_threads(pcm_thread_fn *work, void *context, u32 threads)
{
	struct helper *helpers = kcalloc(threads - 1, sizeof(*helpers), GFP_NOIO | __GFP_NOWARN);
	u32 count = helpers ? threads - 1 : 0;

	for (u32 i = 0; i < count; i++) {
		helpers[i] = (struct helper){ .work = work, .context = context, .thread = i + 1 };
		INIT_WORK(&helpers[i].item, run_helper);
		queue_work(queue, &helpers[i].item);
	}
	work(context, 0);
	for (u32 i = 0; i < count; i++)
		cancel_work_sync(&helpers[i].item);
	kfree(helpers);
}

int pcm_threads_init(void)
{
	queue = alloc_workqueue("pcmemu_age", WQ_UNBOUND, 0);
	return queue ? 0 : -ENOMEM;
}

void pcm_threads_exit(void)
{
	destroy_workqueue(queue);
}
