// SPDX-License-Identifier: GPL-2.0
#include <unistd.h>

#include "torture.h"

#define ROUNDS 8
/* Keeps down the share of a long life that is spent refusing writes. */
#define LONGEST_ROUND 4000U
/* In lives of the planned length. */
#define IMMORTAL 500
/* A round takes seconds, even under a sanitizer, unless it hangs. */
#define WATCHDOG_SECONDS 600

static u32 planned_rounds(const struct plan *plan)
{
	return max_t(u32, ROUNDS, plan->operations / LONGEST_ROUND);
}

static u32 share_of_round(const struct plan *plan)
{
	return plan->operations / planned_rounds(plan) / plan->workers + 1;
}

static void *work(void *argument)
{
	struct worker *worker = argument;

	for (u32 i = share_of_round(worker->plan); i--;)
		do_operation(worker);
	return NULL;
}

static void run_round(const struct plan *plan, struct worker *workers, u64 *random)
{
	pthread_t threads[MOST_WORKERS];

	if (!plan->threaded) {
		for (u32 i = share_of_round(plan) * plan->workers; i--;)
			do_operation(&workers[pcm_random_below(random, plan->workers)]);
		return;
	}
	for (u32 i = 0; i < plan->workers; i++)
		if (pthread_create(&threads[i], NULL, work, &workers[i]))
			fail("cannot start a thread");
	for (u32 i = 0; i < plan->workers; i++)
		pthread_join(threads[i], NULL);
}

void live_one_life(u64 seed, u32 longest_life, bool verbose, struct tally *total)
{
	u64 random = pcm_random_fork(seed, 0);
	struct worker workers[MOST_WORKERS] = {};
	struct plan plan;
	struct pcm_device *dev = draw_disk(&plan, &random, longest_life);
	u32 sectors = dev->env.config.size / SECTOR;
	bool worn_out = false;

	if (verbose)
		printf("# seed %llu: %u %s: %s\n", seed, plan.workers,
		       plan.threaded ? "threads" : "workers in turn", plan.settings);
	for (u32 i = 0; i < plan.workers; i++) {
		u32 first = sectors * i / plan.workers, end = sectors * (i + 1) / plan.workers;

		workers[i].plan = &plan;
		shadow_init(&workers[i].shadow, dev, first, end - first, pcm_random(&random));
		workers[i].shadow.longest = plan.longest;
		/* Most memory is taken early in life. */
		workers[i].starved_for = pcm_random(&random) & 1 ? 40 : 0;
	}

	/* The last round starts on a disk that is worn out already. */
	for (u32 round = 0; !worn_out; round++) {
		worn_out = pcm_device_state(dev) == PCM_STATE_WORN_OUT;
		alarm(WATCHDOG_SECONDS);
		if (plan.listens)
			listen_to(dev);
		run_round(&plan, workers, &random);
		if (round == IMMORTAL * planned_rounds(&plan))
			fail("the disk never wore out");
		if (pcm_random_below(&random, ROUNDS / 2) == 0)
			audit_wear(&workers[0]);
		if (pcm_random_below(&random, ROUNDS) == 0) {
			struct pcm_device *copy = copy_disk(dev);

			pcm_device_destroy(dev);
			dev = copy;
		}
		for (u32 i = 0; i < plan.workers; i++) {
			workers[i].shadow.dev = dev;
			shadow_verify(&workers[i].shadow);
		}
	}

	for (u32 i = 0; i < plan.workers; i++) {
		total->operations += workers[i].tally.operations;
		total->scribbled += workers[i].tally.scribbled;
		total->recorded += workers[i].tally.recorded;
		total->refused += workers[i].shadow.refusals;
		shadow_exit(&workers[i].shadow);
	}
	end_disk(dev);
}
