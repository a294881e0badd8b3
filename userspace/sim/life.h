/* SPDX-License-Identifier: GPL-2.0 */
/* Records a chip's life under a workload, whichever engine runs it. Times are the host's bytes. */
#ifndef PCM_SIM_LIFE_H
#define PCM_SIM_LIFE_H

#include "sim/sim.h"

void sim_start_life(struct sim_result *result, const struct pcm_device *dev);
/* @capacity is in pages. @degraded says that some page has left normal service. */
void sim_note_life(struct sim_result *result, const struct pcm_device *dev, double bytes,
		   u64 capacity, bool degraded);
void sim_end_life(struct sim_result *result, double bytes, double medium_bytes, bool worn_out);

/* Keeps a logical page among the killers, if it wore out enough physical ones. */
void sim_note_killer(struct sim_result *result, u32 page, double pages_lost);

/* Keeps what the layers now store, if that is more than before. For even writes too. */
void sim_note_storage(struct sim_result *result, const struct pcm_device *dev, double writes);

/* Adds a point to the curve if capacity has moved far enough, or if @always. */
void sim_add_point(struct sim_result *result, struct sim_point point, bool always);

#endif
