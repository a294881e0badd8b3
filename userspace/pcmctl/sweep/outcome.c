// SPDX-License-Identifier: GPL-2.0
#include <math.h>

#include "pcmctl/cli/fail.h"
#include "pcmctl/sweep/outcome.h"

#define MEAN_CURVE_STEPS 100

struct metric {
	const char *name, *help;
	size_t offset;
};

/* clang-format off */
#define METRIC(name, help) { #name, help, offsetof(struct sim_result, name) }
/* clang-format on */

static const struct metric metrics[] = {
	METRIC(faults_per_page, "Stuck cells in a page just before its death"),
	METRIC(mean_page_life, "Writes that a page took"),
	METRIC(median_page_life, "Writes that half of the pages took"),
	METRIC(writes_to_first_loss, "Host writes per page until capacity first falls"),
	METRIC(writes_to_5pct, "The same until 5% of it is gone"),
	METRIC(writes_to_50pct, "The same until half of it is gone"),
	METRIC(writes_to_death, "The same until all of it is gone"),
	{},
};

#define for_each_metric(metric) for (const struct metric *metric = metrics; metric->name; metric++)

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

	if (simulation->runs == 1) {
		for (u32 i = 0; i < results->points; i++)
			append_pair(curve, results->curve[i].writes, results->curve[i].capacity);
		return;
	}
	append_pair(curve, 0, 1);
	for (int step = MEAN_CURVE_STEPS; step >= 0; step--) {
		double capacity = (double)step / MEAN_CURVE_STEPS;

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

static void add_runs(struct json_object *runs, const struct simulation *simulation)
{
	for (u32 i = 0; i < simulation->runs; i++) {
		const struct sim_result *result = &simulation->results[i];
		struct json_object *run = json_append(runs, json_new_object()), *counters;

		json_set_count(run, "seed", simulation->settings.config.seed + i);
		for_each_metric(metric)
			json_set_real(run, metric->name,
				      sim_estimate(result, 1, metric->offset).mean);
		counters = json_set(run, "counters", json_new_object());
		/* The memory in use depends on how the threads shared the work. */
		for (u32 counter = 0; counter < PCM_NR_COUNTERS; counter++)
			if (counter != PCM_MEMORY_USED)
				json_set_count(counters, pcm_counters[counter].name,
					       result->counters[counter]);
	}
}

struct json_object *outcome_question(const struct simulation *simulation)
{
	PCM_DEFINE_TEXT(config, PCM_CONFIG_SIZE);
	struct json_object *question = json_new_object();

	pcm_config_print(&simulation->settings.config, &config);
	json_set_text(question, "config", config.buf);
	json_set_text(question, "engine", simulation->options.exact ? "exact" : "fast-forward");
	json_set_count(question, "write_width", simulation->options.write_width);
	json_set_count(question, "runs", simulation->runs);
	return question;
}

struct json_object *outcome_json(const struct simulation *simulation)
{
	struct json_object *outcome = outcome_question(simulation), *ci95 = json_new_object();

	json_set_count(outcome, "overhead_bits", simulation->results->overhead_bits);
	for_each_metric(metric) {
		struct sim_estimate estimate = sim_estimate(simulation->results, simulation->runs,
							    metric->offset);

		json_set_real(outcome, metric->name, estimate.mean);
		json_set_real(ci95, metric->name, estimate.ci95);
	}
	json_set(outcome, "ci95", ci95);
	add_curve(json_set(outcome, "curve", json_new_array()), simulation);
	add_survival(json_set(outcome, "survival", json_new_array()), simulation);
	add_line_faults(json_set(outcome, "line_faults", json_new_array()), simulation);
	add_runs(json_set(outcome, "per_run", json_new_array()), simulation);
	return outcome;
}

bool outcome_answers(struct json_object *outcome, struct json_object *question)
{
	json_object_object_foreach(question, key, value)
		if (strcmp(json_text(outcome, key), json_object_get_string(value)))
			return false;
	for_each_metric(metric)
		if (!json_object_object_get_ex(outcome, metric->name, NULL))
			return false;
	return json_object_object_get_ex(outcome, "ci95", NULL);
}

/* Empty for a null. */
static struct number_text rounded(struct json_object *real, int digits)
{
	struct number_text number = {};

	if (real)
		snprintf(number.text, sizeof(number.text), "%.*g", digits,
			 json_object_get_double(real));
	return number;
}

void outcome_print_table(struct json_object *outcome)
{
	static const struct column columns[] = {
		{ "RESULT", 0 },
		{ "VALUE", SCOLS_FL_RIGHT },
		{ "+/- (95%)", SCOLS_FL_RIGHT },
		{ "MEANING", SCOLS_FL_WRAP },
		{},
	};
	struct json_object *ci95 = json_object_object_get(outcome, "ci95");
	struct libscols_table *table = table_new(columns);

	printf("%s\nengine: %s, write width: %s bits, runs: %s\n\n", json_text(outcome, "config"),
	       json_text(outcome, "engine"), json_text(outcome, "write_width"),
	       json_text(outcome, "runs"));
	if (!strcmp(json_text(outcome, "runs"), "1"))
		scols_column_set_flags(scols_table_get_column(table, 2), SCOLS_FL_HIDDEN);
	table_add(table, "overhead_bits", json_text(outcome, "overhead_bits"), NULL,
		  "Metadata cells for each line");
	for_each_metric(metric)
		table_add(table, metric->name,
			  rounded(json_object_object_get(outcome, metric->name), 4).text,
			  rounded(json_object_object_get(ci95, metric->name), 2).text,
			  metric->help);
	table_print(table);
}

static void print_csv_text(const char *text)
{
	bool quoted = strpbrk(text, ",\"\r\n");

	if (quoted)
		putchar('"');
	for (; *text; text++) {
		if (*text == '"')
			putchar('"');
		putchar(*text);
	}
	fputs(quoted ? "\"," : ",", stdout);
}

static void print_csv_line(struct json_object *outcome, bool header)
{
	static const char *const plain[] = { "engine", "write_width", "runs", "overhead_bits" };
	char *config = need_memory(strdup(json_text(outcome, "config"))), *rest = config, *value;
	struct json_object *ci95 = json_object_object_get(outcome, "ci95");

	while ((value = strsep(&rest, " "))) {
		const char *key = strsep(&value, "=");

		print_csv_text(header ? key : value ?: "");
	}
	free(config);
	for (u32 i = 0; i < ARRAY_SIZE(plain); i++)
		print_csv_text(header ? plain[i] : json_text(outcome, plain[i]));
	for_each_metric(metric) {
		if (header)
			printf("%s,%s_ci95", metric->name, metric->name);
		else
			printf("%s,%s",
			       rounded(json_object_object_get(outcome, metric->name), 10).text,
			       rounded(json_object_object_get(ci95, metric->name), 10).text);
		putchar(metric[1].name ? ',' : '\n');
	}
}

void outcome_print_csv(struct json_object *outcome, bool with_header)
{
	if (with_header)
		print_csv_line(outcome, true);
	print_csv_line(outcome, false);
}

void outcome_print_curve_csv(struct json_object *outcome)
{
	struct json_object *curve = json_object_object_get(outcome, "curve");

	puts("writes,capacity");
	for (size_t i = 0; i < json_object_array_length(curve); i++) {
		struct json_object *pair = json_object_array_get_idx(curve, i);

		printf("%s,%s\n", rounded(json_object_array_get_idx(pair, 0), 10).text,
		       rounded(json_object_array_get_idx(pair, 1), 10).text);
	}
}
