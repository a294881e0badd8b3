/* SPDX-License-Identifier: GPL-2.0 */
/* A time for each of some numbered things, and which of them comes first. */
#ifndef PCM_SIM_QUEUE_H
#define PCM_SIM_QUEUE_H

#include "core/kernel.h"

struct queue_entry {
	double time;
	u32 item;
};

struct queue {
	struct queue_entry *heap;
	u32 *position; /* of each item */
	u32 count;
};

/* Every time starts as infinity. */
void queue_init(struct queue *queue, u32 count);
void queue_exit(struct queue *queue);
void queue_set(struct queue *queue, u32 item, double time);
/* Of equal times, the lowest item's. With no items the time is infinity. */
struct queue_entry queue_first(const struct queue *queue);

#endif
