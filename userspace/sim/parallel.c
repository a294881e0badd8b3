// SPDX-License-Identifier: GPL-2.0
#include "sim/parallel.h"

bool sim_take(struct sim_jobs *jobs, u32 *item)
{
	u64 next = __atomic_fetch_add(&jobs->next, 1, __ATOMIC_RELAXED);

	*item = next;
	return next < jobs->count && !READ_ONCE(jobs->error);
}

static void *work(void *argument)
{
	struct sim_jobs *jobs = argument;
	int error = jobs->work(jobs);

	if (error)
		WRITE_ONCE(jobs->error, error);
	return NULL;
}

int sim_parallel(struct sim_jobs *jobs, u32 threads)
{
	pthread_t *others = calloc(threads, sizeof(*others));
	u32 started = 0;

	/* Threads that cannot be had only make it slower. */
	while (others && started + 1 < min(threads, jobs->count) &&
	       !pthread_create(&others[started], NULL, work, jobs))
		started++;
	work(jobs);
	while (started)
		pthread_join(others[--started], NULL);
	free(others);
	return jobs->error;
}
