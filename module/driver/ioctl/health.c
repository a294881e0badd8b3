// SPDX-License-Identifier: GPL-2.0
/* The ioctls that describe pages and cells. No lock is held while copying to the caller. */
#include <linux/sched/signal.h>
#include <linux/uaccess.h>

#include "core/disk/health.h"
#include "driver/ioctl/control.h"

#define BATCH 256

struct source {
	void (*fill)(const struct pcm_call *call, u32 first, u32 count, void *batch);
	u32 record_size;
	u32 total;
};

static int copy_batch(void __user *to, u32 to_size, const void *from, u32 size, u32 count)
{
	if (to_size == size)
		return copy_to_user(to, from, array_size(count, size)) ? -EFAULT : 0;
	for (; count--; to += to_size, from += size)
		if (pcm_put_record(to, to_size, from, size))
			return -EFAULT;
	return 0;
}

static int send(const struct pcm_call *call, struct pcm_records *records,
		const struct source *source)
{
	void __user *to = u64_to_user_ptr(records->buffer);
	void *batch;
	int ret = 0;

	if (!records->record_size || records->record_size > PCM_MAX_RECORD_SIZE)
		return pcm_refuse(call->err, "records of %u bytes; allowed: 1 to %u",
				  records->record_size, PCM_MAX_RECORD_SIZE);
	records->total = source->total;
	records->count = min(records->count, source->total - min(records->first, source->total));

	batch = kvcalloc(BATCH, source->record_size, GFP_KERNEL);
	if (!batch)
		return -ENOMEM;
	for (u32 done = 0; done < records->count && !ret; done += BATCH) {
		u32 count = min_t(u32, BATCH, records->count - done);

		source->fill(call, records->first + done, count, batch);
		ret = copy_batch(to + (size_t)done * records->record_size, records->record_size,
				 batch, source->record_size, count);
		if (fatal_signal_pending(current))
			ret = -EINTR;
	}
	kvfree(batch);
	return ret;
}

static void fill_pages(const struct pcm_call *call, u32 first, u32 count, void *batch)
{
	const struct pcm_pages_request *request = call->request;

	pcm_device_pages(call->disk->dev, first, count, request->want & PCM_PAGES_FLIPS, batch);
}

int pcm_ioctl_pages(const struct pcm_call *call)
{
	const struct source source = { fill_pages, sizeof(struct pcm_page_health),
				       pcm_device_page_count(call->disk->dev) };
	struct pcm_pages_request *request = call->request;

	if ((request->want & ~PCM_PAGES_FLIPS) || request->reserved)
		return pcm_refuse(call->err, "the request asks for something unknown");
	return send(call, &request->records, &source);
}

static void fill_cells(const struct pcm_call *call, u32 first, u32 count, void *batch)
{
	const struct pcm_cells_request *request = call->request;

	pcm_device_cells(call->disk->dev, request->page, first, count, batch);
}

int pcm_ioctl_cells(const struct pcm_call *call)
{
	const struct source source = { fill_cells, sizeof(struct pcm_cell_health),
				       pcm_device_cells_per_page(call->disk->dev) };
	struct pcm_cells_request *request = call->request;
	u32 pages = pcm_device_page_count(call->disk->dev);

	if (request->reserved)
		return pcm_refuse(call->err, "the request asks for something unknown");
	if (request->page >= pages)
		return pcm_refuse(call->err, "page %u does not exist; allowed: 0 to %u",
				  request->page, pages - 1);
	return send(call, &request->records, &source);
}
