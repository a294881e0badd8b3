// SPDX-License-Identifier: GPL-2.0
#include "core/disk/age_batch.h"

struct pcm_age_batch {
	struct pcm_device *dev;
	struct pcm_ageing *ageing;
	const struct pcm_age *request;
	u32 first, count;
	u64 writes;
	atomic_long_t taken; /* pages, by the threads */
	int error;
	struct pcm_aged_page pages[PCM_AGE_BATCH];
	u32 threads;
	struct pcm_ageing workspaces[];
};

struct pcm_age_batch *pcm_age_batch_create(struct pcm_device *dev, struct pcm_ageing *ageing,
					   const struct pcm_age *request)
{
	u32 threads = request->run_threads ? min_t(u32, max(request->threads, 1U), PCM_LANES) : 1;
	struct pcm_age_batch *batch =
		kvzalloc(sizeof(*batch) + threads * sizeof(*batch->workspaces), GFP_KERNEL);

	if (!batch)
		return NULL;
	batch->dev = dev;
	batch->ageing = ageing;
	batch->request = request;
	for (; batch->threads < threads; batch->threads++) {
		if (pcm_ageing_copy(&batch->workspaces[batch->threads], ageing)) {
			pcm_age_batch_destroy(batch);
			return NULL;
		}
	}
	return batch;
}

void pcm_age_batch_destroy(struct pcm_age_batch *batch)
{
	for (u32 i = 0; batch && i < batch->threads; i++)
		pcm_ageing_exit(&batch->workspaces[i]);
	kvfree(batch);
}

/* Thread 0 is the caller's, and so the one that can tell whether the caller is interrupted. */
static void take_pages(void *context, u32 thread)
{
	struct pcm_age_batch *batch = context;
	struct pcm_io *io = &batch->dev->lanes[thread].io;

	while (!READ_ONCE(batch->error)) {
		long at = atomic_long_inc_return(&batch->taken) - 1;

		if (at >= batch->count)
			return;
		if (!thread && batch->request->interrupted && batch->request->interrupted())
			WRITE_ONCE(batch->error, -EINTR);
		else if (pcm_io_admit(io))
			WRITE_ONCE(batch->error, -ENOMEM);
		else
			pcm_age_page_apart(&batch->workspaces[thread], io, batch->first + at,
					   batch->writes, &batch->pages[at]);
		cond_resched();
	}
}

int pcm_age_batch_run(struct pcm_age_batch *batch, u32 first, u32 count, u64 writes)
{
	u32 threads = min(batch->threads, count);

	batch->first = first;
	batch->count = count;
	batch->writes = writes;
	atomic_long_set(&batch->taken, 0);
	memset(batch->pages, 0, count * sizeof(*batch->pages));
	if (threads > 1)
		batch->request->run_threads(take_pages, batch, threads);
	else
		take_pages(batch, 0);
	pcm_age_pages_finish(batch->ageing, &batch->dev->lanes[0].io, first, count, batch->pages);
	return batch->error;
}
