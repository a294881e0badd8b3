// SPDX-License-Identifier: GPL-2.0
/* An outcome as a table for people, or as CSV. */
#include "pcmctl/output/readable.h"
#include "pcmctl/cli/fail.h"
#include "pcmctl/output/quote.h"
#include "pcmctl/sweep/metrics.h"
#include "pcmctl/sweep/outcome.h"

/* Empty for a null. */
static struct number_text rounded(struct json_object *real, int digits)
{
	struct number_text number = {};

	if (real)
		snprintf(number.text, sizeof(number.text), "%.*g", digits,
			 json_object_get_double(real));
	return number;
}

static struct number_text shown(struct json_object *real, const struct metric *metric, int digits)
{
	if (!real || metric->unit == AS_NUMBER)
		return rounded(real, digits);
	return readable_as(json_object_get_double(real), metric->unit);
}

static void print_question(struct json_object *outcome)
{
	printf("%s\nengine: %s, ", json_text(outcome, "config"), json_text(outcome, "engine"));
	if (!has_workload(outcome)) {
		printf("write width: %s bits, ", json_text(outcome, "write_width"));
	} else {
		printf("workload: %s, ", json_text(outcome, "workload"));
		if (json_real(outcome, "rate") > 0)
			printf("rate: %s/s, ", bytes_text(json_real(outcome, "rate")).text);
		printf("disk %.3g%% full, ", 100 * json_real(outcome, "fullness"));
	}
	if (*json_text(outcome, "policy"))
		printf("policy: %s, ", json_text(outcome, "policy"));
	printf("runs: %s\n\n", json_text(outcome, "runs"));
}

static void print_killers(struct json_object *killers)
{
	static const struct column columns[] = {
		{ "LOGICAL PAGE", SCOLS_FL_RIGHT },
		{ "PAGES IT WORE OUT", SCOLS_FL_RIGHT },
		{ "SHARE", SCOLS_FL_RIGHT },
		{},
	};
	struct libscols_table *table = table_new(columns);

	for (size_t i = 0; i < json_object_array_length(killers); i++) {
		struct json_object *killer = json_object_array_get_idx(killers, i);
		char share[32];

		snprintf(share, sizeof(share), "%.3g%%", 100 * json_real(killer, "share"));
		table_add(table, json_text(killer, "page"),
			  rounded(json_object_object_get(killer, "pages_lost"), 4).text, share);
	}
	putchar('\n');
	table_print(table);
}

static void add_row(struct libscols_table *table, struct json_object *outcome,
		    const struct metric *metric)
{
	struct json_object *ci95 = json_object_object_get(outcome, "ci95");

	table_add(table, metric->name,
		  shown(json_object_object_get(outcome, metric->name), metric, 4).text,
		  shown(json_object_object_get(ci95, metric->name), metric, 2).text, metric->help);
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
	struct libscols_table *table = table_new(columns);

	print_question(outcome);
	if (!strcmp(json_text(outcome, "runs"), "1"))
		scols_column_set_flags(scols_table_get_column(table, 2), SCOLS_FL_HIDDEN);
	table_add(table, "overhead_bits", json_text(outcome, "overhead_bits"), NULL,
		  "Metadata cells for each line");
	for_each_metric(metric, outcome)
		add_row(table, outcome, metric);
	for_each_score(metric)
		add_row(table, outcome, metric);
	table_print(table);
	if (!has_workload(outcome))
		return;
	print_killers(json_object_object_get(outcome, "killers"));
	if (!(json_real(outcome, "rate") > 0))
		note("the workload has no times; give --rate for years");
}

static void print_csv_text(const char *text)
{
	if (strpbrk(text, ",\";#") || strspn(text, " =+-@"))
		put_csv(stdout, text);
	else
		fputs(text, stdout);
	putchar(',');
}

static void print_csv_estimate(struct json_object *outcome, const struct metric *metric,
			       bool header, char end)
{
	struct json_object *ci95 = json_object_object_get(outcome, "ci95");

	if (header)
		printf("%s,%s_ci95%c", metric->name, metric->name, end);
	else
		printf("%s,%s%c", rounded(json_object_object_get(outcome, metric->name), 10).text,
		       rounded(json_object_object_get(ci95, metric->name), 10).text, end);
}

static void print_csv_line(struct json_object *outcome, bool header)
{
	static const char *const even[] = { "engine", "write_width", "runs", "overhead_bits",
					    NULL };
	static const char *const with_workload[] = { "engine",	      "workload", "fill",
						     "fullness",      "rate",	  "runs",
						     "overhead_bits", NULL };
	char *config = need_memory(strdup(json_text(outcome, "config"))), *rest = config, *value;

	while ((value = strsep(&rest, " "))) {
		const char *key = strsep(&value, "=");

		print_csv_text(header ? key : value ?: "");
	}
	free(config);
	for (const char *const *key = has_workload(outcome) ? with_workload : even; *key; key++)
		print_csv_text(header ? *key : json_text(outcome, *key));
	for_each_metric(metric, outcome)
		print_csv_estimate(outcome, metric, header, ',');
	print_csv_text(header ? "policy" : json_text(outcome, "policy"));
	for_each_score(metric)
		print_csv_estimate(outcome, metric, header, metric[1].name ? ',' : '\n');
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

	puts(has_workload(outcome) ? "bytes,capacity" : "writes,capacity");
	for (size_t i = 0; i < json_object_array_length(curve); i++) {
		struct json_object *pair = json_object_array_get_idx(curve, i);

		printf("%s,%s\n", rounded(json_object_array_get_idx(pair, 0), 10).text,
		       rounded(json_object_array_get_idx(pair, 1), 10).text);
	}
}
