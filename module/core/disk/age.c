// SPDX-License-Identifier: GPL-2.0
/* Fast-forward of a live disk, a few pages at a time, so that I/O carries on in between. */
#include "core/disk/age_batch.h"
#include "core/disk/signal.h"

/* Pages whose clocks are ticked under one hold of the lock. */
#define TICKS_PER_HOLD 1024
/* The shortest round under a remapper, in the steps that grouped pages take. */
#define STEPS_PER_ROUND 16

/* Passes on the corrected errors of a jump, in which @pages take their writes side by side. */
struct relay {
	struct pcm_device *dev;
	u64 start_us;
	u32 pages;
};

static u64 pass_on(void *context, struct pcm_io *io, struct pcm_corrected *error)
{
	const struct relay *relay = context;
	struct pcm_policy *policy = &relay->dev->policy;
	u64 writes = error->page_writes - pcm_medium_peek(&relay->dev->medium, error->page)->writes;
	u64 patience;

	error->time_us = relay->start_us +
			 pcm_page_writes_us(&io->env->config, (__uint128_t)writes * relay->pages);
	patience = pcm_signal_send(io, error);
	if (!patience && !(pcm_policy_can_spare(policy) && pcm_policy_may_retire_early(policy)))
		return PCM_NEVER;
	return patience;
}

static void listen_to(struct pcm_ageing *ageing, struct relay *relay)
{
	relay->start_us = pcm_device_time_us(relay->dev);
	ageing->ff.errors.hear = pcm_signal_is_heard(&relay->dev->env) ? pass_on : NULL;
	ageing->ff.errors.context = relay;
}

struct age_job {
	struct pcm_device *dev;
	struct pcm_age *request;
	struct pcm_ageing ageing;
	struct pcm_age_batch *batch; /* NULL if the pages must go one by one */
};

/* Takes the disk, unless the job has to end: then returns NULL, with the reason in *@ret. */
static struct pcm_io *next_turn(struct age_job *job, int *ret)
{
	struct pcm_age *request = job->request;
	struct pcm_io *io;

	cond_resched();
	request->reached_capacity = pcm_device_counter(job->dev, PCM_EFFECTIVE_CAPACITY) <=
				    request->stop_capacity;
	*ret = request->interrupted && request->interrupted() ? -EINTR : 0;
	if (*ret || request->reached_capacity)
		return NULL;
	io = pcm_device_lock(job->dev);
	*ret = pcm_io_admit(io);
	if (!*ret)
		return io;
	pcm_device_unlock(job->dev);
	return NULL;
}

/* If every page of a batch is lost, that must not take the capacity past where the job stops. */
static u32 batch_size(const struct age_job *job, u32 first)
{
	u64 capacity = pcm_device_counter(job->dev, PCM_EFFECTIVE_CAPACITY);
	u64 to_lose = capacity - min(capacity - 1, job->request->stop_capacity);
	u32 left = min_t(u32, job->dev->policy.pool.pages - first, PCM_AGE_BATCH);

	return job->batch && capacity ? min_t(u64, left, DIV_ROUND_UP(to_lose, PCM_PAGE_SIZE)) : 1;
}

static int age_pages_under_scheme(struct age_job *job, u64 writes)
{
	for (u32 page = 0, count; page < job->dev->policy.pool.pages; page += count) {
		int ret;
		struct pcm_io *io = next_turn(job, &ret);

		if (!io)
			return ret;
		count = batch_size(job, page);
		if (count > 1)
			ret = pcm_age_batch_run(job->batch, page, count, writes);
		else
			pcm_age_page(&job->ageing, io, page, writes);
		pcm_device_unlock(job->dev);
		if (ret)
			return ret;
	}
	return 0;
}

static int step_groups(struct age_job *job, u64 writes, bool last)
{
	u32 pages = job->dev->policy.pool.pages;

	for (u32 page = 0; page < pages;) {
		u32 end = min(page + TICKS_PER_HOLD, pages);
		bool due = false;
		int ret;
		struct pcm_io *io = next_turn(job, &ret);

		if (!io)
			return ret;
		while (page < end && !due)
			due = pcm_group_clock_tick(&job->ageing, page++, writes) || last;
		if (due)
			pcm_age_grouped(&job->ageing, io, page - 1);
		pcm_device_unlock(job->dev);
	}
	return 0;
}

static int run_round(struct age_job *job, u64 writes)
{
	int ret = age_pages_under_scheme(job, writes);

	while (!ret && writes && job->ageing.clocks && !job->request->reached_capacity) {
		u64 step = min(writes, job->ageing.step);

		if (!pcm_device_counter(job->dev, PCM_PAGES_GROUPED))
			step = writes;
		writes -= step;
		ret = step_groups(job, step, !writes);
	}
	return ret;
}

/* A job that has reached its capacity leaves grouped pages owing writes, too few to stick a cell. */
static void settle_groups(struct age_job *job)
{
	for (u32 page = 0; page < job->dev->policy.pool.pages; page++) {
		if (job->ageing.clocks[page].owed <= 0)
			continue;
		pcm_age_grouped(&job->ageing, pcm_device_lock(job->dev), page);
		pcm_device_unlock(job->dev);
		cond_resched();
	}
}

/* Under a remapper the pages compete for spare cells, so they go in rounds, and keep abreast. */
static int run(struct age_job *job, u64 writes)
{
	int ret = 0;

	for (u64 done = 0, round; !ret && done < writes && !job->request->reached_capacity;
	     done += round) {
		round = writes - done;
		if (job->dev->scheme.remap)
			round = min(round, max(STEPS_PER_ROUND * job->ageing.step,
					       done / PCM_TURNS_PER_AGE));
		ret = run_round(job, round);
	}
	if (!ret && job->ageing.clocks)
		settle_groups(job);
	return ret;
}

/* Only a page that is never given up, as under retire=off, can get this far. */
static int check_page_count(const struct pcm_page *page, u64 writes, struct pcm_text *err)
{
	if (!page || page->writes + writes <= PCM_MAX_PAGE_WRITES)
		return 0;
	return pcm_refuse(err, "page %u would pass %llu writes, the most it can count", page->index,
			  PCM_MAX_PAGE_WRITES);
}

static int check_room_to_count(struct pcm_device *dev, u64 writes, struct pcm_text *err)
{
	const struct pcm_page_entry *entry;
	u32 index;

	pcm_table_for_each(&dev->medium.pages, index, entry)
		if (check_page_count(entry->page, writes, err))
			return -EINVAL;
	return 0;
}

int pcm_device_age(struct pcm_device *dev, struct pcm_age *request, struct pcm_text *err)
{
	struct age_job job = { dev, request };
	struct relay relay = { dev, .pages = dev->policy.pool.pages };
	struct pcm_page_clock *clocks = NULL;
	struct pcm_io *io;
	int ret;

	if (!request->writes || request->writes > PCM_MAX_AGE)
		return pcm_refuse(err, "%llu writes; allowed: 1 to %llu", request->writes,
				  PCM_MAX_AGE);
	if (pcm_forecast_require(&dev->scheme, err))
		return -EINVAL;

	io = pcm_device_lock(dev);
	ret = check_room_to_count(dev, request->writes, err) ?:
		      pcm_ageing_init(&job.ageing, &dev->policy, io, PCM_RATE_ONE);
	pcm_device_unlock(dev);
	if (ret == -EINVAL)
		return ret;
	if (!ret && pcm_policy_forms_groups(&dev->policy)) {
		size_t size = dev->policy.pool.pages * sizeof(*clocks);

		if (pcm_env_has_room(&dev->env, size))
			clocks = kvzalloc(size, GFP_KERNEL | __GFP_NOWARN);
		ret = clocks ? 0 : -ENOMEM;
	}
	job.ageing.clocks = clocks;
	listen_to(&job.ageing, &relay);
	if (!ret && pcm_pages_age_apart(&job.ageing)) {
		job.batch = pcm_age_batch_create(dev, &job.ageing, request);
		ret = job.batch ? 0 : -ENOMEM;
	}
	if (!ret)
		ret = run(&job, request->writes);
	pcm_age_batch_destroy(job.batch);
	kvfree(clocks);
	pcm_ageing_exit(&job.ageing);

	if (ret)
		pcm_print(err, "%s; some pages have aged further than others",
			  ret == -EINTR ? "interrupted" : "out of memory, or at mem_limit");
	return ret;
}

static int check_jump(const struct pcm_device *dev, u32 page, const struct pcm_page_use *use,
		      const struct pcm_jump *jump, struct pcm_text *err)
{
	if (page >= dev->policy.pool.pages)
		return pcm_refuse(err, "page %u does not exist; allowed: 0 to %u", page,
				  dev->policy.pool.pages - 1);
	if (max(jump->writes, jump->lookahead) > PCM_MAX_AGE)
		return pcm_refuse(err, "%llu writes; allowed: 0 to %llu",
				  max(jump->writes, jump->lookahead), PCM_MAX_AGE);
	if (jump->reserved)
		return pcm_refuse(err, "the reserved field is not 0");
	return use ? pcm_use_check(&dev->scheme, use, err) : 0;
}

int pcm_device_jump(struct pcm_device *dev, u32 page, const struct pcm_page_use *use,
		    struct pcm_jump *jump, struct pcm_text *err)
{
	struct relay relay = { dev, .pages = 1 };
	struct pcm_ageing ageing;
	struct pcm_io *io;
	int ret = check_jump(dev, page, use, jump, err);

	if (ret)
		return ret;
	io = pcm_device_lock(dev);
	ret = pcm_ageing_init_for_jumps(&ageing, &dev->policy)				       ?:
		      check_page_count(pcm_medium_peek(&dev->medium, page), jump->writes, err) ?:
		      pcm_io_admit(io);
	listen_to(&ageing, &relay);
	if (!ret)
		pcm_page_jump(&ageing, io, page, use, jump);
	pcm_device_unlock(dev);
	pcm_ageing_exit(&ageing);
	if (ret == -ENOMEM)
		pcm_print(err, "out of memory, or at mem_limit");
	return ret;
}
