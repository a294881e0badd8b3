// SPDX-License-Identifier: GPL-2.0
/* Fast-forward under a policy that pairs or groups the pages which their scheme gives up on. */
#include "core/retire/ageing.h"
#include "sim/run.h"

struct timeline {
	struct sim *sim;
	struct pcm_io *io;
	struct pcm_ageing ageing;
	u64 now;
	u32 started; /* pages from here on are spares that have not been needed yet */
	u64 *due; /* when each page under its scheme is given up */
};

static u64 capacity_in_use(const struct timeline *timeline)
{
	const struct sim *sim = timeline->sim;

	return pcm_policy_capacity(&sim->dev->policy) - (sim->pages - timeline->started);
}

static void start_pages(struct timeline *timeline)
{
	struct sim *sim = timeline->sim;

	while (timeline->started < sim->pages && capacity_in_use(timeline) < sim->wanted) {
		u32 page = timeline->started++;

		timeline->due[page] = timeline->now + sim->deaths[page].life;
	}
}

/* Returns when the next page is due. */
static u64 give_up_due_pages(struct timeline *timeline)
{
	u64 next = PCM_NEVER;

	timeline->io->weightless = true;
	for (u32 page = 0; page < timeline->started; page++) {
		if (timeline->due[page] <= timeline->now) {
			pcm_page_give_up(timeline->ageing.policy, timeline->io, page);
			timeline->due[page] = PCM_NEVER;
			start_pages(timeline);
		}
		next = min(next, timeline->due[page]);
	}
	timeline->io->weightless = false;
	return next;
}

static void run(struct timeline *timeline)
{
	struct pcm_ageing *ageing = &timeline->ageing;
	struct sim *sim = timeline->sim;

	for (;;) {
		u64 step = ageing->step, next;

		start_pages(timeline);
		next = give_up_due_pages(timeline);
		sim_note_capacity(sim, capacity_in_use(timeline));
		sim_note_loss_as_work(sim);
		if (!sim->capacity)
			return;
		if (!pcm_pages_in_state(ageing->policy, PCM_PAGE_GROUPED))
			step = max(step, next - timeline->now);

		sim_pass_time(sim, step);
		timeline->now += step;
		for (u32 page = 0; page < timeline->started; page++)
			if (pcm_group_clock_tick(ageing, page, step))
				pcm_age_grouped(ageing, timeline->io, page);
	}
}

int sim_grouped(struct sim *sim)
{
	struct timeline timeline = { sim };
	struct pcm_page_clock *clocks;
	int ret = sim_age_pages(sim, true);

	if (ret)
		return ret;
	timeline.io = pcm_device_lock(sim->dev);
	ret = pcm_ageing_init(&timeline.ageing, &sim->dev->policy, timeline.io, sim_share(sim));
	clocks = calloc(sim->pages, sizeof(*clocks));
	timeline.ageing.clocks = clocks;
	timeline.due = calloc(sim->pages, sizeof(*timeline.due));
	if (!ret && (!clocks || !timeline.due))
		ret = -ENOMEM;
	if (!ret)
		run(&timeline);
	pcm_device_unlock(sim->dev);

	for (u32 page = 0; page < sim->pages; page++)
		sim_note_death(sim, page);
	pcm_ageing_exit(&timeline.ageing);
	free(timeline.due);
	free(clocks);
	return ret;
}
