// SPDX-License-Identifier: GPL-2.0
/* The HTML page. It has no scripts, and its policy lets it load nothing from outside. */
#include <math.h>

#include "pcmctl/report/baseline.h"
#include "pcmctl/report/quote.h"
#include "pcmctl/report/readable.h"
#include "pcmctl/report/report.h"

static const char head[] =
	"<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n"
	"<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
	"<meta http-equiv=\"Content-Security-Policy\"\n"
	" content=\"default-src 'none'; img-src data:; style-src 'unsafe-inline'\">\n"
	"<style>\n"
	"body { font: 15px/1.5 sans-serif; color: #222; background: white; max-width: 1400px;\n"
	" margin: 2em auto; padding: 0 1em }\n"
	"h1, h2, p, td:first-child { overflow-wrap: anywhere }\n"
	"h2 { border-top: 1px solid #ddd; margin-top: 1.5em; padding-top: 1em }\n"
	".table { overflow-x: auto; margin: 1em 0 }\n"
	"table { border-collapse: collapse; font-variant-numeric: tabular-nums }\n"
	"th, td { padding: .3em .8em; text-align: right; border-bottom: 1px solid #ddd }\n"
	"td { vertical-align: top } td b { display: block } small { color: #555 }\n"
	".answer { font-size: 120% }\n"
	"td + td { white-space: nowrap }\n"
	"th:first-child, td:first-child { text-align: left; min-width: 10em }\n"
	".figures { display: grid; gap: 1.5em; align-items: start;\n"
	" grid-template-columns: repeat(auto-fill, minmax(min(520px, 100%), 1fr)) }\n"
	"figure { margin: 0 } img { width: 100%; max-width: 720px }\n"
	"figcaption, .note { color: #555; font-size: 90% }\n"
	"pre { background: #f4f4f4; padding: .7em; white-space: pre-wrap }\n"
	"</style>\n";

static const char no_history[] =
	"<p class=\"note\">A disk keeps no history. For capacity and faults over time,\n"
	"give a log of <code>pcmctl watch</code> under the same label.</p>\n";

enum style {
	TEXT,
	NUMBER,
	BYTES
};

struct heading {
	const char *text, *key;
	enum style style;
	bool compared; /* with the baseline */
};

static const struct heading disk_headings[] = {
	{ "State", "state", TEXT },
	{ "Written", "bytes_written", BYTES, true },
	{ "Host writes per page", WRITES_PER_PAGE, NUMBER, true },
	{ "Page writes", "page_writes", NUMBER },
	{ "Stuck cells", "stuck_cells", NUMBER },
	{ "Pages", "pages_total", NUMBER },
	{ "Retired", "pages_retired", NUMBER },
	{ "Grouped", "pages_grouped", NUMBER },
	{ "Capacity", "effective_capacity", BYTES },
	{ "Overhead bits", "overhead_bits", NUMBER },
	{},
};

static const struct heading simulation_headings[] = {
	{ "Writes to 50% lost", "writes_to_50pct", NUMBER, true },
	{ "Writes to 5% lost", "writes_to_5pct", NUMBER, true },
	{ "Mean page life", "mean_page_life", NUMBER, true },
	{ "Faults per page", "faults_per_page", NUMBER, true },
	{ "Overhead bits", "overhead_bits", NUMBER },
	{ "Chips", "runs", NUMBER },
	{},
};

static void put_cell(FILE *out, const struct report *report, const struct run *run,
		     const struct heading *heading)
{
	double number = run_measure(run, heading->key);
	double percent = 100 * run_interval(run, heading->key) / number;
	struct number_text ratio = baseline_ratio(&report->runs, run, heading->key);

	fputs("<td>", out);
	if (heading->style == TEXT)
		put_html(out, run_text(run, heading->key));
	else if (!is_readable(number))
		fputs("&ndash;", out);
	else
		fputs((heading->style == BYTES ? bytes_text(number) : readable(number)).text, out);
	if (is_readable(percent))
		fprintf(out, " <small>&plusmn; %.*f%%</small>", percent < 0.95 ? 2 : 1, percent);
	if (heading->compared && *ratio.text)
		fprintf(out, " <b>%s</b>", ratio.text);
}

static void put_name(FILE *out, const struct report *report, const struct run *run)
{
	fprintf(out, "%u. ", run_index(report, run));
	put_html(out, run->label);
}

static const char *life_key(const struct run *run)
{
	return run_is_simulation(run) ? "writes_to_50pct" : WRITES_PER_PAGE;
}

/* The run that outlasts the others of its kind, leaving out the baseline; or NULL. */
static const struct run *best_rival(const struct report *report, bool simulations)
{
	const struct run *best = NULL;

	for_each_run(run, &report->runs) {
		const char *key = life_key(run);

		if (run_is_simulation(run) == simulations &&
		    *baseline_ratio(&report->runs, run, key).text &&
		    (!best || run_measure(run, key) > run_measure(best, key)))
			best = run;
	}
	return best;
}

static void put_answer(FILE *out, const struct report *report, const struct run *best)
{
	fputs("<p class=\"answer\">The baseline is <b>", out);
	put_html(out, baseline_of(&report->runs, best)->label);
	fputs("</b>. Of the others, <b>", out);
	put_html(out, best->label);
	fprintf(out, "</b> took the most host writes per physical page%s: <b>%s</b> as many.</p>\n",
		run_is_simulation(best) ? " until half of the capacity was gone" : "",
		baseline_ratio(&report->runs, best, life_key(best)).text);
}

static void put_table(FILE *out, const struct report *report, bool simulations)
{
	const struct heading *headings = simulations ? simulation_headings : disk_headings;
	const struct run *rival = best_rival(report, simulations);
	bool started = false;

	if (rival)
		put_answer(out, report, rival);
	for_each_run(run, &report->runs) {
		if (run_is_simulation(run) != simulations)
			continue;
		if (!started) {
			fprintf(out, "<div class=\"table\"><table>\n<tr><th>%s",
				simulations ? "Simulation" : "Disk");
			for (const struct heading *heading = headings; heading->text; heading++)
				fprintf(out, "<th>%s", heading->text);
		}
		started = true;
		fprintf(out, "\n<tr><td><a href=\"#run%u\">", run_index(report, run));
		put_name(out, report, run);
		fputs("</a>", out);
		if (rival && run == baseline_of(&report->runs, run))
			fputs(" <small>baseline</small>", out);
		for (const struct heading *heading = headings; heading->text; heading++)
			put_cell(out, report, run, heading);
	}
	if (started)
		fputs("\n</table></div>\n", out);
}

static void put_figures(FILE *out, const struct report *report, const struct run *run)
{
	fputs("<div class=\"figures\">\n", out);
	for (u32 i = 0; i < report->nr_figures; i++) {
		const struct figure *figure = &report->figures[i];
		char *name;
		FILE *svg;

		if (figure->run != run)
			continue;
		name = text_of("%s.svg", figure->name);
		svg = report_open(report, name, "re");
		fprintf(out, "<figure><img alt=\"%s\" src=\"data:image/svg+xml,", figure->caption);
		put_url_data(out, svg);
		fprintf(out, "\">\n<figcaption>%s (%s)</figcaption></figure>\n", figure->caption,
			name);
		report_close(report, svg);
		free(name);
	}
	fputs("</div>\n", out);
}

static void put_command(FILE *out, const struct run *run)
{
	double runs = run_number(run, "runs"), width = run_number(run, "write_width");

	fprintf(out, "<pre>pcmctl %s ", run_is_simulation(run) ? "sim" : "create");
	put_shell_words(out, run_text(run, "config"));
	if (runs > 1)
		fprintf(out, " --runs %.0f", runs);
	if (width < PCM_PAGE_BITS)
		fprintf(out, " --write-width %.0f", width);
	if (!strcmp(run_text(run, "engine"), "exact"))
		fputs(" --exact", out);
	fputs("</pre>\n", out);
}

static void put_run(FILE *out, const struct report *report, const struct run *run)
{
	fprintf(out, "<h2 id=\"run%u\">", run_index(report, run));
	put_name(out, report, run);
	fputs("</h2>\n<p class=\"note\">From ", out);
	for (size_t i = 0; i < json_object_array_length(run->sources); i++) {
		fputs(i ? " and " : "", out);
		put_html(out, json_object_get_string(json_object_array_get_idx(run->sources, i)));
	}
	fputs(run_is_simulation(run) ? ". This repeats it:" : ". This makes the same chip, unworn:",
	      out);
	fputs("</p>\n", out);
	put_command(out, run);
	put_figures(out, report, run);
	if (run->map.pages && !run->cells)
		fputs("<p class=\"note\">Nothing has been written to it.</p>\n", out);
	else if (run->map.pages && !run->moments)
		fputs(no_history, out);
}

void report_write_page(const struct report *report, FILE *out)
{
	fprintf(out, "%s<title>", head);
	put_html(out, report->title);
	fputs("</title>\n<h1>", out);
	put_html(out, report->title);
	fputs("</h1>\n", out);
	put_table(out, report, false);
	put_table(out, report, true);
	put_figures(out, report, NULL);
	for_each_run(run, &report->runs)
		put_run(out, report, run);
	fputs("<p class=\"note\">The plots (SVG), their data (CSV) and their script are in ", out);
	put_html(out, basename(report->folder));
	fputs(". This page does not need them.</p>\n</html>\n", out);
}
