// SPDX-License-Identifier: GPL-2.0
/* Fast-forward under a policy that pairs or groups the pages which their scheme gives up on. */
#include "core/retire/ageing.h"
#include "sim/run.h"

struct grouped_run {
	struct sim *sim;
	struct pcm_io *io;
	struct pcm_ageing ageing;
	u64 now;
	u32 started; /* pages from here on are spares that have not been needed yet */
	u64 *due; /* when each page under its scheme is given up */
};

static u64 capacity_in_use(const struct grouped_run *state)
{
	const struct sim *sim = state->sim;

	return pcm_policy_capacity(&sim->dev->policy) - (sim->pages - state->started);
}

static void start_pages(struct grouped_run *state)
{
	struct sim *sim = state->sim;

	while (state->started < sim->pages && capacity_in_use(state) < sim->wanted) {
		u32 page = state->started++;

		state->due[page] = state->now + sim->deaths[page].life;
	}
}

/* Returns when the next page is due. */
static u64 give_up_due_pages(struct grouped_run *state)
{
	u64 next = PCM_NEVER;

	state->io->weightless = true;
	for (u32 page = 0; page < state->started; page++) {
		if (state->due[page] <= state->now) {
			pcm_page_give_up(state->ageing.policy, state->io, page);
			state->due[page] = PCM_NEVER;
			start_pages(state);
		}
		next = min(next, state->due[page]);
	}
	state->io->weightless = false;
	return next;
}

static void pass_time(struct grouped_run *state, u64 ticks)
{
	const struct pcm_policy *policy = state->ageing.policy;
	struct sim *sim = state->sim;
	double before = sim->futile_moves;

	sim_pass_time(sim, ticks, pcm_policy_capacity(policy) > sim->wanted);
	state->now += ticks;
	for (u32 page = 0; sim->futile_moves > before && page < state->started; page++) {
		enum pcm_page_state role = pcm_page_state(policy, page);

		if (role == PCM_PAGE_NORMAL || role == PCM_PAGE_GROUPED)
			sim->deaths[page].futile_moves += sim->futile_moves - before;
	}
}

static void run(struct grouped_run *state)
{
	struct pcm_ageing *ageing = &state->ageing;
	struct sim *sim = state->sim;

	for (;;) {
		u64 step = ageing->step, next;

		start_pages(state);
		next = give_up_due_pages(state);
		sim_note_capacity(sim, capacity_in_use(state));
		sim_note_loss_as_work(sim);
		if (!sim->capacity)
			return;
		if (!pcm_pages_in_state(ageing->policy, PCM_PAGE_GROUPED))
			step = max(step, next - state->now);

		pass_time(state, step);
		for (u32 page = 0; page < state->started; page++)
			if (pcm_group_clock_tick(ageing, page, step))
				pcm_age_grouped(ageing, state->io, page);
	}
}

int sim_grouped(struct sim *sim)
{
	struct grouped_run state = { sim };
	struct pcm_page_clock *clocks;
	int ret = sim_age_pages(sim, true);

	if (ret)
		return ret;
	state.io = pcm_device_lock(sim->dev);
	ret = pcm_ageing_init(&state.ageing, &sim->dev->policy, state.io, sim_share(sim));
	clocks = calloc(sim->pages, sizeof(*clocks));
	state.ageing.clocks = clocks;
	state.due = calloc(sim->pages, sizeof(*state.due));
	if (!ret && (!clocks || !state.due))
		ret = -ENOMEM;
	if (!ret)
		run(&state);
	pcm_device_unlock(sim->dev);

	for (u32 page = 0; page < sim->pages; page++)
		sim_note_death(sim, page);
	pcm_ageing_exit(&state.ageing);
	free(state.due);
	free(clocks);
	return ret;
}
