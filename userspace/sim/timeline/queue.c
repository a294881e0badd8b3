// SPDX-License-Identifier: GPL-2.0
#include <math.h>

#include "sim/timeline/queue.h"
#include "workload/memory.h"

void queue_init(struct queue *queue, u32 count)
{
	*queue = (struct queue){ new_array(struct queue_entry, count), new_array(u32, count),
				 count };
	for (u32 i = 0; i < count; i++) {
		queue->heap[i] = (struct queue_entry){ INFINITY, i };
		queue->position[i] = i;
	}
}

void queue_exit(struct queue *queue)
{
	free(queue->heap);
	free(queue->position);
}

static bool is_before(struct queue_entry a, struct queue_entry b)
{
	return a.time < b.time || (a.time == b.time && a.item < b.item);
}

static u32 fill_from(struct queue *queue, u32 hole, u32 from)
{
	queue->heap[hole] = queue->heap[from];
	queue->position[queue->heap[hole].item] = hole;
	return from;
}

void queue_set(struct queue *queue, u32 item, double time)
{
	const struct queue_entry entry = { time, item }, *heap = queue->heap;
	u32 hole = queue->position[item];

	while (hole && is_before(entry, heap[(hole - 1) / 2]))
		hole = fill_from(queue, hole, (hole - 1) / 2);
	for (u64 child; (child = 2ULL * hole + 1) < queue->count;) {
		child += child + 1 < queue->count && is_before(heap[child + 1], heap[child]);
		if (!is_before(heap[child], entry))
			break;
		hole = fill_from(queue, hole, child);
	}
	queue->heap[hole] = entry;
	queue->position[item] = hole;
}

struct queue_entry queue_first(const struct queue *queue)
{
	return queue->count ? queue->heap[0] : (struct queue_entry){ INFINITY, PCM_NONE };
}
