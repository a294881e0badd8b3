// SPDX-License-Identifier: GPL-2.0
#include <math.h>

#include "pcmctl/cli/fail.h"
#include "pcmctl/output/quote.h"
#include "pcmctl/sweep/metrics.h"
#include "pcmctl/sweep/outcome.h"
#include "sim/doubts.h"

#define MEAN_CURVE_STEPS 100
#define ONE_PASS_WARNING \
	"the disk wears out within one pass of the workload, where the order of its writes matters; replay keeps that order"
#define ENDLESS_WARNING \
	"a chip never wears out, as the scheme hides all the cells that the workload flips, so there is no life to give; for a trace, see --random-data"

static struct sim_estimate estimate_of(const struct simulation *simulation, u32 first, u32 runs,
				       const struct metric *metric)
{
	struct sim_estimate estimate = sim_estimate(simulation->results + first, runs,
						    metric->offset);
	double scale = metric->unit == AS_YEARS ? 1 / (simulation->rate * SECONDS_PER_YEAR) : 1;

	/* Equal results, summed in different orders. */
	if (simulation->options.workload && estimate.ci95 < 1e-12 * estimate.mean)
		estimate.ci95 = 0;
	return (struct sim_estimate){ estimate.mean * scale, estimate.ci95 * scale };
}

static void append_real(struct json_object *array, double real)
{
	json_append(array, need_memory(json_object_new_double(real)));
}

static void append_pair(struct json_object *array, double x, double y)
{
	struct json_object *pair = json_append(array, json_new_array());

	append_real(pair, x);
	append_real(pair, y);
}

/* The mean of element @index of an array of doubles in the results. */
static double mean_at(const struct simulation *simulation, size_t array, u32 index)
{
	return sim_estimate(simulation->results, simulation->runs, array + index * sizeof(double))
		.mean;
}

static void add_curve(struct json_object *curve, const struct simulation *simulation)
{
	const struct sim_result *results = simulation->results;
	double lowest = 0;

	if (simulation->runs == 1) {
		for (u32 i = 0; i < results->points; i++)
			append_pair(curve, results->curve[i].writes, results->curve[i].capacity);
		return;
	}
	/* Under a workload, the chips are followed down to where the first of them ends. */
	for (u32 i = 0; i < simulation->runs; i++)
		lowest = fmax(lowest, results[i].capacity_left);
	append_pair(curve, 0, 1);
	for (int step = MEAN_CURVE_STEPS; step >= 0; step--) {
		double capacity = lowest + (1 - lowest) * step / MEAN_CURVE_STEPS;

		append_pair(curve, sim_mean_writes_below(results, simulation->runs, capacity),
			    capacity);
	}
}

static void add_survival(struct json_object *curve, const struct simulation *simulation)
{
	const u32 last = SIM_PERCENTILES - 1;

	for (u32 i = 0; i <= last; i++)
		append_pair(curve,
			    mean_at(simulation, offsetof(struct sim_result, page_life_percentile),
				    i),
			    (double)(last - i) / last);
}

static void add_line_faults(struct json_object *shares, const struct simulation *simulation)
{
	size_t histogram = offsetof(struct sim_result, line_faults);
	u32 used = SIM_HISTOGRAM;

	while (used && !(mean_at(simulation, histogram, used - 1) > 0))
		used--;
	for (u32 i = 0; i < used; i++)
		append_real(shares, mean_at(simulation, histogram, i));
}

static void add_counters(struct json_object *counters, const struct sim_result *result)
{
	/* The memory in use depends on how the threads shared the work. */
	for (u32 counter = 0; counter < PCM_NR_COUNTERS; counter++)
		if (counter != PCM_MEMORY_USED)
			json_set_count(counters, pcm_counters[counter].name,
				       result->counters[counter]);
}

static void add_runs(struct json_object *outcome, const struct simulation *simulation)
{
	struct json_object *runs = json_set(outcome, "per_run", json_new_array());

	for (u32 i = 0; i < simulation->runs; i++) {
		const struct sim_result *result = &simulation->results[i];
		struct json_object *run = json_append(runs, json_new_object());

		json_set_count(run, "seed", simulation->settings.config.seed + i);
		for_each_metric(metric, outcome)
			json_set_real(run, metric->name,
				      estimate_of(simulation, i, 1, metric).mean);
		for_each_score(metric)
			json_set_real(run, metric->name,
				      estimate_of(simulation, i, 1, metric).mean);
		if (!has_workload(outcome)) {
			add_counters(json_set(run, "counters", json_new_object()), result);
			continue;
		}
		json_set_count(run, "pages_lost", result->pages_lost);
		if (result->first_killer == PCM_NONE)
			json_set(run, "first_killer", NULL);
		else
			json_set_count(run, "first_killer", result->first_killer);
	}
}

static void add_killers(struct json_object *list, const struct simulation *simulation)
{
	struct sim_result mean = {};
	double pages_lost = 0;

	sim_mean_killers(simulation->results, simulation->runs, &mean);
	for (u32 i = 0; i < simulation->runs; i++)
		pages_lost += (double)simulation->results[i].pages_lost / simulation->runs;
	for (u32 i = 0; i < SIM_KILLERS && mean.killers[i].pages_lost; i++) {
		struct json_object *killer = json_append(list, json_new_object());

		json_set_count(killer, "page", mean.killers[i].page);
		json_set_real(killer, "pages_lost", mean.killers[i].pages_lost);
		json_set_real(killer, "share", mean.killers[i].pages_lost / pages_lost);
	}
}

static void add_warning(struct json_object *list, const char *text)
{
	json_append(list, need_memory(json_object_new_string(text)));
}

static void add_warnings(struct json_object *outcome, const struct simulation *simulation)
{
	const struct workload *workload = simulation->options.workload;
	struct json_object *list = json_set(outcome, "warnings", json_new_array());
	double life = json_real(outcome, "bytes_to_worn_out");
	bool is_endless = false;
	char *shortness;
	u32 doubts = 0, doubt;

	for (u32 i = 0; i < simulation->runs; i++) {
		doubts |= simulation->results[i].doubts;
		is_endless |= simulation->results[i].is_endless;
	}
	pcm_for_each_bit(doubt, doubts)
		add_warning(list, sim_doubt_text(doubt));
	if (takes_program(&simulation->settings.config) && !simulation->options.agency)
		add_warning(list, NO_PROGRAM_WARNING);
	if (workload && !simulation->options.exact && life < workload->profile.bytes)
		add_warning(list, ONE_PASS_WARNING);
	if (is_endless)
		add_warning(list, ENDLESS_WARNING);
	shortness = workload ?
			    profile_shortness(&workload->profile, json_text(outcome, "workload")) :
			    NULL;
	if (shortness)
		add_warning(list, shortness);
	free(shortness);
}

static void set_printable(struct json_object *object, const char *key, const char *text)
{
	char *clean = text ? printable(text) : NULL;

	if (clean)
		json_set_text(object, key, clean);
	free(clean);
}

static void set_digest(struct json_object *question, const char *key, u64 digest)
{
	char text[17];

	snprintf(text, sizeof(text), "%016llx", digest);
	json_set_text(question, key, text);
}

static void add_users_code(struct json_object *question, const struct simulation *simulation)
{
	const struct method *method = simulation->method;

	if (simulation->options.agency) {
		set_printable(question, "policy", method->program.command);
		set_digest(question, "policy_digest", method->program_digest);
	}
	if (method->plugin)
		set_digest(question, "plugin_digest", method->plugin_digest);
}

struct json_object *outcome_question(const struct simulation *simulation)
{
	const struct workload *workload = simulation->options.workload;
	PCM_DEFINE_TEXT(config, PCM_CONFIG_SIZE);
	struct json_object *question = json_new_object();
	char *name;

	pcm_config_print(&simulation->settings.config, &config);
	json_set_text(question, "config", config.buf);
	json_set_text(question, "engine", simulation->options.exact ? "exact" : "fast-forward");
	if (!workload)
		json_set_count(question, "write_width", simulation->options.write_width);
	json_set_count(question, "runs", simulation->runs);
	add_users_code(question, simulation);
	if (!workload && simulation->rate)
		json_set_real(question, "rate", simulation->rate);
	if (!workload)
		return question;
	name = workload_name(simulation->workload_path);
	json_set_text(question, "workload", name);
	free(name);
	set_digest(question, "workload_digest", workload->profile.digest);
	json_set_real(question, "fill", (double)simulation->options.fill / PCM_ONE);
	json_set_real(question, "rate", simulation->rate ?: NAN);
	return question;
}

static void add_estimate(struct json_object *outcome, struct json_object *ci95,
			 const struct simulation *simulation, const struct metric *metric)
{
	struct sim_estimate estimate = estimate_of(simulation, 0, simulation->runs, metric);

	json_set_real(outcome, metric->name, estimate.mean);
	json_set_real(ci95, metric->name, estimate.ci95);
}

/* Each chip's life is stretched to the mean one. */
static void add_given_up(struct json_object *curve, const struct simulation *simulation)
{
	size_t end = simulation->options.workload ? offsetof(struct sim_result, bytes_written) :
						    offsetof(struct sim_result, writes_to_death);

	for (u32 step = 0; step <= SCORE_STEPS; step++)
		append_pair(curve, mean_at(simulation, end, 0) * step / SCORE_STEPS,
			    mean_at(simulation, offsetof(struct sim_result, score.given_up_curve),
				    step));
}

static void set_if_given(struct json_object *object, const char *key, bool given)
{
	if (given)
		json_set(object, key, need_memory(json_object_new_boolean(true)));
}

/* By their names for sim. They are no part of the question, whose digest covers their effect. */
static void add_trace_options(struct json_object *object, const struct trace_options *options)
{
	set_printable(object, "format", options->format);
	set_printable(object, "columns", options->columns);
	set_printable(object, "only", options->only);
	set_printable(object, "action", options->action);
	set_if_given(object, "merge", options->merge);
	set_if_given(object, "compact", options->compact);
	set_if_given(object, "random-data", options->random_data);
}

struct json_object *outcome_json(const struct simulation *simulation)
{
	struct json_object *outcome = outcome_question(simulation), *ci95 = json_new_object();
	const struct method *method = simulation->method;

	if (method->plugin)
		set_printable(outcome, "plugin", basename(method->plugin));
	if (has_workload(outcome))
		add_trace_options(json_set(outcome, "trace_options", json_new_object()),
				  &method->trace.options);
	json_set_count(outcome, "overhead_bits", simulation->results->overhead_bits);
	if (has_workload(outcome))
		json_set_real(outcome, "fullness", simulation->results->fullness);
	for_each_metric(metric, outcome)
		add_estimate(outcome, ci95, simulation, metric);
	for_each_score(metric)
		add_estimate(outcome, ci95, simulation, metric);
	json_set(outcome, "ci95", ci95);
	add_curve(json_set(outcome, "curve", json_new_array()), simulation);
	if (has_workload(outcome)) {
		add_killers(json_set(outcome, "killers", json_new_array()), simulation);
	} else {
		add_survival(json_set(outcome, "survival", json_new_array()), simulation);
		add_line_faults(json_set(outcome, "line_faults", json_new_array()), simulation);
	}
	if (json_real(outcome, "pages_retired_early") > 0)
		add_given_up(json_set(outcome, "given_up_curve", json_new_array()), simulation);
	add_runs(outcome, simulation);
	add_warnings(outcome, simulation);
	return outcome;
}

void outcome_warn(struct json_object *outcome)
{
	struct json_object *list = json_object_object_get(outcome, "warnings");

	for (size_t i = 0;
	     json_object_is_type(list, json_type_array) && i < json_object_array_length(list); i++)
		warn_once(json_object_get_string(json_object_array_get_idx(list, i)) ?: "");
}

bool outcome_answers(struct json_object *outcome, struct json_object *question)
{
	json_object_object_foreach(question, key, value)
		if (strcmp(json_text(outcome, key), json_object_get_string(value) ?: ""))
			return false;
	for_each_metric(metric, question)
		if (!json_object_object_get_ex(outcome, metric->name, NULL))
			return false;
	return json_object_object_get_ex(outcome, "ci95", NULL);
}
