/* SPDX-License-Identifier: GPL-2.0 */
/* A small disk with known contents, whose bytes fail only when told to. */
#ifndef PCM_GROUPING_H
#define PCM_GROUPING_H

#include "support.h"

#define BENCH_PAGES 12

struct bench {
	struct pcm_device *dev;
	u64 copy[BENCH_PAGES][PCM_PAGE_WORDS];
	u64 random;
	u32 rescue_events;
};

/* A full disk with scheme=none. Logical page i is on physical page i. */
struct bench *bench_new(const char *policy, u32 spares);
/* Verifies, and frees the bench. */
void bench_end(struct bench *bench);
/* Aborts unless every page holds its data and the self-check passes. */
void bench_verify(struct bench *bench);

/* Inverts a logical page, so that the write meets every fault that the old data hid. */
int bench_flip(struct bench *bench, u32 page);
void bench_discard(struct bench *bench, u32 page);

/* Sticks a byte at the value it has, which only a later write can find. */
void hide_fault(struct pcm_device *dev, u32 page, u32 byte);
/* Gives a physical page faulty bytes from @first on, and hands it to the policy. */
void fail_page(struct pcm_device *dev, u32 page, u32 first, u32 count);

static inline u32 tenant_of(struct pcm_device *dev, u32 page)
{
	return pcm_page_tenant(&dev->policy, page);
}

static inline u64 capacity_of(struct pcm_device *dev)
{
	return counter(dev, EFFECTIVE_CAPACITY) / PCM_PAGE_SIZE;
}

#endif
