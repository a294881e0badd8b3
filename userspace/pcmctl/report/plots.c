// SPDX-License-Identifier: GPL-2.0
/* Writes the gnuplot script, which stays in the folder for the user to restyle, and runs it. */
#include <fcntl.h>
#include <math.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include "pcmctl/cli/fail.h"
#include "pcmctl/report/baseline.h"
#include "pcmctl/output/quote.h"
#include "pcmctl/output/readable.h"
#include "pcmctl/report/report.h"

#define MAX_CURVES 16
#define MAX_LABEL 60
#define CELL_ROWS 64
/* In pixels: a plot of curves down to its legend, the part under its axis, a legend's line. */
#define CURVES_HEIGHT 360
#define AXIS_HEIGHT 70
#define LEGEND_LINE 20
#define HOST_WRITES "Host writes per physical page"
#define HOST_BYTES "Written by the host"
#define PAGES_LEFT "Capacity (% of all pages)"
#define LIFE_CAPTION "Capacity under a workload, spares included, until a write has no place."
#define WORN_OUT_CAPTION "Life under a workload; whiskers are 95% intervals."

/* The colours are Okabe and Ito's, which survive colour blindness. */
static const char preamble[] =
	"# Redraw the plots with: gnuplot " PLOT_SCRIPT "\n"
	"set encoding utf8\n"
	"array COLOUR[8] = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', \\\n"
	"	'#e69f00', '#56b4e9', '#000000', '#999999']\n"
	"do for [i=1:16] {\n"
	"	set linetype i lc rgb COLOUR[(i - 1) % 8 + 1] lw 2 dt 1 + (i - 1) / 8\n"
	"}\n";

static const char style[] = "reset\n"
			    "set datafile separator comma\n"
			    "set datafile columnheaders\n"
			    "set border 3 lc rgb '#555555' lw 1\n"
			    "set tics nomirror out scale 0.5\n"
			    "set format '%.12g'\n";

static const char heat_style[] =
	"unset key\n"
	"set border 15\n"
	"set palette defined (0 '#fff3c4', 1 '#fdb44b', 2 '#f0701a', 3 '#d01f2f')\n";

struct plotter {
	struct report *report;
	FILE *out;
};

static void start_figure(struct plotter *plotter, const struct run *run, const char *name,
			 u32 height, const char *caption)
{
	struct report *report = plotter->report;
	struct figure *figure;

	report->figures =
		need_memory(reallocarray(report->figures, report->nr_figures + 1, sizeof(*figure)));
	figure = &report->figures[report->nr_figures++];
	*figure = (struct figure){ .caption = caption, .run = run };
	if (run)
		snprintf(figure->name, sizeof(figure->name), "run%u-%s", run_index(report, run),
			 name);
	else
		strscpy(figure->name, name, sizeof(figure->name));
	fprintf(plotter->out,
		"\nset terminal svg size 720,%u font 'sans-serif,13' noenhanced background 'white'\n"
		"set output '%s.svg'\n%s",
		height, figure->name, style);
}

/* The number ties a plot to the tables, where a long label is whole. */
static void put_label(const struct plotter *plotter, const struct run *run)
{
	int len = strnlen(run->label, MAX_LABEL);
	char *label;

	while ((run->label[len] & 0xc0) == 0x80)
		len--;
	label = text_of("%u. %.*s%s", run_index(plotter->report, run), len, run->label,
			run->label[len] ? "..." : "");
	put_gnuplot(plotter->out, label);
	free(label);
}

/* Plots divide their x values by UNIT, so that the tics stay short. */
static void set_x_axis(FILE *out, const char *label, enum quantity quantity, double most)
{
	struct magnitude unit = magnitude_of(most >= 0.1 && most < 1e4 ? 1 : most);

	if (quantity != AS_NUMBER)
		unit = quantity == AS_YEARS ? time_unit_of(most) : byte_unit_of(most);
	fprintf(out, "UNIT = %e\nset xrange [0:*]\nset xlabel '%s", unit.size, label);
	if (unit.name)
		fprintf(out, " (%s%s)", unit.name, islower(*unit.name) ? "s" : "");
	fputs("'\n", out);
}

/* Runs under a workload are drawn in years if they all can be, and otherwise in bytes. */
static bool is_drawn_as(const struct report *report, enum quantity quantity)
{
	return quantity == AS_NUMBER || (quantity == AS_YEARS) == runs_have_years(&report->runs);
}

static u32 count_runs(const struct report *report, bool (*has)(const struct run *))
{
	u32 count = 0;

	for_each_run(run, &report->runs)
		count += has(run);
	return count;
}

static bool has_history(const struct run *run)
{
	return run->moments > 1 && run->history[run->moments - 1].writes > run->history->writes;
}

static bool has_capacity(const struct run *run)
{
	return has_history(run) && run_kind(run) != RUN_WORKLOAD;
}

static bool has_life(const struct run *run)
{
	return has_history(run) && run_kind(run) == RUN_WORKLOAD;
}

static bool has_faults(const struct run *run)
{
	return has_capacity(run) && !isnan(run->history->faults);
}

static bool has_line_faults(const struct run *run)
{
	return run_list(run, "line_faults");
}

static double last_moment(const struct run *run)
{
	return run->history[run->moments - 1].writes;
}

static double last_year(const struct run *run)
{
	return run_years_at(run, run->moments - 1);
}

static double most_line_faults(const struct run *run)
{
	return json_object_array_length(run_list(run, "line_faults"));
}

static const struct curves {
	const char *name, *caption, *x_label, *y_label, *table, *columns;
	bool (*has)(const struct run *run);
	double (*last_x)(const struct run *run);
	enum quantity quantity; /* of x */
} all_curves[] = {
	{ "workload-capacity", LIFE_CAPTION, "Time", PAGES_LEFT, "life", "(100 * $2) with steps",
	  has_life, last_year, AS_YEARS },
	{ "workload-capacity", LIFE_CAPTION, HOST_BYTES, PAGES_LEFT, "life",
	  "(100 * $2) with steps", has_life, last_moment, AS_BYTES },
	{ "capacity", "Capacity over time. Spares count, so a disk can start above 100%.",
	  HOST_WRITES, "Effective capacity (% of size)", "history", "(100 * $2) with lines",
	  has_capacity, last_moment },
	{ "faults", "Faults over time.", HOST_WRITES, "Stuck cells per physical page", "history",
	  "3 with lines", has_faults, last_moment },
	{ "line-faults", "Faults in each line when its page died.", "Stuck cells in the line",
	  "Share of lines (%)", "line-faults", "(100 * $2) with linespoints pt 7 ps 0.5",
	  has_line_faults, most_line_faults },
};

static double curves_extent(const struct report *report, const struct curves *curves)
{
	double most = 0;
	u32 drawn = 0;

	for_each_run(run, &report->runs)
		if (curves->has(run) && drawn++ < MAX_CURVES)
			most = fmax(most, curves->last_x(run));
	return most;
}

/* Left to itself, gnuplot lays the legend over the axis's label. */
static void start_with_legend(struct plotter *plotter, const char *name, u32 count,
			      const char *caption)
{
	double legend = LEGEND_LINE * (min(count, MAX_CURVES) + 1), height = CURVES_HEIGHT + legend;

	start_figure(plotter, NULL, name, height, caption);
	if (count > MAX_CURVES)
		fprintf(plotter->out, "set title 'The first %u of %u runs'\n", MAX_CURVES, count);
	fprintf(plotter->out,
		"set grid lc rgb '#dddddd' dt 1\nset bmargin at screen %.4f\n"
		"set key at screen 0.02,%.4f top left horizontal maxcols 1 reverse Left\n",
		(legend + AXIS_HEIGHT) / height, legend / height);
}

static void plot_curves(struct plotter *plotter, const struct curves *curves)
{
	u32 count = count_runs(plotter->report, curves->has), drawn = 0;
	FILE *out = plotter->out;

	if (!count || !is_drawn_as(plotter->report, curves->quantity))
		return;
	start_with_legend(plotter, curves->name, count, curves->caption);
	set_x_axis(out, curves->x_label, curves->quantity, curves_extent(plotter->report, curves));
	fprintf(out, "set ylabel '%s'\nset yrange [%s]\nplot", curves->y_label,
		curves->has == has_life ? "*<99:100" : "0:1e-3<*");
	for_each_run(run, &plotter->report->runs) {
		u32 index = run_index(plotter->report, run);

		if (!curves->has(run) || drawn == MAX_CURVES)
			continue;
		fprintf(out, "%s \\\n\t'run%u-%s.csv' using ($%u / UNIT):%s lt %u title ",
			drawn++ ? "," : "", index, curves->table,
			curves->quantity == AS_YEARS ? 3 : 1, curves->columns,
			(index - 1) % MAX_CURVES + 1);
		put_label(plotter, run);
	}
	fputc('\n', out);
}

static const struct bars {
	const char *name, *caption, *key, *x_label;
	enum quantity quantity;
} all_bars[] = {
	{ "workload-life", WORN_OUT_CAPTION, "years_to_worn_out", "Time until worn out", AS_YEARS },
	{ "workload-life", WORN_OUT_CAPTION, "bytes_to_worn_out", HOST_BYTES, AS_BYTES },
	{ "life", "Writes until half of the capacity is gone; whiskers are 95% intervals.",
	  "writes_to_50pct", HOST_WRITES },
	{ "written", "Writes taken. Only a disk that is worn out has shown its whole life.",
	  WRITES_PER_PAGE, HOST_WRITES },
};

static bool has_bar(const struct run *run, const struct bars *bars)
{
	double length = run_measure(run, bars->key);

	return length > 0 && is_readable(length);
}

/* Not by a tic, whose label gnuplot takes for a printf format and cuts short. */
static void name_bar(struct plotter *plotter, const struct bars *bars, const struct run *run,
		     u32 row)
{
	struct number_text ratio = baseline_ratio(&plotter->report->runs, run, bars->key);
	double length = run_measure(run, bars->key);
	FILE *out = plotter->out;

	fputs("set label ", out);
	put_label(plotter, run);
	fprintf(out, " at 0,%u - 0.42 offset 0.5,0\n", row);
	fprintf(out, "set label '%s%s%s%s' at %e / UNIT,%u offset 0.7,0 front\n",
		readable_as(length, bars->quantity).text, run_has_ended(run) ? "" : " and more",
		*ratio.text ? ", " : "", ratio.text, length + fmax(run_interval(run, bars->key), 0),
		row);
}

static void plot_bars(struct plotter *plotter, const struct bars *bars)
{
	const struct runs *runs = &plotter->report->runs;
	bool whiskers = false, unfinished = false;
	FILE *out = plotter->out;
	u32 count = 0, row = 0;
	double most = 0;

	for_each_run(run, runs) {
		if (!has_bar(run, bars))
			continue;
		count++;
		most = fmax(most, run_measure(run, bars->key));
		whiskers |= isfinite(run_interval(run, bars->key));
		unfinished |= !run_has_ended(run);
	}
	if (count < 2 || !is_drawn_as(plotter->report, bars->quantity))
		return;
	start_figure(plotter, NULL, bars->name, 80 + 48 * count, bars->caption);
	set_x_axis(out, bars->x_label, bars->quantity, most);
	fprintf(out, "array ROW[%u]\nunset ytics\n", runs->count);
	for_each_run(run, runs) {
		fprintf(out, "ROW[%u] = ", run_index(plotter->report, run));
		if (has_bar(run, bars)) {
			fprintf(out, "%u\n", ++row);
			name_bar(plotter, bars, run, row);
		} else {
			fputs("NaN\n", out);
		}
	}
	fprintf(out,
		"unset key\nset yrange [%u.4:0.3]\nset rmargin %u\n"
		"set grid xtics lc rgb '#dddddd' dt 1\nKEY = '%s'\n"
		"plot 'summary.csv' using (column(KEY) / UNIT / 2):(ROW[$1]): \\\n"
		"\t\t(column(KEY) / UNIT / 2):(0.2):((int($1) - 1) %% %u + 1) \\\n"
		"\t\twith boxxyerror fs solid noborder lc variable",
		count, unfinished ? 30 : 22, bars->key, MAX_CURVES);
	if (whiskers)
		fputs(", \\\n\t'' using (column(KEY) / UNIT):(ROW[$1]):(column(KEY.'_ci95') / UNIT) \\\n"
		      "\t\twith xerrorbars pt -1 lc 'black' lw 1",
		      out);
	fputc('\n', out);
}

static bool has_score(const struct run *run)
{
	return isfinite(run_share_avoided(run) + run_number(run, "capacity_given_up"));
}

/* Hollow marks of different shapes and sizes, since policies often share a point. */
static void plot_scores(struct plotter *plotter)
{
	static const u32 shapes[] = { 6, 4, 8, 10, 12, 14, 2, 1 };
	u32 count = count_runs(plotter->report, has_score), drawn = 0;
	FILE *out = plotter->out;

	if (!count || !runs_have_scores(&plotter->report->runs))
		return;
	start_with_legend(
		plotter, "policies", count,
		"Errors avoided against capacity given up. Up and to the left is better.");
	fputs("set xlabel 'Capacity given up (% of the life of all pages)'\n"
	      "set ylabel 'Uncorrectable writes avoided (%)'\n"
	      "set xrange [0:1e-3<*]\nset yrange [0:105]\nunset clip points\nplot",
	      out);
	for_each_run(run, &plotter->report->runs) {
		u32 index = run_index(plotter->report, run);

		if (!has_score(run) || drawn == MAX_CURVES)
			continue;
		fprintf(out,
			"%s \\\n\t'scores.csv' using ($1 == %u ? 100 * column('capacity_given_up') : NaN):(100 * $2) \\\n"
			"\t\twith points lt %u dt 1 pt %u ps %g title ",
			drawn ? "," : "", index, (index - 1) % MAX_CURVES + 1,
			shapes[drawn % ARRAY_SIZE(shapes)], drawn < ARRAY_SIZE(shapes) ? 1.3 : 0.8);
		put_label(plotter, run);
		drawn++;
	}
	fputc('\n', out);
}

static void plot_wear(struct plotter *plotter, const struct run *run)
{
	struct tiling tiling = tiling_of(&run->map);
	u32 row_pages = tiling.columns * tiling.pages_per_square;
	double mark = fmin(48.0 / tiling.columns, 1.5);

	start_figure(plotter, run, "wear", 400,
		     "Physical pages. White is unwritten, a cross retired, a ring grouped.");
	fprintf(plotter->out,
		"%sset xlabel 'Page within the row'\nset ylabel 'First page of the row'\n"
		"set cblabel 'Writes%s'\nset logscale cb\nset cbrange [1:%llu]\n"
		"set format cb '%%.0s%%c'\n"
		"ROW = %u; STEP = %u\nset xrange [0:ROW]\nset yrange [%u * ROW:0]\n"
		"set xtics ROW / %u\nset ytics ROW * %u\nset format xy '%%.0f'\n"
		"x(page) = page - floor(page / ROW) * ROW + STEP / 2.0\n"
		"y(page) = (floor(page / ROW) + 0.5) * ROW\n"
		"plot 'run%u-wear.csv' using (x($1)):($2 > 0 ? y($1) : NaN):(STEP / 2.0):(ROW / 2.0):2 \\\n"
		"\t\twith boxxyerror fs solid noborder lc palette, \\\n"
		"\t'' using (x($1)):($3 > 0 ? y($1) : NaN) with points pt 2 ps %g lw 1 lc 'black', \\\n"
		"\t'' using (x($1)):($4 > 0 ? y($1) : NaN) with points pt 6 ps %g lw 1 lc '#0072b2'\n",
		heat_style, tiling.pages_per_square > 1 ? " (most in the square)" : "",
		max(run->map.page[run->map.hottest].writes, 10ULL), row_pages,
		tiling.pages_per_square, tiling.rows, min(tiling.columns, 8U),
		DIV_ROUND_UP(tiling.rows, 8), run_index(plotter->report, run), mark, mark);
}

/* A row is 64 bytes, however many cells those take. */
static void plot_cells(struct plotter *plotter, const struct run *run)
{
	u32 columns = DIV_ROUND_UP(run->cells->count, CELL_ROWS);
	u32 in_full_rows = run->cells->count / columns * columns;

	start_figure(plotter, run, "cells", 400,
		     "The data cells of the most written page. A cross marks a stuck cell.");
	fprintf(plotter->out,
		"%sset title 'Page %u, after %llu writes'\nset xlabel 'Cell within the row'\n"
		"set ylabel 'First byte of the row'\nset cblabel 'Flips'\nset cbrange [0:1<*]\n"
		"ROW = %u; BYTES = %u\nset xrange [0:ROW]\nset yrange [%u:0]\n"
		"set xtics 64\nset ytics 512\n"
		"x(cell) = int(cell) %% ROW + 0.5\ny(cell) = (int(cell) / ROW + 0.5) * BYTES\n"
		"plot 'run%u-cells.csv' every ::0::%u using (x($1)):(y($1)):2 with image, \\\n",
		heat_style, run->map.hottest, run->map.page[run->map.hottest].writes, columns,
		PCM_PAGE_SIZE / CELL_ROWS, PCM_PAGE_SIZE, run_index(plotter->report, run),
		in_full_rows - 1);
	/* gnuplot shears an image whose last row is short. */
	if (in_full_rows < run->cells->count)
		fprintf(plotter->out,
			"\t'' every ::%u using (x($1)):(y($1)):(0.5):(BYTES / 2):2 \\\n"
			"\t\twith boxxyerror fs solid noborder lc palette, \\\n",
			in_full_rows);
	fputs("\t'' using (x($1)):($3 > 0 ? y($1) : NaN) with points pt 2 ps 0.6 lw 1 lc 'black'\n",
	      plotter->out);
}

/* Runs gnuplot with one argument and none of the user's defaults. Returns whether it succeeded. */
static bool run_gnuplot(const char *folder, const char *argument)
{
	char *const argv[] = { "gnuplot", "--default-settings", (char *)argument, NULL };
	posix_spawn_file_actions_t actions;
	int status, ret;
	pid_t child;

	posix_spawn_file_actions_init(&actions);
	posix_spawn_file_actions_addchdir_np(&actions, folder);
	posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
	posix_spawn_file_actions_adddup2(&actions, STDERR_FILENO, STDOUT_FILENO);
	ret = posix_spawnp(&child, argv[0], &actions, NULL, argv, environ);
	posix_spawn_file_actions_destroy(&actions);
	if (ret)
		die("report draws with gnuplot 5.4 or later, which cannot be run: %s; %s",
		    strerror(ret), "on Debian, install gnuplot-nox");
	return waitpid(child, &status, 0) == child && !status;
}

void report_need_gnuplot(void)
{
	if (!run_gnuplot("/", "/dev/null"))
		die("gnuplot does not work");
}

void report_draw(struct report *report)
{
	struct plotter plotter = { report, report_open(report, PLOT_SCRIPT, "we") };

	fputs(preamble, plotter.out);
	plot_scores(&plotter);
	for (u32 i = 0; i < ARRAY_SIZE(all_bars); i++)
		plot_bars(&plotter, &all_bars[i]);
	for (u32 i = 0; i < ARRAY_SIZE(all_curves); i++)
		plot_curves(&plotter, &all_curves[i]);
	for_each_run(run, &report->runs) {
		if (run->cells)
			plot_wear(&plotter, run);
		if (run->cells && run->cells->known)
			plot_cells(&plotter, run);
	}
	report_close(report, plotter.out);
	if (!run_gnuplot(report->folder, PLOT_SCRIPT))
		die("gnuplot failed on %s/%s; it must be 5.4 or later", report->folder,
		    PLOT_SCRIPT);
}
