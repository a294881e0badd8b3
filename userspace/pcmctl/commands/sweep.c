// SPDX-License-Identifier: GPL-2.0
#include "pcmctl/cli/command.h"
#include "pcmctl/cli/fail.h"
#include "pcmctl/cli/plugin.h"
#include "pcmctl/sweep/jobs.h"
#include "pcmctl/sweep/store.h"

struct sweep {
	struct grid grid;
	struct method method;
	u32 points;
	char *folder; /* NULL if outcomes are not kept */
	bool json, csv, no_table, merge, job_list, slurm, dry_run;
};

static void load_point(const struct sweep *sweep, u32 point, struct simulation *simulation)
{
	simulation_at(simulation, &sweep->grid, &sweep->method, point);
}

static struct json_object *stored_outcome(const struct sweep *sweep, u32 point)
{
	struct simulation simulation;

	load_point(sweep, point, &simulation);
	return sweep->folder ? store_get(sweep->folder, &simulation) : NULL;
}

static struct json_object *run_point(const struct sweep *sweep, u32 point)
{
	PCM_DEFINE_TEXT(title, 64);
	struct simulation simulation;
	struct json_object *outcome;

	pcm_print(&title, "point %u of %u", point + 1, sweep->points);
	load_point(sweep, point, &simulation);
	simulation_run(&simulation, title.buf);
	outcome = outcome_json(&simulation);
	if (sweep->folder)
		store_put(sweep->folder, &simulation, outcome);
	free(simulation.results);
	return outcome;
}

/* Rows go out as they come, so that a large sweep is never held in memory. */
static void print_row(const struct sweep *sweep, struct json_object *outcome, bool first)
{
	if (sweep->json) {
		fputs(first ? "" : ",", stdout);
		json_print_line(json_object_get(outcome));
	} else if (!sweep->no_table) {
		outcome_print_csv(outcome, first);
	}
	finish_output(EXIT_SUCCESS);
}

static void run_points(const struct sweep *sweep)
{
	u32 rows = 0;

	if (sweep->json)
		puts("[");
	for (u32 point = 0; point < sweep->points; point++) {
		struct json_object *outcome = stored_outcome(sweep, point);

		if (!outcome && sweep->merge)
			continue;
		outcome = outcome ?: run_point(sweep, point);
		outcome_warn(outcome);
		print_row(sweep, outcome, !rows++);
		json_object_put(outcome);
	}
	if (sweep->json)
		puts("]");
	if (rows < sweep->points)
		die("%u of %u points have not been run, and are missing from the table",
		    sweep->points - rows, sweep->points);
}

static void print_jobs(const struct sweep *sweep)
{
	struct jobs jobs = { &sweep->grid, &sweep->method, sweep->folder,
			     need_memory(calloc(sweep->points, sizeof(u32))) };

	for (u32 point = 0; point < sweep->points; point++) {
		struct json_object *outcome = stored_outcome(sweep, point);

		if (!outcome)
			jobs.points[jobs.count++] = point;
		json_object_put(outcome);
	}
	if (!jobs.count)
		note("every point has been run already");
	if (sweep->slurm)
		jobs_print_slurm(&jobs);
	else
		jobs_print_list(&jobs);
	free(jobs.points);
}

/* So that a bad point stops the sweep before hours are spent on the good ones. */
static void check_points(const struct sweep *sweep, bool print)
{
	bool has_program = false, has_rate = false;

	for (u32 point = 0; point < sweep->points; point++) {
		PCM_DEFINE_TEXT(config, PCM_CONFIG_SIZE);
		struct simulation simulation;

		load_point(sweep, point, &simulation);
		has_program |= !!simulation.options.agency;
		has_rate |= simulation.rate > 0;
		pcm_config_print(&simulation.settings.config, &config);
		if (print && simulation.workload_path)
			printf("%s --workload %s\n", config.buf, simulation.workload_path);
		else if (print)
			puts(config.buf);
	}
	method_check_use(&sweep->method, has_program, has_rate);
}

static void check_usage(const struct sweep *sweep, const char *folder)
{
	bool no_rows = sweep->no_table || sweep->job_list || sweep->slurm;

	if (sweep->json + sweep->csv + sweep->no_table + sweep->job_list + sweep->slurm +
		    sweep->dry_run >
	    1)
		die_usage("give only one of --csv, --json, --no-table, --jobs, --slurm, --dry-run");
	if (sweep->merge && (sweep->job_list || sweep->slurm || sweep->dry_run))
		die_usage("--merge does not go with --jobs, --slurm or --dry-run");
	if (!folder && (no_rows || sweep->merge))
		die_usage("--jobs, --slurm, --merge and --no-table need --dir");
}

static int run(int argc, char **argv)
{
	const char *grid_path = NULL, *folder = NULL;
	struct sweep sweep = { .method.trace.options.merge_name = MERGE_VOLUMES };
	const struct cli_option options[] = {
		GRID_OPTION(&grid_path),
		{ "dir", "FOLDER", "Keep each point's outcome there, and resume from it",
		  .text = &folder },
		PLUGIN_OPTION(&sweep.method.plugin),
		POLICY_OPTION(&sweep.method.program),
		POLICY_TIMEOUT_OPTION(&sweep.method.program),
		WORKLOAD_OPTIONS(&sweep.method),
		TRACE_OPTIONS_WITH(&sweep.method.trace, MERGE_VOLUMES),
		RUNS_OPTION(&sweep.method),
		THREADS_OPTION(&sweep.method),
		WIDTH_OPTION(&sweep.method),
		EXACT_OPTION(&sweep.method),
		{ "csv", NULL, "Print CSV (the default)", .given = &sweep.csv },
		JSON_OPTION(&sweep.json),
		{ "no-table", NULL, "Only store the outcomes", .given = &sweep.no_table },
		{ "merge", NULL, "Run nothing; print the outcomes that are stored",
		  .given = &sweep.merge },
		{ "jobs", NULL, "Print the points left as commands, for GNU parallel",
		  .given = &sweep.job_list },
		{ "slurm", NULL, "Print the points left as an array script, for sbatch",
		  .given = &sweep.slurm },
		{ "dry-run", NULL, "Only check the grid, and print its points",
		  .given = &sweep.dry_run },
		{},
	};
	char **operands = parse_options(&sweep_command, options, argc, argv);

	/* With no folder there are no outcomes to merge, so it can only mean the volumes. */
	if (sweep.merge && !folder && sweep.method.paths.count) {
		sweep.method.trace.options.merge = true;
		sweep.merge = false;
	}
	check_usage(&sweep, folder);
	if (!grid_path && !*operands && !sweep.method.paths.count && !sweep.method.program.command)
		die_usage("sweep needs a grid; see 'pcmctl sweep --help'");
	plugin_load(sweep.method.plugin);
	if (sweep.method.paths.count)
		settings_allow_auto_size();
	grid_load(&sweep.grid, grid_path, operands);
	method_load(&sweep.method);
	sweep.points = simulation_count(&sweep.grid, &sweep.method);
	check_points(&sweep, false);
	sweep.folder = folder && !sweep.dry_run ? store_open(folder) : NULL;
	if (sweep.dry_run)
		check_points(&sweep, true);
	else if (sweep.job_list || sweep.slurm)
		print_jobs(&sweep);
	else
		run_points(&sweep);
	free(sweep.folder);
	method_free(&sweep.method);
	grid_free(&sweep.grid);
	return EXIT_SUCCESS;
}

const struct command sweep_command = {
	.name = "sweep",
	.operands = "[KEY=VALUES...]",
	.summary = "Simulate every combination of some settings",
	.details = GRID_HELP
	" So does\n--workload. The defaults are those of 'pcmctl sim'.\n\n"
	"Example: pcmctl sweep scheme=ecp:2,ecp:6 cov=0.1,0.2 seed=1..3 --dir runs",
	.max_operands = ANY_NUMBER,
	.run = run,
};
