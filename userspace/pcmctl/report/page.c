// SPDX-License-Identifier: GPL-2.0
/* The HTML page. It has no scripts, and its policy lets it load nothing from outside. */
#include <math.h>

#include "pcmctl/output/quote.h"
#include "pcmctl/output/readable.h"
#include "pcmctl/report/repeat.h"
#include "pcmctl/report/report.h"

#define KILLERS_SHOWN 5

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
	".answer { font-size: 120% } .warning { color: #b03000 }\n"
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

static void put_warnings(FILE *out, struct json_object *warnings)
{
	for (size_t i = 0; warnings && i < json_object_array_length(warnings); i++) {
		fputs("<p class=\"warning\">Warning: ", out);
		put_html(out, json_object_get_string(json_object_array_get_idx(warnings, i)) ?: "");
		fputs(".</p>\n", out);
	}
}

static void put_killers(FILE *out, struct json_object *killers)
{
	if (!killers)
		return;
	fputs("<p>The logical pages that wore out the most physical ones:", out);
	for (size_t i = 0; i < min_t(size_t, json_object_array_length(killers), KILLERS_SHOWN);
	     i++) {
		struct json_object *killer = json_object_array_get_idx(killers, i);

		fprintf(out, "%s %.0f (%.3g%%)", i ? "," : "", json_real(killer, "page"),
			100 * json_real(killer, "share"));
	}
	fputs(".</p>\n", out);
}

static void put_run(FILE *out, const struct report *report, const struct run *run)
{
	fprintf(out, "<h2 id=\"run%u\">%u. ", run_index(report, run), run_index(report, run));
	put_html(out, run->label);
	fputs("</h2>\n<p class=\"note\">From ", out);
	for (size_t i = 0; i < json_object_array_length(run->sources); i++) {
		fputs(i ? " and " : "", out);
		put_html(out, json_object_get_string(json_object_array_get_idx(run->sources, i)));
	}
	fprintf(out, ". %s:</p>\n", repeat_claim(run));
	repeat_put_command(out, run);
	put_warnings(out, run_list(run, "warnings"));
	put_killers(out, run_list(run, "killers"));
	put_figures(out, report, run);
	if (run->cells && !run->cells->known)
		fputs("<p class=\"note\">There is no map of cells: that needs count=all.</p>\n",
		      out);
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
	report_write_tables(report, out);
	put_figures(out, report, NULL);
	for_each_run(run, &report->runs)
		put_run(out, report, run);
	fputs("<p class=\"note\">The plots (SVG), their data (CSV) and their script are in ", out);
	put_html(out, basename(report->folder));
	fputs(". This page does not need them.</p>\n</html>\n", out);
}
