// SPDX-License-Identifier: GPL-2.0
/* How long each page lasts under its scheme. Pages do not affect each other in that. */
#include "core/retire/ageing.h"
#include "sim/parallel.h"
#include "sim/run.h"

struct lives {
	struct sim *sim;
	bool keep;
};

/* What one thread needs to age pages, without the disk's lock. */
struct worker {
	struct pcm_io io;
	struct pcm_ageing ageing;
};

/* Returns 0 or -ENOMEM, and needs worker_exit() either way. */
static int worker_init(struct worker *worker, struct pcm_device *dev, u32 share)
{
	*worker = (struct worker){ { &dev->env, kzalloc(dev->env.scratch_size, GFP_KERNEL) } };
	if (!worker->io.scratch)
		return -ENOMEM;
	return pcm_ageing_init(&worker->ageing, &dev->policy, &worker->io, share);
}

static void worker_exit(struct worker *worker)
{
	pcm_ageing_exit(&worker->ageing);
	pcm_io_release(&worker->io);
	kfree(worker->io.scratch);
}

static int age_with(struct sim_jobs *jobs, struct pcm_fast_forward *ff, struct pcm_io *io)
{
	const struct lives *lives = jobs->context;
	struct sim *sim = lives->sim;
	int ret = 0;
	u32 page;

	while (sim_take(jobs, &page) && !(ret = pcm_io_admit(io))) {
		struct watch_lister lister = { .ff = ff, .wear_each = 1, .most = U32_MAX };

		if (sim->watches) {
			lister.watch = &sim->watches[page];
			watch_start_listing(&lister);
		}
		sim->deaths[page].life = pcm_fast_forward_page(ff, io, page, PCM_MAX_AGE);
		sim_note_work(sim, 1);
		if (lives->keep)
			continue;
		sim_note_death(sim, page);
		pcm_medium_forget_page(&sim->dev->medium, page);
	}
	return ret;
}

static int age_pages(struct sim_jobs *jobs)
{
	struct sim *sim = ((struct lives *)jobs->context)->sim;
	struct worker worker;
	int ret = worker_init(&worker, sim->dev, sim_share(sim)) ?:
			  age_with(jobs, &worker.ageing.ff, &worker.io);
	struct pcm_io *totals = pcm_device_lock(sim->dev);

	for (u32 i = 0; i < PCM_NR_COUNTERS; i++)
		pcm_count(totals, i, pcm_counted(&worker.io, i));
	pcm_device_unlock(sim->dev);
	worker_exit(&worker);
	return ret;
}

int sim_age_pages(struct sim *sim, bool keep)
{
	struct lives lives = { sim, keep };
	struct sim_jobs jobs = { age_pages, &lives, sim->pages };

	return sim_parallel(&jobs, sim->dev->scheme.shares_state ? 1 : sim->options.threads);
}

u64 sim_trial_life(struct pcm_device *dev)
{
	struct worker worker;
	u64 life = 0;

	/* A trial would take spare cells from the run. */
	if (!dev->env.plugins[PCM_LAYER_RECOVER] || dev->scheme.remap)
		return 0;
	if (!worker_init(&worker, dev, PCM_RATE_ONE) && !pcm_io_admit(&worker.io)) {
		pcm_medium_forget_page(&dev->medium, 0);
		life = pcm_fast_forward_page(&worker.ageing.ff, &worker.io, 0, PCM_MAX_AGE);
		pcm_medium_forget_page(&dev->medium, 0);
	}
	worker_exit(&worker);
	return life;
}
