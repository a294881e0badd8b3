// SPDX-License-Identifier: GPL-2.0
/*
 * Every page is striped over all the banks, so the chip serves one request at a time, and
 * one number says when it is next free. The data has been stored or read before any wait.
 */
#include <linux/delay.h>
#include <linux/hrtimer.h>
#include <linux/mempool.h>

#include "driver/compat.h"
#include "driver/latency.h"

/* A shorter wait would be over before a timer could be set and its interrupt taken. */
#define LONGEST_SPIN_NS (10 * NSEC_PER_USEC)
#define RESERVED_WAITS 16

struct wait {
	struct hrtimer timer;
	struct pcm_completion completion;
};

static mempool_t wait_pool;

static enum hrtimer_restart end_wait(struct hrtimer *timer)
{
	struct wait *wait = container_of(timer, struct wait, timer);
	struct request_queue *queue = bdev_get_queue(wait->completion.bio->bi_bdev);

	pcm_complete(&wait->completion);
	mempool_free(wait, &wait_pool);
	percpu_ref_put(&queue->q_usage_counter);
	return HRTIMER_NORESTART;
}

static u64 book_chip(struct pcm_disk *disk, u64 arrival_ns, u64 busy_ns)
{
	s64 free_at = atomic64_read(&disk->chip_free_at), done_at;

	do {
		done_at = max_t(s64, free_at, arrival_ns) + busy_ns;
	} while (!atomic64_try_cmpxchg(&disk->chip_free_at, &free_at, done_at));
	return done_at;
}

void pcm_complete_later(struct pcm_disk *disk, const struct pcm_completion *completion,
			u64 arrival_ns, u64 busy_ns)
{
	u64 done_at = book_chip(disk, arrival_ns, busy_ns);
	struct wait *wait;

	if (done_at <= ktime_get_ns() + LONGEST_SPIN_NS) {
		while (ktime_get_ns() < done_at)
			cpu_relax();
		pcm_complete(completion);
		return;
	}

	/* The reference makes the disk's removal wait for this bio. */
	percpu_ref_get(&disk->gendisk->queue->q_usage_counter);
	wait = mempool_alloc(&wait_pool, GFP_NOIO);
	wait->completion = *completion;
	pcm_hrtimer_setup(&wait->timer, end_wait, HRTIMER_MODE_ABS_SOFT);
	hrtimer_start(&wait->timer, ns_to_ktime(done_at), HRTIMER_MODE_ABS_SOFT);
}

int pcm_latency_init(void)
{
	return mempool_init_kmalloc_pool(&wait_pool, RESERVED_WAITS, sizeof(struct wait));
}

void pcm_latency_exit(void)
{
	/* The last timer may still be on its way out of this module's code. */
	synchronize_rcu();
	mempool_exit(&wait_pool);
}
