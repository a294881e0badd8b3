/* SPDX-License-Identifier: GPL-2.0 */
/* Runs a job on several threads at once. */
#ifndef PCM_SIM_PARALLEL_H
#define PCM_SIM_PARALLEL_H

#include "core/kernel.h"

struct sim_jobs {
	int (*work)(struct sim_jobs *jobs); /* run by each thread; takes items with sim_take() */
	void *context;
	u32 count;
	u64 next;
	int error;
};

/* Returns false when the items are gone, or another thread has failed. */
bool sim_take(struct sim_jobs *jobs, u32 *item);

/* Returns 0, or an error that one of the threads returned. */
int sim_parallel(struct sim_jobs *jobs, u32 threads);

#endif
