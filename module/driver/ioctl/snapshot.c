// SPDX-License-Identifier: GPL-2.0
/* The ioctls that copy a whole disk to and from the caller's memory. */
#include <linux/highmem.h>
#include <linux/sched/signal.h>
#include <linux/uaccess.h>

#include "core/disk/snapshot.h"
#include "driver/ioctl/control.h"

/*
 * A save holds off the disk's I/O, so it must not fault: the fault could wait for that
 * very I/O. The caller's buffer is pinned first.
 */
struct saving {
	struct pcm_stream stream;
	struct page **pages;
	unsigned long pinned;
	u64 at, end; /* from the start of the first page */
};

struct loading {
	struct pcm_stream stream;
	const char __user *next;
	u64 left;
};

/* Past the end it only counts, to tell the caller how much room it needs. */
static int save_bytes(struct pcm_stream *stream, void *buf, size_t size)
{
	struct saving *saving = container_of(stream, struct saving, stream);

	while (size && saving->at < saving->end) {
		size_t offset = offset_in_page(saving->at);
		size_t len = min3((u64)size, (u64)PAGE_SIZE - offset, saving->end - saving->at);

		memcpy_to_page(saving->pages[saving->at >> PAGE_SHIFT], offset, buf, len);
		saving->at += len;
		buf += len;
		size -= len;
	}
	saving->at += size;
	return fatal_signal_pending(current) ? -EINTR : 0;
}

static int pin_buffer(struct saving *saving, u64 address)
{
	unsigned long count = DIV_ROUND_UP(saving->end, PAGE_SIZE);

	saving->pages = kvcalloc(count, sizeof(*saving->pages), GFP_KERNEL | __GFP_NOWARN);
	if (!saving->pages)
		return -ENOMEM;
	while (saving->pinned < count) {
		int got = pin_user_pages_fast((address & PAGE_MASK) + saving->pinned * PAGE_SIZE,
					      min(count - saving->pinned, 512UL), FOLL_WRITE,
					      saving->pages + saving->pinned);

		if (got <= 0)
			return got ?: -EFAULT;
		saving->pinned += got;
		cond_resched();
	}
	return 0;
}

static void unpin_buffer(struct saving *saving)
{
	for (unsigned long i = 0; i < saving->pinned; i++) {
		unpin_user_pages_dirty_lock(&saving->pages[i], 1, true);
		cond_resched();
	}
	kvfree(saving->pages);
}

int pcm_ioctl_save(const struct pcm_call *call)
{
	struct pcm_snapshot_request *request = call->request;
	u64 start = offset_in_page(request->image), room = request->image_size;
	struct saving saving = {
		.stream = { .transfer = save_bytes, .err = call->err },
		.at = start,
		.end = start + room,
	};
	int ret;

	if (room > min_t(u64, totalram_pages() << PAGE_SHIFT, PCM_MAX_IMAGE_SIZE))
		return pcm_refuse(call->err, "a buffer of %llu bytes is too large to pin", room);
	ret = room ? pin_buffer(&saving, request->image) : 0;
	if (!ret)
		ret = pcm_snapshot_save(call->disk->dev, &saving.stream);
	unpin_buffer(&saving);
	if (ret)
		return ret;

	request->image_size = saving.at - start;
	if (request->image_size <= room)
		return 0;
	pcm_print(call->err, "the image needs %llu bytes", request->image_size);
	return -EOVERFLOW;
}

static int load_bytes(struct pcm_stream *stream, void *buf, size_t size)
{
	struct loading *loading = container_of(stream, struct loading, stream);

	if (size > loading->left)
		return -ENODATA;
	if (copy_from_user(buf, loading->next, size))
		return -EFAULT;
	loading->next += size;
	loading->left -= size;
	return fatal_signal_pending(current) ? -EINTR : 0;
}

static struct pcm_disk *alloc_disk_for(struct pcm_stream *stream)
{
	struct pcm_config config;
	int ret = pcm_snapshot_load_config(&config, stream);

	return ret ? ERR_PTR(ret) : pcm_disk_alloc(&config, stream->err);
}

int pcm_ioctl_restore(const struct pcm_call *call)
{
	const struct pcm_snapshot_request *request = call->request;
	struct loading loading = {
		.stream = { .loading = true, .transfer = load_bytes, .err = call->err },
		.next = u64_to_user_ptr(request->image),
		.left = request->image_size,
	};
	struct pcm_disk *disk = alloc_disk_for(&loading.stream);

	if (IS_ERR(disk))
		return PTR_ERR(disk);
	pcm_snapshot_load(disk->dev, &loading.stream);
	if (pcm_stream_require(&loading.stream, !loading.left, "there is more after its end"))
		return pcm_disk_publish(disk, call->err);
	pcm_disk_free(disk);
	return loading.stream.error;
}
