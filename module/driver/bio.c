// SPDX-License-Identifier: GPL-2.0
/*
 * The I/O path. A bio is served in the submitter's context, and takes no lock here.
 *
 * Each disk page that a bio touches reaches the core in one call, however the bio is cut
 * into segments: two calls would be two writes to the medium, and wear it differently.
 * The core sleeps, so the queue does not offer REQ_NOWAIT. Nothing is cached, so the
 * block layer completes flushes by itself.
 */
#include <linux/highmem.h>
#include <linux/mempool.h>

#include "driver/bio.h"
#include "driver/latency.h"

/* A request holds one at most, so any number guarantees progress. */
#define RESERVED_BOUNCE_PAGES 4

static mempool_t bounce_pool;

struct service {
	struct pcm_device *dev;
	enum pcm_operation operation;
	u64 busy_ns;
};

static int transfer(struct service *service, u64 offset, u32 len, void *buf)
{
	return pcm_device_submit(service->dev, service->operation, offset, len, buf,
				 &service->busy_ns);
}

/* Copies between @buf and the @len bytes of @bio at @start. */
static void copy_segments(struct bio *bio, struct bvec_iter start, u32 len, char *buf)
{
	struct bvec_iter iter;
	struct bio_vec segment;

	start.bi_size = len;
	__bio_for_each_segment(segment, bio, iter, start) {
		if (op_is_write(bio_op(bio)))
			memcpy_from_bvec(buf, &segment);
		else
			memcpy_to_bvec(&segment, buf);
		buf += segment.bv_len;
	}
}

static noinline int bounce(struct service *service, struct bio *bio, struct bvec_iter iter,
			   u64 offset, u32 len)
{
	void *buf = mempool_alloc(&bounce_pool, GFP_NOIO);
	bool is_write = op_is_write(bio_op(bio));
	int ret;

	if (is_write)
		copy_segments(bio, iter, len, buf);
	ret = transfer(service, offset, len, buf);
	if (!is_write && !ret)
		copy_segments(bio, iter, len, buf);
	mempool_free(buf, &bounce_pool);
	return ret;
}

static __always_inline int transfer_segments(struct service *service, struct bio *bio, u64 offset)
{
	struct bvec_iter iter = bio->bi_iter;

	while (iter.bi_size) {
		/* 64-bit kernels have no high memory, so even a multi-page segment is mapped. */
		struct bio_vec segment = mp_bvec_iter_bvec(bio->bi_io_vec, iter);
		u32 len = min_t(u32, iter.bi_size, PCM_PAGE_SIZE - offset % PCM_PAGE_SIZE);
		int ret;

		if (likely(segment.bv_len >= len))
			ret = transfer(service, offset, len, bvec_virt(&segment));
		else
			ret = bounce(service, bio, iter, offset, len);
		if (ret || len == iter.bi_size)
			return ret;
		bio_advance_iter(bio, &iter, len);
		offset += len;
		cond_resched();
	}
	return 0;
}

static void flush_data_cache(struct bio *bio)
{
	struct bvec_iter iter;
	struct bio_vec segment;

	if (ARCH_IMPLEMENTS_FLUSH_DCACHE_PAGE)
		bio_for_each_segment(segment, bio, iter)
			flush_dcache_page(segment.bv_page);
}

static int serve(struct service *service, struct bio *bio)
{
	u64 offset = bio->bi_iter.bi_sector << SECTOR_SHIFT;
	int ret;

	switch (bio_op(bio)) {
	case REQ_OP_READ:
		service->operation = PCM_OP_READ;
		ret = transfer_segments(service, bio, offset);
		flush_data_cache(bio);
		return ret;
	case REQ_OP_WRITE:
		service->operation = PCM_OP_WRITE;
		flush_data_cache(bio);
		return transfer_segments(service, bio, offset);
	case REQ_OP_WRITE_ZEROES:
	case REQ_OP_DISCARD:
		service->operation = bio_op(bio) == REQ_OP_WRITE_ZEROES &&
						     bio->bi_opf & REQ_NOUNMAP ?
					     PCM_OP_WRITE_ZEROES :
					     PCM_OP_DISCARD;
		return transfer(service, offset, bio->bi_iter.bi_size, NULL);
	default:
		return -EOPNOTSUPP;
	}
}

static blk_status_t failure_status(struct gendisk *gendisk, int error)
{
	switch (error) {
	case -ENOMEM:
		pr_warn_ratelimited("%s: write refused: at mem_limit, or the host is out of RAM\n",
				    gendisk->disk_name);
		return BLK_STS_RESOURCE;
	case -EOPNOTSUPP:
		return BLK_STS_NOTSUPP;
	default:
		return BLK_STS_IOERR;
	}
}

__hot void pcm_submit_bio(struct bio *bio)
{
	struct gendisk *gendisk = bio->bi_bdev->bd_disk;
	struct pcm_disk *disk = gendisk->private_data;
	bool timed = READ_ONCE(disk->dev->env.config.latency);
	struct pcm_completion completion = { bio, 0, blk_queue_io_stat(gendisk->queue) };
	struct service service = { .dev = disk->dev };
	u64 arrival_ns = timed ? ktime_get_ns() : 0;
	int ret;

	if (completion.accounted)
		completion.accounted_since = bio_start_io_acct(bio);
	ret = serve(&service, bio);
	if (unlikely(ret))
		bio->bi_status = failure_status(gendisk, ret);
	if (timed && service.busy_ns)
		pcm_complete_later(disk, &completion, arrival_ns, service.busy_ns);
	else
		pcm_complete(&completion);
}

int pcm_bio_init(void)
{
	return mempool_init_kmalloc_pool(&bounce_pool, RESERVED_BOUNCE_PAGES, PCM_PAGE_SIZE);
}

void pcm_bio_exit(void)
{
	mempool_exit(&bounce_pool);
}
