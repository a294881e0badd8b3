// SPDX-License-Identifier: GPL-2.0
/* The report's CSV files. The plots are drawn from these and from nothing else. */
#include <math.h>

#include "core/common/names.h"
#include "pcmctl/cli/fail.h"
#include "pcmctl/output/quote.h"
#include "pcmctl/report/report.h"
#include "pcmctl/sweep/metrics.h"

#define MAX_SQUARES 8192

FILE *report_open(const struct report *report, const char *name, const char *mode)
{
	char *path = text_of("%s/%s", report->folder, name);
	FILE *file = fopen(path, mode);

	if (!file)
		die("%s: %s", path, strerror(errno));
	free(path);
	return file;
}

void report_close(const struct report *report, FILE *file)
{
	if (ferror(file) || fclose(file))
		die("%s: %s", report->folder, strerror(errno));
}

struct tiling tiling_of(const struct wear_map *map)
{
	struct tiling tiling = { .pages_per_square = 1, .columns = 2 };

	while (DIV_ROUND_UP(map->pages, tiling.pages_per_square) > MAX_SQUARES)
		tiling.pages_per_square *= 2;
	tiling.squares = DIV_ROUND_UP(map->pages, tiling.pages_per_square);
	while (tiling.columns * tiling.columns < 2 * tiling.squares)
		tiling.columns *= 2;
	tiling.rows = DIV_ROUND_UP(tiling.squares, tiling.columns);
	return tiling;
}

static FILE *start_table(const struct report *report, const struct run *run, const char *name,
			 const char *header)
{
	char *full_name = text_of("run%u-%s.csv", run_index(report, run), name);
	FILE *out = report_open(report, full_name, "we");

	free(full_name);
	fprintf(out, "%s\n", header);
	return out;
}

/* A field after the first. It is empty if the number is not known. */
static void put_number(FILE *out, double number)
{
	fputc(',', out);
	if (isfinite(number))
		fprintf(out, "%.15g", number);
}

static void put_text(FILE *out, const char *text)
{
	fputc(',', out);
	put_csv(out, text);
}

static void write_history(const struct report *report, const struct run *run)
{
	FILE *out = start_table(report, run, "history", "writes_per_page,capacity,faults_per_page");

	for (u32 i = 0; i < run->moments; i++) {
		fprintf(out, "%.15g", run->history[i].writes);
		put_number(out, run->history[i].capacity);
		put_number(out, run->history[i].faults);
		fputc('\n', out);
	}
	report_close(report, out);
}

static void write_life(const struct report *report, const struct run *run)
{
	FILE *out = start_table(report, run, "life", "bytes,capacity,years");

	for (u32 i = 0; i < run->moments; i++) {
		fprintf(out, "%.15g", run->history[i].writes);
		put_number(out, run->history[i].capacity);
		put_number(out, run_years_at(run, i));
		fputc('\n', out);
	}
	report_close(report, out);
}

static void write_line_faults(const struct report *report, const struct run *run,
			      struct json_object *shares)
{
	FILE *out = start_table(report, run, "line-faults", "faults,share_of_lines");

	for (size_t i = 0; i < json_object_array_length(shares); i++)
		fprintf(out, "%zu,%.15g\n", i,
			json_object_get_double(json_object_array_get_idx(shares, i)));
	report_close(report, out);
}

static void write_pages(const struct report *report, const struct run *run)
{
	FILE *out = start_table(report, run, "pages", "page,state,writes,faults");

	for (u32 i = 0; i < run->map.pages; i++) {
		const struct page_wear *page = &run->map.page[i];

		if (page->writes || page->faults || page->state != PCM_PAGE_NORMAL)
			fprintf(out, "%u,%s,%llu,%u\n", i, pcm_page_state_name(page->state),
				page->writes, page->faults);
	}
	report_close(report, out);
}

static void write_squares(const struct report *report, const struct run *run)
{
	FILE *out = start_table(report, run, "wear", "first_page,most_writes,retired,grouped");
	struct tiling tiling = tiling_of(&run->map);

	for (u32 i = 0; i < tiling.squares; i++) {
		u32 first = i * tiling.pages_per_square;
		struct wear_square square = wear_map_square(&run->map, first,
							    tiling.pages_per_square);

		fprintf(out, "%u,%llu,%u,%u\n", first, square.most_writes, square.retired,
			square.grouped);
	}
	report_close(report, out);
}

static void write_cells(const struct report *report, const struct run *run)
{
	FILE *out = start_table(report, run, "cells", "cell,flips,stuck");

	for (u32 i = 0; i < run->cells->count; i++)
		fprintf(out, "%u,%llu,%d\n", i, run->cells->flips[i], run->cells->stuck[i]);
	report_close(report, out);
}

static void put_estimate(FILE *out, const struct run *run, const char *key)
{
	put_number(out, run_number(run, key));
	put_number(out, run_interval(run, key));
}

static void write_summary(const struct report *report)
{
	static const char *const counts[] = {
		"overhead_bits", "bytes_written", "page_writes",   "cell_flips",
		"stuck_cells",	 "pages_total",	  "pages_retired", "effective_capacity",
	};
	static const char *const estimates[] = { "faults_per_page", "mean_page_life",
						 "writes_to_5pct", "writes_to_50pct" };
	static const char *const lives[] = { "bytes_to_worn_out", "years_to_worn_out",
					     "years_to_first_retirement", "write_amplification" };
	FILE *out = report_open(report, "summary.csv", "we");

	fputs("run,writes_per_page", out);
	for (u32 i = 0; i < ARRAY_SIZE(counts); i++)
		fprintf(out, ",%s", counts[i]);
	for (u32 i = 0; i < ARRAY_SIZE(estimates); i++)
		fprintf(out, ",%s,%s_ci95", estimates[i], estimates[i]);
	fputs(",state,label,config,workload", out);
	for (u32 i = 0; i < ARRAY_SIZE(lives); i++)
		fprintf(out, ",%s,%s_ci95", lives[i], lives[i]);
	fputc('\n', out);

	for_each_run(run, &report->runs) {
		fprintf(out, "%u", run_index(report, run));
		put_number(out, run_host_writes(run));
		for (u32 i = 0; i < ARRAY_SIZE(counts); i++)
			put_number(out, run_number(run, counts[i]));
		for (u32 i = 0; i < ARRAY_SIZE(estimates); i++)
			put_estimate(out, run, estimates[i]);
		put_text(out, run_text(run, "state"));
		put_text(out, run->label);
		put_text(out, run_text(run, "config"));
		put_text(out, run_text(run, "workload"));
		for (u32 i = 0; i < ARRAY_SIZE(lives); i++)
			put_estimate(out, run, lives[i]);
		fputc('\n', out);
	}
	report_close(report, out);
}

static void write_scores(const struct report *report)
{
	FILE *out = report_open(report, "scores.csv", "we");

	fputs("run,share_avoided", out);
	for_each_score(metric)
		fprintf(out, ",%s,%s_ci95", metric->name, metric->name);
	fputs(",label\n", out);
	for_each_run(run, &report->runs) {
		fprintf(out, "%u", run_index(report, run));
		put_number(out, run_share_avoided(run));
		for_each_score(metric)
			put_estimate(out, run, metric->name);
		put_text(out, run->label);
		fputc('\n', out);
	}
	report_close(report, out);
}

void report_write_data(const struct report *report)
{
	write_summary(report);
	if (runs_have_scores(&report->runs))
		write_scores(report);
	for_each_run(run, &report->runs) {
		if (run->moments && run_kind(run) == RUN_WORKLOAD)
			write_life(report, run);
		else if (run->moments)
			write_history(report, run);
		if (run_list(run, "line_faults"))
			write_line_faults(report, run, run_list(run, "line_faults"));
		if (run->map.pages) {
			write_pages(report, run);
			write_squares(report, run);
		}
		if (run->cells && run->cells->known)
			write_cells(report, run);
	}
}
