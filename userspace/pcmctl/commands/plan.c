// SPDX-License-Identifier: GPL-2.0
/* The least physical memory that still offers M bytes after W writes (ECP paper, section 9). */
#include <math.h>

#include "pcmctl/cli/command.h"
#include "pcmctl/cli/fail.h"
#include "pcmctl/cli/plugin.h"
#include "pcmctl/sweep/grid.h"
#include "pcmctl/sweep/outcome.h"

struct goal {
	u64 capacity, writes;
};

/* The sizes are in bytes, and infinite if no amount of memory meets the goal. */
struct candidate {
	struct json_object *question;
	u64 overhead_bits;
	double size; /* what the host sees at the start */
	struct sim_estimate physical; /* with the spares, and the cells of metadata and flags */
};

/*
 * More pages both hold more and share the writes. Each point of the curve thus gives a page
 * count that is enough: one that stays below its writes, and holds the goal at its capacity.
 */
static double least_pages(const struct sim_result *result, const struct goal *goal)
{
	double least = INFINITY, capacity = 1;

	for (u32 i = 0; i < result->points; i++) {
		double writes = result->curve[i].writes;

		capacity = fmin(capacity, result->curve[i].capacity);
		if (capacity > 0 && writes > 0)
			least = fmin(least, fmax(goal->capacity / (capacity * PCM_PAGE_SIZE),
						 goal->writes / writes));
	}
	return least;
}

static struct candidate judge(const struct simulation *simulation, const struct goal *goal)
{
	const struct pcm_config *config = &simulation->settings.config;
	const struct sim_result *results = simulation->results;
	struct candidate candidate = { outcome_question(simulation), results->overhead_bits };
	double *pages = need_memory(calloc(simulation->runs, sizeof(*pages)));
	double cost = (double)results->counters[PCM_PAGES_TOTAL] * PCM_PAGE_SIZE / config->size *
		      (config->line + results->overhead_bits) / config->line;
	struct sim_estimate estimate;

	for (u32 run = 0; run < simulation->runs; run++)
		pages[run] = least_pages(&results[run], goal);
	estimate = sim_estimate_of(pages, simulation->runs);
	free(pages);
	candidate.size = ceil(estimate.mean) * PCM_PAGE_SIZE;
	candidate.physical = (struct sim_estimate){ ceil(candidate.size * cost),
						    estimate.ci95 * PCM_PAGE_SIZE * cost };
	return candidate;
}

static bool fits_count(double bytes)
{
	return bytes < (double)U64_MAX;
}

static void set_bytes(struct json_object *object, const char *key, double bytes)
{
	if (fits_count(bytes))
		json_set_count(object, key, bytes);
	else
		json_set_real(object, key, bytes);
}

static void print_json(const struct goal *goal, const struct candidate *candidates, u32 count,
		       u32 best)
{
	struct json_object *plan = json_new_object(), *all = json_new_array();

	for (const struct candidate *one = candidates; one < candidates + count; one++) {
		struct json_object *object = json_append(all, json_object_get(one->question));

		json_set_count(object, "overhead_bits", one->overhead_bits);
		set_bytes(object, "size", one->size);
		set_bytes(object, "physical_bytes", one->physical.mean);
		set_bytes(object, "physical_bytes_ci95", one->physical.ci95);
	}
	json_set_count(plan, "capacity", goal->capacity);
	json_set_count(plan, "writes", goal->writes);
	json_set(plan, "best", best < count ? json_object_get(candidates[best].question) : NULL);
	json_set(plan, "candidates", all);
	json_print(plan);
}

static struct number_text bytes_or_dash(double bytes)
{
	return fits_count(bytes) ? bytes_text(bytes) : (struct number_text){ "-" };
}

static void print_table(const struct grid *grid, const struct goal *goal,
			const struct candidate *candidates, u32 best)
{
	static const struct column columns[] = {
		{ "CANDIDATE", 0 },
		{ "SIZE", SCOLS_FL_RIGHT },
		{ "PHYSICAL", SCOLS_FL_RIGHT },
		{ "+/- (95%)", SCOLS_FL_RIGHT },
		{ "OVER GOAL", SCOLS_FL_RIGHT },
		{ "BEST", 0 },
		{},
	};
	struct libscols_table *table = table_new(columns);

	for (u32 i = 0; i < grid->points; i++) {
		const struct candidate *one = &candidates[i];
		PCM_DEFINE_TEXT(label, PCM_CONFIG_SIZE);
		char excess[32] = "-";

		grid_label(grid, i, &label);
		if (fits_count(one->physical.mean))
			snprintf(excess, sizeof(excess), "%.1f%%",
				 100 * (one->physical.mean / goal->capacity - 1));
		table_add(table, label.buf, bytes_or_dash(one->size).text,
			  bytes_or_dash(one->physical.mean).text,
			  bytes_or_dash(one->physical.ci95).text, excess, i == best ? "*" : NULL);
	}
	table_print(table);
}

/* Returns the best candidate, or PCM_NONE if none meets the goal. */
static u32 judge_all(const struct grid *grid, const struct method *method, const struct goal *goal,
		     struct candidate *candidates)
{
	struct simulation simulation;
	double least = INFINITY;
	u32 best = PCM_NONE;

	for (u32 i = 0; i < grid->points; i++) {
		grid_point(grid, i, &simulation.settings);
		simulation_init(&simulation, method);
	}
	for (u32 i = 0; i < grid->points; i++) {
		PCM_DEFINE_TEXT(title, 64);

		pcm_print(&title, "candidate %u of %u", i + 1, grid->points);
		grid_point(grid, i, &simulation.settings);
		simulation_init(&simulation, method);
		simulation_run(&simulation, title.buf);
		candidates[i] = judge(&simulation, goal);
		free(simulation.results);
		if (candidates[i].physical.mean < least) {
			least = candidates[i].physical.mean;
			best = i;
		}
	}
	return best;
}

static int run(int argc, char **argv)
{
	const char *grid_path = NULL, *plugin = NULL;
	struct method method = {};
	struct goal goal = {};
	bool json = false;
	const struct cli_option options[] = {
		{ "capacity", "M", "Bytes that must be left", .size = &goal.capacity, .min = 1 },
		{ "writes", "W", "After this many writes to the whole memory",
		  .count = &goal.writes, .min = 1 },
		GRID_OPTION(&grid_path),
		PLUGIN_OPTION(&plugin),
		RUNS_OPTION(&method),
		THREADS_OPTION(&method),
		WIDTH_OPTION(&method),
		EXACT_OPTION(&method),
		JSON_OPTION(&json),
		{},
	};
	char **operands = parse_options(&plan_command, options, argc, argv);
	struct candidate *candidates;
	struct grid grid;
	u32 best;

	if (!goal.capacity || !goal.writes)
		die_usage("plan needs --capacity M and --writes W");
	plugin_load(plugin);
	grid_load(&grid, grid_path, operands);
	grid_default(&grid, "scheme=ecp:1..10");
	candidates = need_memory(calloc(grid.points, sizeof(*candidates)));
	best = judge_all(&grid, &method, &goal, candidates);
	if (json)
		print_json(&goal, candidates, grid.points, best);
	else
		print_table(&grid, &goal, candidates, best);
	for (u32 i = 0; i < grid.points; i++)
		json_object_put(candidates[i].question);
	free(candidates);
	grid_free(&grid);
	if (best == PCM_NONE)
		die("no candidate meets the goal: no page survives a write");
	return EXIT_SUCCESS;
}

const struct command plan_command = {
	.name = "plan",
	.operands = "[KEY=VALUES...]",
	.summary = "Find the least memory that offers M bytes after W writes",
	.details = GRID_HELP
	" Each combination\n"
	"is a candidate; the default is scheme=ecp:1..10. 'size' is that of the sample\n"
	"which is simulated.\n\n"
	"Example: pcmctl plan --capacity 4G --writes 6e13 cov=0.3",
	.max_operands = ANY_NUMBER,
	.run = run,
};
