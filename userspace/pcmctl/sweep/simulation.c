// SPDX-License-Identifier: GPL-2.0
#include <sched.h>

#include "pcmctl/output/readable.h"
#include "pcmctl/cli/fail.h"
#include "pcmctl/output/output.h"
#include "pcmctl/output/progress.h"
#include "pcmctl/policy/digest.h"
#include "pcmctl/sweep/simulation.h"

/* What fast-forward under a workload takes before any page is written. */
#define LEAST_RAM_A_PAGE 128
#define LARGE_DISK (1ULL << 30)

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

void warn_once(const char *text)
{
	static struct json_object *said;

	said = said ?: json_new_object();
	if (!json_object_object_get_ex(said, text, NULL))
		note("warning: %s", text);
	json_set(said, text, NULL);
}

/* Each outcome has this warning too, but may take hours to come. */
static void warn_if_short(const struct workload *workload, const char *path)
{
	char *name = workload_name(path), *warning = profile_shortness(&workload->profile, name);

	if (warning)
		warn_once(warning);
	free(warning);
	free(name);
}

static void warn_of_namesake(const struct word_list *paths, u32 index)
{
	char *name = workload_name(paths->words[index]);
	bool is_taken = false;

	for (u32 i = 0; i < index && !is_taken; i++) {
		char *earlier = workload_name(paths->words[i]);

		is_taken = !strcmp(name, earlier);
		free(earlier);
	}
	if (is_taken)
		note("warning: %s is called %s in the results, like an earlier workload; %s",
		     paths->words[index], name, "the rows come in the order given");
	free(name);
}

void method_load(struct method *method)
{
	const struct trace_source *trace = &method->trace;

	if (!method->paths.count && (method->fill || trace_options_given(&trace->options)))
		die_usage("--fill and the options of a trace need --workload");
	if (method->paths.count && method->write_width)
		die_usage("--write-width does not go with --workload, whose writes have their own");
	if (method->paths.count)
		settings_allow_auto_size();
	method->agency = program_agency(&method->program);
	method->program_digest = method->agency ? digest_of_command(method->program.command) : 0;
	method->plugin_digest = method->plugin ? digest_of_file(method->plugin) : 0;
	method->workloads = need_memory(calloc(method_workloads(method), sizeof(struct workload)));
	for (u32 i = 0; i < method->paths.count; i++) {
		struct trace_source source = *trace;

		source.path = method->paths.words[i];
		workload_load(&method->workloads[i], &source, method->exact);
		workload_check_wears(&method->workloads[i], source.path);
		warn_if_short(&method->workloads[i], source.path);
		warn_of_namesake(&method->paths, i);
	}
}

void method_free(struct method *method)
{
	for (u32 i = 0; i < method->paths.count; i++)
		workload_free(&method->workloads[i]);
	free(method->workloads);
}

static void apply_defaults(struct settings *settings, const struct workload *workload)
{
	struct pcm_config defaults;

	sim_config_init(&defaults);
	if (workload)
		defaults.size = workload->profile.head.size;
	settings->config.simulated = true;
	if (!settings_given(settings, "size"))
		settings->config.size = defaults.size;
	if (!settings_given(settings, "spare") && !workload)
		settings->config.spare = defaults.spare;
	if (!settings_given(settings, "mem_limit"))
		settings->config.mem_limit = defaults.mem_limit;
}

static bool has_clock(const struct simulation *simulation)
{
	const struct pcm_policy_ops *policy = chosen_policy(&simulation->settings.config);

	return policy && (policy->corrected || (policy->obey && simulation->method->agency));
}

void simulation_init(struct simulation *simulation, const struct method *method, u32 index)
{
	static const struct workload even_writes;
	const struct workload *workload = method->paths.count ? &method->workloads[index] : NULL;
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	int ret;

	apply_defaults(&simulation->settings, workload);
	if (method->agency && !settings_given(&simulation->settings, "retire"))
		settings_set(&simulation->settings, "retire=external");
	simulation->method = method;
	simulation->workload_path = workload ? method->paths.words[index] : NULL;
	simulation->rate = workload || has_clock(simulation) ?
				   workload_rate(workload ?: &even_writes, method->rate) :
				   0;
	simulation->options = (struct sim_options){
		.exact = method->exact,
		.write_width = method->write_width ?: PCM_PAGE_BITS,
		.threads = method->threads ?: usable_cores(),
		.progress = show_progress,
		.agency = takes_program(&simulation->settings.config) ? method->agency : NULL,
		.rate = simulation->rate,
		.workload = workload,
		.fill = method->fill,
	};
	simulation->runs = method->runs ?: 1;
	simulation->results = NULL;
	ret = sim_check(&simulation->settings.config, &simulation->options, &err);
	if (ret)
		settings_fail(&simulation->settings, ret, err.buf);
}

void method_check_use(const struct method *method, bool program_is_used, bool rate_is_used)
{
	if (method->agency && !program_is_used)
		die_usage("--policy needs retire=external");
	if (method->rate && !rate_is_used)
		die_usage("to use --rate you need --workload, or a policy that keeps time");
}

void simulation_at(struct simulation *simulation, const struct grid *grid,
		   const struct method *method, u32 point)
{
	grid_point(grid, point % grid->points, &simulation->settings);
	simulation_init(simulation, method, point / grid->points);
}

u32 simulation_count(const struct grid *grid, const struct method *method)
{
	if (grid->points * method_workloads(method) > MAX_GRID_POINTS)
		die_usage("with the workloads, the grid has more than %u points", MAX_GRID_POINTS);
	return grid->points * method_workloads(method);
}

/* A trace's offsets can ask for a huge disk, though it writes to very little of that. */
static void check_disk_is_feasible(const struct simulation *simulation)
{
	const struct profile *profile = &simulation->options.workload->profile;
	u64 size = simulation->settings.config.size, pages = size / PCM_PAGE_SIZE;

	if (!simulation->options.exact && pages * LEAST_RAM_A_PAGE > (u64)totalram_pages()
									     << PAGE_SHIFT)
		die("a disk of %s takes over %s to simulate, more than this machine has; %s",
		    bytes_text(size).text, bytes_text(pages * LEAST_RAM_A_PAGE).text,
		    "--compact packs the pages that a trace touches");
	if (size > LARGE_DISK && !simulation->options.fill && profile->head.pages < pages / 100)
		note("the workload leaves 99%% of a %s disk empty, which takes long to wear out; %s",
		     bytes_text(size).text, "see --compact and --fill");
}

void simulation_run(struct simulation *simulation, const char *title)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	int ret;

	if (simulation->options.workload)
		check_disk_is_feasible(simulation);
	progress_title = title;
	simulation->results = need_memory(calloc(simulation->runs, sizeof(*simulation->results)));
	ret = sim_run(&simulation->settings.config, &simulation->options, simulation->runs,
		      simulation->results, &err);
	progress_clear();
	if (ret)
		settings_fail(&simulation->settings, ret, err.buf);
}
