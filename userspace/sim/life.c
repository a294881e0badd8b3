// SPDX-License-Identifier: GPL-2.0
#include <math.h>

#include "sim/life.h"

/* A capacity that keeps rising and falling could otherwise fill any curve. */
static void thin_curve(struct sim_result *result)
{
	result->points /= 2;
	for (u32 i = 0; i < result->points; i++)
		result->curve[i] = result->curve[2 * i];
	result->curve_step *= 2;
}

void sim_add_point(struct sim_result *result, struct sim_point point, bool always)
{
	if (!always &&
	    fabs(point.capacity - result->curve[result->points - 1].capacity) < result->curve_step)
		return;
	if (result->points == SIM_CURVE_POINTS)
		thin_curve(result);
	result->curve[result->points++] = point;
}

static u64 bits_in_use(const struct pcm_storage *storage)
{
	return storage->pcm.in_use + storage->controller.in_use + storage->backing.in_use;
}

void sim_note_storage(struct sim_result *result, const struct pcm_device *dev, double writes)
{
	/* Enough steps to follow it until it is twice the data. */
	u64 step = 2ULL * dev->policy.pool.pages * PCM_PAGE_BITS / SIM_STORAGE_STEPS;
	struct sim_stored *last = &result->stored[max(result->stored_steps, 1U) - 1];
	struct sim_stored now = { writes };

	result->storage_unknown = pcm_device_storage(dev, &now.storage);
	result->has_fixed_parts = dev->env.has_fixed_parts;
	if (!result->stored_steps) {
		result->stored[result->stored_steps++] = (struct sim_stored){ 0, now.storage };
	} else if (bits_in_use(&now.storage) > bits_in_use(&last->storage)) {
		if (result->stored_steps < SIM_STORAGE_STEPS &&
		    DIV_ROUND_UP(bits_in_use(&now.storage), step) >
			    DIV_ROUND_UP(bits_in_use(&last->storage), step))
			result->stored[result->stored_steps++] = now;
		else
			last->storage = now.storage;
	}
}

void sim_start_life(struct sim_result *result, const struct pcm_device *dev)
{
	*result = (struct sim_result){
		.overhead_bits = pcm_device_counter(dev, PCM_OVERHEAD_BITS),
		.bytes_to_first_retirement = NAN,
		.bytes_to_first_loss = NAN,
		.bytes_to_worn_out = NAN,
		.capacity_left = 1,
		.gap_pages = dev->leveller.slots - dev->leveller.pages,
		.first_killer = PCM_NONE,
		.curve_step = 0.5 / dev->policy.pool.pages,
	};
	sim_add_point(result, (struct sim_point){ 0, 1 }, true);
}

void sim_note_life(struct sim_result *result, const struct pcm_device *dev, double bytes,
		   u64 capacity, bool degraded)
{
	u32 pages = dev->policy.pool.pages;

	sim_note_storage(result, dev, bytes);
	if (degraded && isnan(result->bytes_to_first_retirement))
		result->bytes_to_first_retirement = bytes;
	if (capacity < dev->leveller.pages && isnan(result->bytes_to_first_loss))
		result->bytes_to_first_loss = bytes;
	result->most_capacity_lost = max_t(u64, result->most_capacity_lost, pages - capacity);
	result->capacity_left = (double)capacity / pages;
	sim_add_point(result, (struct sim_point){ bytes, result->capacity_left }, false);
}

void sim_end_life(struct sim_result *result, double bytes, double medium_bytes, bool worn_out)
{
	const struct sim_point end = { bytes, result->capacity_left };

	result->bytes_written = bytes;
	result->write_amplification = medium_bytes / bytes;
	if (worn_out) {
		result->bytes_to_worn_out = bytes;
		/* A disk that refuses a write does not hold all of its size. */
		result->bytes_to_first_loss = fmin(result->bytes_to_first_loss, bytes);
	}
	if (memcmp(&result->curve[result->points - 1], &end, sizeof(end)))
		sim_add_point(result, end, true);
}

void sim_note_killer(struct sim_result *result, u32 page, double pages_lost)
{
	struct sim_killer *killers = result->killers;
	u32 at = SIM_KILLERS - 1;

	if (pages_lost <= killers[at].pages_lost)
		return;
	for (; at && killers[at - 1].pages_lost < pages_lost; at--)
		killers[at] = killers[at - 1];
	killers[at] = (struct sim_killer){ page, pages_lost };
}
