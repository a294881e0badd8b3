// SPDX-License-Identifier: GPL-2.0
/* How long each page lasts under its scheme. Pages do not affect each other in that. */
#include "core/retire/ageing.h"
#include "sim/parallel.h"
#include "sim/run.h"

struct lives {
	struct sim *sim;
	bool keep;
};

static int age_with(struct sim_jobs *jobs, struct pcm_io *io)
{
	const struct lives *lives = jobs->context;
	struct sim *sim = lives->sim;
	struct pcm_ageing ageing;
	int ret = pcm_ageing_init(&ageing, &sim->dev->policy, io, sim_share(sim));
	u32 page;

	while (!ret && sim_take(jobs, &page) && !(ret = pcm_io_admit(io))) {
		struct watch_lister lister = { .ff = &ageing.ff, .wear_each = 1, .most = U32_MAX };

		if (sim->watches) {
			lister.watch = &sim->watches[page];
			watch_start_listing(&lister);
		}
		sim->deaths[page].life = pcm_fast_forward_page(&ageing.ff, io, page, PCM_MAX_AGE);
		sim_note_work(sim, 1);
		if (lives->keep)
			continue;
		sim_note_death(sim, page);
		pcm_medium_forget_page(&sim->dev->medium, page);
	}
	pcm_ageing_exit(&ageing);
	return ret;
}

static int age_pages(struct sim_jobs *jobs)
{
	struct pcm_device *dev = ((struct lives *)jobs->context)->sim->dev;
	struct pcm_io io = { &dev->env, kzalloc(dev->env.scratch_size, GFP_KERNEL) };
	int ret = io.scratch ? age_with(jobs, &io) : -ENOMEM;
	struct pcm_io *totals = pcm_device_lock(dev);

	for (u32 i = 0; i < PCM_NR_COUNTERS; i++)
		pcm_count(totals, i, pcm_counted(&io, i));
	pcm_device_unlock(dev);
	pcm_io_release(&io);
	kfree(io.scratch);
	return ret;
}

int sim_age_pages(struct sim *sim, bool keep)
{
	struct lives lives = { sim, keep };
	struct sim_jobs jobs = { age_pages, &lives, sim->pages };

	return sim_parallel(&jobs, sim->dev->scheme.shares_state ? 1 : sim->options.threads);
}
