// SPDX-License-Identifier: GPL-2.0
/* The least physical memory that still offers M bytes after W writes (ECP paper, section 9). */
#include <math.h>

#include "pcmctl/sweep/spares.h"
#include "pcmctl/output/readable.h"
#include "pcmctl/cli/command.h"
#include "pcmctl/cli/fail.h"
#include "pcmctl/cli/plugin.h"
#include "pcmctl/sweep/grid.h"
#include "pcmctl/sweep/outcome.h"

/* A design is tried again while the size that it needs grows by more than this. */
#define SETTLED 1.01

struct goal {
	u64 capacity, writes;
	u64 bytes, years; /* under a workload, in place of @writes; years are in billionths */
};

/* The sizes are in bytes, and infinite if no amount of memory meets the goal. */
struct design {
	struct json_object *question;
	u64 overhead_bits;
	double size; /* what the host sees at the start */
	double spare; /* under a workload */
	struct sim_estimate physical; /* all that is in PCM: spares, metadata and flags too */
	double controller, backing;
};

static double total_bytes(const struct design *design)
{
	return design->physical.mean + design->controller + design->backing;
}

static double bytes_in(const struct pcm_stored_bits *store, double pages, double samples)
{
	return (store->per_page * pages + store->fixed + store->in_use * samples) / 8;
}

/*
 * Charges a chip of @pages physical pages for what its layers store, until each page has taken
 * @writes. It is as large as so many @samples.
 */
static void charge_storage(struct design *design, const struct simulation *simulation, double pages,
			   double samples, double writes)
{
	double pcm = 0, controller = 0, backing = 0;

	if (isinf(pages)) {
		design->controller = design->backing = INFINITY;
		return;
	}
	for (u32 run = 0; run < simulation->runs; run++) {
		const struct sim_result *result = &simulation->results[run];
		const struct sim_stored *stored = &result->stored[result->stored_steps - 1];

		while (stored->writes > writes)
			stored--;
		pcm += bytes_in(&stored->storage.pcm, pages, samples);
		controller += bytes_in(&stored->storage.controller, pages, samples);
		backing += bytes_in(&stored->storage.backing, pages, samples);
	}
	design->physical.mean += ceil(pcm / simulation->runs);
	design->controller = ceil(controller / simulation->runs);
	design->backing = ceil(backing / simulation->runs);
}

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

static struct design judge(const struct simulation *simulation, const struct goal *goal)
{
	const struct pcm_config *config = &simulation->settings.config;
	const struct sim_result *results = simulation->results;
	struct design design = { .overhead_bits = results->overhead_bits };
	double *pages = need_memory(calloc(simulation->runs, sizeof(*pages)));
	double cost = (double)results->counters[PCM_PAGES_TOTAL] * PCM_PAGE_SIZE / config->size *
		      (config->line + results->overhead_bits) / config->line;
	struct sim_estimate estimate;
	double samples;

	for (u32 run = 0; run < simulation->runs; run++)
		pages[run] = least_pages(&results[run], goal);
	estimate = sim_estimate_of(pages, simulation->runs);
	free(pages);
	design.size = ceil(estimate.mean) * PCM_PAGE_SIZE;
	design.physical = (struct sim_estimate){ ceil(design.size * cost),
						 estimate.ci95 * PCM_PAGE_SIZE * cost };
	samples = design.size / config->size;
	charge_storage(&design, simulation, samples * results->counters[PCM_PAGES_TOTAL], samples,
		       goal->writes / ceil(estimate.mean));
	return design;
}

static struct design judge_spares(struct simulation *simulation, const char *title)
{
	struct sim_estimate estimate = spares_needed(simulation, title);
	const struct pcm_config *config = &simulation->settings.config;
	const struct sim_result *results = simulation->results;
	struct design design = { .overhead_bits = results->overhead_bits, .size = config->size };
	double cost = (double)(config->line + results->overhead_bits) / config->line;
	double bytes;

	design.spare = ceil(estimate.mean) * PCM_PAGE_SIZE;
	bytes = config->size + design.spare + results->gap_pages * PCM_PAGE_SIZE;
	design.physical = (struct sim_estimate){ ceil(bytes * cost),
						 estimate.ci95 * PCM_PAGE_SIZE * cost };
	charge_storage(&design, simulation, bytes / PCM_PAGE_SIZE, 1, INFINITY);
	return design;
}

static void load_design(struct simulation *simulation, const struct grid *grid,
			const struct method *method, const struct goal *goal, u32 point)
{
	struct settings *settings = &simulation->settings;
	const struct profile *profile = &method->workloads->profile;

	grid_point(grid, point, settings);
	if (!method->paths.count) {
		simulation_init(simulation, method, 0);
		return;
	}
	if (settings_given(settings, "size") || settings_given(settings, "spare"))
		die_usage("under a workload, --capacity gives the size, and plan finds the spare");
	settings_set(settings, "size=%llu", ALIGN(goal->capacity, PCM_PAGE_SIZE));
	settings_set(settings, "spare=%s", goal->capacity > PCM_MAX_SIZE / 4 ? "1T" : "400%");
	simulation_init(simulation, method, 0);
	simulation->options.stop_bytes = goal->bytes +
					 (double)goal->writes * profile->bytes / profile->writes +
					 bytes_in_years(goal->years, simulation->rate);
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

static void print_json(const struct goal *goal, const struct design *designs, u32 count, u32 best)
{
	struct json_object *plan = json_new_object(), *all = json_new_array();

	for (const struct design *one = designs; one < designs + count; one++) {
		struct json_object *object = json_append(all, json_object_get(one->question));

		json_set_count(object, "overhead_bits", one->overhead_bits);
		set_bytes(object, "size", one->size);
		if (json_object_object_get(object, "workload"))
			set_bytes(object, "spare", one->spare);
		set_bytes(object, "physical_bytes", one->physical.mean);
		set_bytes(object, "physical_bytes_ci95", one->physical.ci95);
		set_bytes(object, "controller_bytes", one->controller);
		set_bytes(object, "backing_bytes", one->backing);
		set_bytes(object, "total_bytes", total_bytes(one));
	}
	json_set_count(plan, "capacity", goal->capacity);
	if (goal->writes)
		json_set_count(plan, "writes", goal->writes);
	if (goal->bytes)
		json_set_count(plan, "bytes", goal->bytes);
	if (goal->years)
		json_set_real(plan, "years", (double)goal->years / PCM_ONE);
	json_set(plan, "best", best < count ? json_object_get(designs[best].question) : NULL);
	json_set(plan, "candidates", all);
	json_print(plan);
}

static struct number_text bytes_or_dash(double bytes)
{
	return fits_count(bytes) ? bytes_text(bytes) : (struct number_text){ "-" };
}

static void print_table(const struct grid *grid, const struct goal *goal,
			const struct design *designs, u32 best)
{
	static const struct column columns[] = {
		{ "DESIGN", 0 },
		{ "SIZE", SCOLS_FL_RIGHT },
		{ "SPARE", SCOLS_FL_RIGHT },
		{ "PCM", SCOLS_FL_RIGHT },
		{ "+/- (95%)", SCOLS_FL_RIGHT },
		{ "CONTROLLER", SCOLS_FL_RIGHT },
		{ "BACKING", SCOLS_FL_RIGHT },
		{ "OVER GOAL", SCOLS_FL_RIGHT },
		{ "BEST", 0 },
		{},
	};
	struct libscols_table *table = table_new(columns);
	bool spills = false;

	if (!json_object_object_get(designs->question, "workload"))
		scols_column_set_flags(scols_table_get_column(table, 2), SCOLS_FL_HIDDEN);
	for (u32 i = 0; i < grid->points; i++) {
		const struct design *one = &designs[i];
		PCM_DEFINE_TEXT(label, PCM_CONFIG_SIZE);
		char excess[32] = "-";

		grid_label(grid, i, &label);
		spills |= one->backing && fits_count(one->backing);
		if (fits_count(total_bytes(one)))
			snprintf(excess, sizeof(excess), "%.1f%%",
				 100 * (total_bytes(one) / goal->capacity - 1));
		table_add(table, label.buf, bytes_or_dash(one->size).text,
			  bytes_or_dash(one->spare).text, bytes_or_dash(one->physical.mean).text,
			  bytes_or_dash(one->physical.ci95).text,
			  bytes_or_dash(one->controller).text, bytes_or_dash(one->backing).text,
			  excess, i == best ? "*" : NULL);
	}
	if (!spills)
		scols_column_set_flags(scols_table_get_column(table, 6), SCOLS_FL_HIDDEN);
	table_print(table);
}

/*
 * A buffer or cache of a fixed size serves the whole chip, so the sample gets only its share.
 * That depends on the answer, which can only grow as the share shrinks.
 */
static struct design judge_sample(struct simulation *simulation, const struct goal *goal,
				  const char *title)
{
	struct pcm_config *config = &simulation->settings.config;

	for (config->stands_for = ALIGN(goal->capacity, PCM_PAGE_SIZE);;) {
		struct design design;

		simulation_run(simulation, title);
		design = judge(simulation, goal);
		if (!simulation->results->has_fixed_parts || !fits_count(design.size) ||
		    design.size <= SETTLED * config->stands_for)
			return design;
		config->stands_for = design.size;
		free(simulation->results);
	}
}

/* Returns the best design, or PCM_NONE if none meets the goal. */
static u32 judge_all(const struct grid *grid, const struct method *method, const struct goal *goal,
		     struct design *designs)
{
	struct simulation simulation;
	double least = INFINITY;
	u32 best = PCM_NONE;

	for (u32 i = 0; i < grid->points; i++)
		load_design(&simulation, grid, method, goal, i);
	for (u32 i = 0; i < grid->points; i++) {
		PCM_DEFINE_TEXT(title, 64);
		struct json_object *outcome;

		pcm_print(&title, "design %u of %u", i + 1, grid->points);
		load_design(&simulation, grid, method, goal, i);
		designs[i] = method->paths.count ? judge_spares(&simulation, title.buf) :
						   judge_sample(&simulation, goal, title.buf);
		designs[i].question = outcome_question(&simulation);
		outcome = outcome_json(&simulation);
		outcome_warn(outcome);
		json_set(designs[i].question, "warnings",
			 json_object_get(json_object_object_get(outcome, "warnings")));
		json_object_put(outcome);
		if (simulation.results->storage_unknown)
			note("warning: design %u has a plug-in with no storage op, so its RAM is not counted",
			     i + 1);
		free(simulation.results);
		if (total_bytes(&designs[i]) < least) {
			least = total_bytes(&designs[i]);
			best = i;
		}
	}
	return best;
}

static void check_goal(const struct goal *goal, const struct method *method)
{
	if (method->paths.count > 1)
		die_usage("--workload is given twice");
	if (method->paths.count && !!goal->writes + !!goal->bytes + !!goal->years != 1)
		die_usage("under a workload, plan needs one of --years, --bytes and --writes");
	if (!method->paths.count && (goal->bytes || goal->years))
		die_usage("--bytes and --years need --workload");
	method_check_use(method, false, method->paths.count);
	if (!method->paths.count && (!goal->capacity || !goal->writes))
		die_usage("plan needs --capacity M and --writes W");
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
		{ "bytes", "N", "Or after this many bytes of a workload", .size = &goal.bytes,
		  .min = 1 },
		{ "years", "N", "Or after this many years of one", .fraction = &goal.years,
		  .min = 1 },
		WORKLOAD_OPTIONS(&method),
		TRACE_OPTIONS(&method.trace),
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
	struct design *designs;
	struct grid grid;
	u32 best;

	check_goal(&goal, &method);
	plugin_load(plugin);
	method_load(&method);
	goal.capacity = goal.capacity ?: method.workloads->profile.head.size;
	grid_load(&grid, grid_path, operands);
	grid_default(&grid, "scheme=ecp:1..10");
	designs = need_memory(calloc(grid.points, sizeof(*designs)));
	best = judge_all(&grid, &method, &goal, designs);
	if (json)
		print_json(&goal, designs, grid.points, best);
	else
		print_table(&grid, &goal, designs, best);
	for (u32 i = 0; i < grid.points; i++)
		json_object_put(designs[i].question);
	free(designs);
	grid_free(&grid);
	method_free(&method);
	if (best == PCM_NONE)
		die("no design meets the goal: %s",
		    method.paths.count ? "none lasts that long, even with 400% of spares" :
					 "no page survives a write");
	return EXIT_SUCCESS;
}

const struct command plan_command = {
	.name = "plan",
	.operands = "[KEY=VALUES...]",
	.summary = "Find the least memory that offers M bytes after W writes",
	.details = GRID_HELP
	" Each combination\n"
	"is a design; the default is scheme=ecp:1..10. 'size' is that of the sample\n"
	"which is simulated. Under a workload it finds the least spare for that size.\n"
	"The best design stores the fewest bytes, in PCM and in its controller together.\n\n"
	"Example: pcmctl plan --capacity 4G --writes 6e13 cov=0.3",
	.max_operands = ANY_NUMBER,
	.run = run,
};
