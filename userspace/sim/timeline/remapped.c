// SPDX-License-Identifier: GPL-2.0
/*
 * Fast-forward of even writes on a chip whose lines borrow cells. Pages then compete, so they take
 * turns: each is brought up to date when its next fault is due, or after a short step if that is
 * longer. A page's own time is exact, and only the order of claims within a step is not.
 */
#include <math.h>

#include "core/retire/ageing.h"
#include "sim/run.h"
#include "sim/timeline/queue.h"

struct remapped_run {
	struct sim *sim;
	struct pcm_io *io;
	struct pcm_ageing ageing;
	struct queue turns;
	u64 *since; /* by page: its wear is complete up to this time */
	bool *lost;
	u64 *losses; /* the time of each, in order */
	u32 loss_count, counted;
	u32 started, in_use; /* pages from @started on are spares that have not been needed yet */
};

static void start_pages(struct remapped_run *run, u64 now)
{
	for (; run->started < run->sim->pages && run->in_use < run->sim->wanted; run->started++) {
		if (run->lost[run->started])
			continue;
		run->since[run->started] = now;
		queue_set(&run->turns, run->started, now);
		run->in_use++;
	}
}

static void add_loss(struct remapped_run *run, u64 time)
{
	u32 at = run->loss_count++;

	for (; at > run->counted && run->losses[at - 1] > time; at--)
		run->losses[at] = run->losses[at - 1];
	run->losses[at] = at ? max(time, run->losses[at - 1]) : time;
}

static void note_if_lost(struct remapped_run *run, u32 page, u64 now)
{
	if (run->lost[page] || pcm_page_state(run->ageing.policy, page) == PCM_PAGE_NORMAL)
		return;
	run->lost[page] = true;
	add_loss(run, now);
	run->in_use -= page < run->started;
	queue_set(&run->turns, page, INFINITY);
	sim_note_work(run->sim, 1);
}

static void take_turn(struct remapped_run *run, u32 page, u64 now)
{
	struct pcm_jump jump = { now - run->since[page], PCM_MAX_AGE };
	u32 pages = run->sim->pages;
	u64 age, room_made;

	pcm_page_jump_evenly(&run->ageing, run->io, page, &jump);
	room_made = run->since[page] + min(run->ageing.ff.room_made, jump.taken);
	run->since[page] += jump.taken;
	age = pcm_medium_peek(&run->sim->dev->medium, page)->writes;
	queue_set(&run->turns, page, now + max(jump.calm + 1, age / PCM_TURNS_PER_AGE));

	note_if_lost(run, page, run->since[page]);
	/* A policy may give up other pages than the one that has failed. */
	for (u32 other = pages;
	     other-- &&
	     run->loss_count + pcm_pages_in_state(run->ageing.policy, PCM_PAGE_NORMAL) < pages;)
		note_if_lost(run, other, room_made);
	start_pages(run, run->since[page]);
}

/* Counts the host's writes up to each loss that came by @horizon. */
static void count_writes(struct remapped_run *run, u64 horizon)
{
	struct sim *sim = run->sim;

	for (; run->counted < run->loss_count && run->losses[run->counted] <= horizon;
	     run->counted++) {
		u64 before = run->counted ? run->losses[run->counted - 1] : 0;
		u32 left = sim->pages - run->counted;

		sim_pass_time(sim, run->losses[run->counted] - before, left > sim->wanted);
		sim_note_capacity(sim, left - 1);
	}
}

int sim_remapped(struct sim *sim)
{
	struct remapped_run run = { sim, pcm_device_lock(sim->dev) };
	int ret = pcm_ageing_init(&run.ageing, &sim->dev->policy, run.io, sim_share(sim));

	queue_init(&run.turns, sim->pages);
	run.since = calloc(sim->pages, sizeof(*run.since));
	run.lost = calloc(sim->pages, sizeof(*run.lost));
	run.losses = calloc(sim->pages, sizeof(*run.losses));
	if (!run.since || !run.lost || !run.losses)
		ret = -ENOMEM;
	if (!ret)
		start_pages(&run, 0);
	while (!ret && run.in_use && !(ret = pcm_io_admit(run.io))) {
		const struct queue_entry turn = queue_first(&run.turns);

		take_turn(&run, turn.item, turn.time);
		/* No page is further behind than this, unless it is calm. */
		count_writes(&run,
			     run.in_use ? turn.time - turn.time / PCM_TURNS_PER_AGE : PCM_NEVER);
	}
	for (u32 page = 0; page < sim->pages; page++)
		sim_note_death(sim, page);
	pcm_device_unlock(sim->dev);

	pcm_ageing_exit(&run.ageing);
	queue_exit(&run.turns);
	free(run.losses);
	free(run.lost);
	free(run.since);
	return ret;
}
