// SPDX-License-Identifier: GPL-2.0
#include <math.h>

#include "core/retire/ageing.h"
#include "sim/doubts.h"
#include "sim/life.h"
#include "sim/parallel.h"
#include "sim/run.h"
#include "sim/timeline/timeline.h"

struct batch {
	const struct pcm_config *config;
	struct sim_options options;
	struct sim_result *results;
	u32 runs;
	struct sim_work work;
	u32 common_doubts; /* which the first run finds for all */
};

void sim_config_init(struct pcm_config *config)
{
	pcm_config_init(config);
	config->size = SIM_DEFAULT_PAGES * PCM_PAGE_SIZE;
	config->spare = (struct pcm_spare){};
	config->mem_limit = PCM_MEM_LIMIT_NONE;
	config->simulated = true;
}

int sim_check_workload(const struct pcm_config *config, const struct sim_options *options,
		       struct pcm_text *err)
{
	const struct workload *workload = options->workload;
	const struct profile *profile = &workload->profile;

	if (profile_extent(profile) > config->size) {
		pcm_print(err, "size=");
		pcm_print_size(err, config->size);
		pcm_print(err, ": the workload does not fit; it needs size=");
		pcm_print_size(err, profile_extent(profile));
		return -EINVAL;
	}
	for_each_profile_page(page, profile)
		if (options->exact && !workload->access_count &&
		    page->flags & PCM_RECORDED_DISCARDED)
			return pcm_refuse(err, "a profile keeps no order of its discards; %s",
					  "--exact needs the trace itself");
	return 0;
}

int sim_check(const struct pcm_config *config, const struct sim_options *options,
	      struct pcm_text *err)
{
	u32 width = options->write_width;
	struct pcm_device *dev;
	int ret;

	if (width && (!is_power_of_2(width) || width < 8 || width > PCM_PAGE_BITS))
		return pcm_refuse(err, "write width %u; allowed: a power of two from 8 to %u bits",
				  width, PCM_PAGE_BITS);
	ret = options->workload ? sim_check_workload(config, options, err) : 0;
	ret = ret ?: pcm_device_create(config, NULL, NULL, &dev, err);
	if (ret)
		return ret;
	if (dev->policy.ops->loses_data)
		ret = pcm_refuse(err, "retire=%s: the chip would never lose capacity",
				 config->retire.text);
	else if (dev->policy.holds_no_data && options->exact)
		ret = pcm_refuse(err, "retire=%s: cannot hold data, so it cannot run with --exact",
				 config->retire.text);
	else if (dev->scheme.forecast_only && options->exact)
		ret = pcm_refuse(
			err, "scheme=%s: is a rule for fast-forward, so it cannot run with --exact",
			config->scheme.text);
	else if (width && width < config->line && dev->encoder.flag_bits && !options->exact)
		ret = pcm_refuse(err, "encode=%s: a write narrower than a line needs --exact",
				 config->encode.text);
	else if (options->agency && !dev->policy.ops->obey)
		ret = pcm_refuse(err, "retire=%s: takes no orders; --policy needs retire=external",
				 config->retire.text);
	else if (width && width < PCM_PAGE_BITS && lab_is_needed(dev, options->agency) &&
		 !options->exact)
		ret = pcm_refuse(err,
				 "retire=%s: the corrected errors of narrow writes need --exact",
				 config->retire.text);
	else if (dev->scheme.remap && lab_is_needed(dev, options->agency) && !options->exact)
		ret = pcm_refuse(err, "retire=%s: the corrected errors of scheme=%s need --exact",
				 config->retire.text, config->scheme.text);
	else if (dev->scheme.remap && pcm_policy_forms_groups(&dev->policy) && !options->workload &&
		 !options->exact)
		ret = pcm_refuse(err,
				 "retire=%s: groups above scheme=%s need --exact or --workload",
				 config->retire.text, config->scheme.text);
	else if (pcm_policy_acts_only_in_give_up(&dev->policy) && !dev->scheme.remap &&
		 !options->exact)
		ret = pcm_refuse(err, "retire=%s: its give_up would not be called without --exact",
				 config->retire.text);
	else if (!options->exact)
		ret = pcm_forecast_require(&dev->scheme, err);
	pcm_device_destroy(dev);
	return ret;
}

static int run_engine(struct sim *sim)
{
	if (sim->options.exact)
		return sim->options.workload ? sim_exact_workload(sim) : sim_exact(sim);
	if (sim->lab)
		return sim_listening(sim);
	if (sim->dev->scheme.remap)
		return sim_remapped(sim);
	return pcm_policy_forms_groups(&sim->dev->policy) ? sim_grouped(sim) : sim_independent(sim);
}

static u64 work_in_run(const struct sim *sim)
{
	if (sim->options.workload)
		return SIM_SHARE_STEPS;
	if (sim->options.exact)
		return sim->wanted;
	if (sim->lab || pcm_policy_forms_groups(&sim->dev->policy))
		return (u64)sim->pages + sim->wanted;
	return sim->pages;
}

static bool note_share(void *sim, double done)
{
	sim_note_share(sim, done);
	return true;
}

static void keep_score(struct sim *sim)
{
	const struct pcm_policy *policy = &sim->dev->policy;
	struct sim_result *result = sim->result;
	double lost = sim->pages - pcm_pages_in_state(policy, PCM_PAGE_NORMAL), failed_writes;

	/* Even fast-forward wears every page out, and need not tell the policy. */
	if (!sim->options.exact && !sim->options.workload)
		lost = sim->pages;
	if (sim->options.exact)
		failed_writes = pcm_device_counter(sim->dev, PCM_UNCORRECTABLE_WRITES);
	else if (policy->ops->loss_chance)
		failed_writes = NAN;
	else
		failed_writes = lost - atomic_long_read(&policy->retired_early);
	score_losses(&result->score, lost, failed_writes);
	if (sim->lab && sim->lab->engine)
		lab_close(sim->lab, &result->score,
			  sim->options.workload ? result->bytes_written :
						  sim->writes * (sim->options.write_width / 8));
}

static int run_on(struct batch *batch, struct sim *sim, struct chip *chip)
{
	u64 trial = sim->options.exact ? 0 : sim_trial_life(sim->dev);
	struct lab lab = { sim->dev, sim->options.agency, sim->options.rate,
			   !sim->options.workload };
	int ret;

	sim->lab = lab_is_needed(sim->dev, lab.agency) ? &lab : NULL;
	memset(sim->result, 0, sizeof(*sim->result));
	sim->wanted = sim->dev->leveller.pages;
	sim->capacity = sim->wanted;
	sim->pages = sim->dev->policy.pool.pages;
	WRITE_ONCE(batch->work.total, batch->runs * work_in_run(sim));
	if (chip) {
		chip->lab = sim->lab;
		ret = timeline_run(chip, &sim->options, note_share, sim, sim->result);
	} else {
		sim->deaths = calloc(sim->pages, sizeof(*sim->deaths));
		ret = sim->deaths ? run_engine(sim) : -ENOMEM;
	}
	if (!ret && !sim->options.workload)
		sim_summarize(sim);
	keep_score(sim);
	sim->result->doubts = sim->options.exact ? 0 : sim_doubts_of_chip(sim->dev);
	if (!sim->options.exact && sim->result == batch->results)
		batch->common_doubts = sim_doubts_of_writes(sim->dev, &sim->options);
	if (!sim->options.exact && sim_trial_life(sim->dev) != trial)
		sim->result->doubts |= BIT(DOUBT_SHARED_STATE);
	sim_note_storage(sim->result, sim->dev, sim->writes / sim->wanted);
	sim->result->doubts |= lab.clock_stopped << DOUBT_CLOCK;
	free(sim->deaths);
	return ret;
}

static int run_one(struct batch *batch, u32 run)
{
	struct sim sim = { .work = &batch->work,
			   .options = batch->options,
			   .result = &batch->results[run] };
	struct pcm_config config = *batch->config;
	PCM_DEFINE_TEXT(ignored, PCM_ERROR_SIZE);
	struct local_chip local;
	int ret;

	config.seed += run;
	/* A whole life is more than count=weak can be sure of, and this gives what it stands for. */
	config.count = PCM_COUNT_ALL;
	if (sim.options.workload && !sim.options.exact) {
		ret = local_chip_init(&local, &config, &ignored);
		if (ret)
			return ret;
		sim.dev = local.chip.model;
		ret = run_on(batch, &sim, &local.chip);
		local_chip_exit(&local);
		return ret;
	}
	ret = pcm_device_create(&config, NULL, NULL, &sim.dev, &ignored);
	if (ret)
		return ret;
	ret = run_on(batch, &sim, NULL);
	pcm_device_destroy(sim.dev);
	return ret;
}

static int take_runs(struct sim_jobs *jobs)
{
	int ret = 0;
	u32 run;

	while (!ret && sim_take(jobs, &run))
		ret = run_one(jobs->context, run);
	return ret;
}

int sim_run(const struct pcm_config *config, const struct sim_options *options, u32 runs,
	    struct sim_result *results, struct pcm_text *err)
{
	struct batch batch = { config, *options, results, runs };
	struct sim_jobs jobs = { take_runs, &batch, runs };
	u32 threads = max(options->threads, 1U);
	int ret = sim_check(config, options, err);

	if (ret)
		return ret;
	batch.options.write_width = options->write_width ?: PCM_PAGE_BITS;
	batch.options.threads = DIV_ROUND_UP(threads, max(runs, 1U));
	ret = sim_parallel(&jobs, threads);
	for (u32 run = 0; run < runs; run++)
		results[run].doubts |= batch.common_doubts;
	if (ret)
		pcm_print(err, "out of memory, or at mem_limit");
	return ret;
}
