// SPDX-License-Identifier: GPL-2.0
#include <sched.h>

#include "pcmctl/cli/fail.h"
#include "pcmctl/output/progress.h"
#include "pcmctl/sweep/simulation.h"

static const char *progress_title;

static void show_progress(double done)
{
	progress_show("%s: %.0f%%", progress_title, 100 * done);
}

/* Batch systems confine a job to the cores that it was given. */
static u32 usable_cores(void)
{
	cpu_set_t cores;

	return sched_getaffinity(0, sizeof(cores), &cores) ? 1 : CPU_COUNT(&cores);
}

static void apply_defaults(struct settings *settings)
{
	struct pcm_config defaults;

	sim_config_init(&defaults);
	settings->config.simulated = true;
	if (!settings_given(settings, "size"))
		settings->config.size = defaults.size;
	if (!settings_given(settings, "spare"))
		settings->config.spare = defaults.spare;
	if (!settings_given(settings, "mem_limit"))
		settings->config.mem_limit = defaults.mem_limit;
}

void simulation_init(struct simulation *simulation, const struct method *method)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	int ret;

	apply_defaults(&simulation->settings);
	simulation->options = (struct sim_options){
		.exact = method->exact,
		.write_width = method->write_width ?: PCM_PAGE_BITS,
		.threads = method->threads ?: usable_cores(),
		.progress = show_progress,
	};
	simulation->runs = method->runs ?: 1;
	simulation->results = NULL;
	ret = sim_check(&simulation->settings.config, &simulation->options, &err);
	if (ret)
		settings_fail(&simulation->settings, ret, err.buf);
}

void simulation_run(struct simulation *simulation, const char *title)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	int ret;

	progress_title = title;
	simulation->results = need_memory(calloc(simulation->runs, sizeof(*simulation->results)));
	ret = sim_run(&simulation->settings.config, &simulation->options, simulation->runs,
		      simulation->results, &err);
	progress_clear();
	if (ret)
		settings_fail(&simulation->settings, ret, err.buf);
}
