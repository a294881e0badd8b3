// SPDX-License-Identifier: GPL-2.0
/* The top of the page: for each kind of run, the answer in a sentence, and a table. */
#include <math.h>

#include "pcmctl/output/quote.h"
#include "pcmctl/output/readable.h"
#include "pcmctl/report/baseline.h"
#include "pcmctl/report/report.h"

struct heading {
	const char *text, *key;
	enum quantity quantity;
	bool compared; /* with the baseline */
	bool is_text;
};

static const struct heading disk_headings[] = {
	{ "State", "state", .is_text = true },
	{ "Written", "bytes_written", AS_BYTES, true },
	{ "Host writes per page", WRITES_PER_PAGE, AS_NUMBER, true },
	{ "Page writes", "page_writes" },
	{ "Stuck cells", "stuck_cells" },
	{ "Pages", "pages_total" },
	{ "Retired", "pages_retired" },
	{ "Grouped", "pages_grouped" },
	{ "Capacity", "effective_capacity", AS_BYTES },
	{ "Overhead bits", "overhead_bits" },
	{},
};

static const struct heading workload_headings[] = {
	{ "Worn out after", "years_to_worn_out", AS_YEARS, true },
	{ "Written by then", "bytes_to_worn_out", AS_BYTES, true },
	{ "First page retired after", "years_to_first_retirement", AS_YEARS, true },
	{ "Write amplification", "write_amplification" },
	{ "Disk full", "fullness", AS_SHARE },
	{ "Overhead bits", "overhead_bits" },
	{ "Chips", "runs" },
	{},
};

static const struct heading even_headings[] = {
	{ "Writes to 50% lost", "writes_to_50pct", AS_NUMBER, true },
	{ "Writes to 5% lost", "writes_to_5pct", AS_NUMBER, true },
	{ "Mean page life", "mean_page_life", AS_NUMBER, true },
	{ "Faults per page", "faults_per_page", AS_NUMBER, true },
	{ "Overhead bits", "overhead_bits" },
	{ "Chips", "runs" },
	{},
};

static const struct heading score_headings[] = {
	{ "Retired early", "pages_retired_early" },
	{ "Retired late", "pages_retired_late" },
	{ "Uncorrectable writes met", "uncorrectable_writes" },
	{ "Avoided", "uncorrectable_avoided" },
	{ "Capacity given up", "capacity_given_up", AS_SHARE },
	{ "Data moved", "bytes_moved", AS_BYTES },
	{},
};

static const struct {
	const char *name;
	const struct heading *headings;
} tables[NR_RUN_KINDS] = {
	[RUN_DISK] = { "Disk", disk_headings },
	[RUN_WORKLOAD] = { "Under a workload", workload_headings },
	[RUN_EVEN] = { "Simulation", even_headings },
};

static void put_cell(FILE *out, const struct report *report, const struct run *run,
		     const struct heading *heading)
{
	double number = run_measure(run, heading->key);
	double percent = 100 * run_interval(run, heading->key) / number;
	struct number_text ratio = baseline_ratio(&report->runs, run, heading->key);

	fputs("<td>", out);
	if (heading->is_text)
		put_html(out, run_text(run, heading->key));
	else if (!is_readable(number))
		fputs("&ndash;", out);
	else
		fputs(readable_as(number, heading->quantity).text, out);
	if (is_readable(percent))
		fprintf(out, " <small>&plusmn; %.*f%%</small>", percent < 0.95 ? 2 : 1, percent);
	if (heading->compared && *ratio.text)
		fprintf(out, " <b>%s</b>", ratio.text);
}

/* The column by which runs of a kind are ranked. */
static const struct heading *life_heading(const struct report *report, enum run_kind kind)
{
	if (kind == RUN_WORKLOAD)
		return &workload_headings[!runs_have_years(&report->runs)];
	return kind == RUN_DISK ? &disk_headings[2] : &even_headings[0];
}

/* The run that outlasts the others of its kind, leaving out the baseline; or NULL. */
static const struct run *best_rival(const struct report *report, enum run_kind kind)
{
	const char *key = life_heading(report, kind)->key;
	const struct run *best = NULL;

	for_each_run(run, &report->runs)
		if (run_kind(run) == kind && *baseline_ratio(&report->runs, run, key).text &&
		    (!best || run_measure(run, key) > run_measure(best, key)))
			best = run;
	return best;
}

static void put_answer(FILE *out, const struct report *report, const struct run *best)
{
	const struct heading *life = life_heading(report, run_kind(best));
	const struct run *baseline = baseline_of(&report->runs, best);
	struct number_text ratio = baseline_ratio(&report->runs, best, life->key);

	fputs("<p class=\"answer\">The baseline is <b>", out);
	put_html(out, baseline->label);
	fputs("</b>", out);
	if (run_kind(best) == RUN_WORKLOAD)
		fprintf(out, ", which wears out after %s",
			readable_as(run_measure(baseline, life->key), life->quantity).text);
	fputs(". Of the others, <b>", out);
	put_html(out, best->label);
	if (run_kind(best) == RUN_WORKLOAD)
		fprintf(out, "</b> lasts longest: %s, or <b>%s</b> as long.</p>\n",
			readable_as(run_measure(best, life->key), life->quantity).text, ratio.text);
	else
		fprintf(out,
			"</b> took the most host writes per physical page%s: <b>%s</b> as many.</p>\n",
			run_is_simulation(best) ? " until half of the capacity was gone" : "",
			ratio.text);
}

static void start_table(FILE *out, const char *name, const struct heading *headings)
{
	fprintf(out, "<div class=\"table\"><table>\n<tr><th>%s", name);
	for (const struct heading *heading = headings; heading->text; heading++)
		fprintf(out, "<th>%s", heading->text);
}

static void start_row(FILE *out, const struct report *report, const struct run *run)
{
	fprintf(out, "\n<tr><td><a href=\"#run%u\">%u. ", run_index(report, run),
		run_index(report, run));
	put_html(out, run->label);
	fputs("</a>", out);
}

static void put_scores(FILE *out, const struct report *report)
{
	start_table(out, "Policy's score", score_headings);
	for_each_run(run, &report->runs) {
		if (isnan(run_number(run, "pages_retired_late")))
			continue;
		start_row(out, report, run);
		for (const struct heading *heading = score_headings; heading->text; heading++)
			put_cell(out, report, run, heading);
	}
	fputs("\n</table></div>\n", out);
}

static void put_table(FILE *out, const struct report *report, enum run_kind kind)
{
	const struct heading *headings = tables[kind].headings;
	const struct run *rival = best_rival(report, kind);
	bool started = false;

	if (rival)
		put_answer(out, report, rival);
	for_each_run(run, &report->runs) {
		if (run_kind(run) != kind)
			continue;
		if (!started)
			start_table(out, tables[kind].name, headings);
		started = true;
		start_row(out, report, run);
		if (rival && run == baseline_of(&report->runs, run))
			fputs(" <small>baseline</small>", out);
		if (run_list(run, "warnings"))
			fputs(" <small class=\"warning\">has a warning</small>", out);
		for (const struct heading *heading = headings; heading->text; heading++)
			put_cell(out, report, run, heading);
	}
	if (started)
		fputs("\n</table></div>\n", out);
}

void report_write_tables(const struct report *report, FILE *out)
{
	for (enum run_kind kind = 0; kind < NR_RUN_KINDS; kind++)
		put_table(out, report, kind);
	if (runs_have_scores(&report->runs))
		put_scores(out, report);
}
