/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A report is made in three steps: the data goes to CSV files in a folder, gnuplot draws
 * SVG files from those, and the page takes a copy of each drawing. Any error exits.
 */
#ifndef PCMCTL_REPORT_REPORT_H
#define PCMCTL_REPORT_REPORT_H

#include "pcmctl/report/runs.h"

#define PLOT_SCRIPT "plots.gp"

struct figure {
	char name[32]; /* of NAME.svg */
	const char *caption;
	const struct run *run; /* NULL if it compares runs */
};

struct report {
	const char *title;
	char *folder;
	struct runs runs;
	struct figure *figures;
	u32 nr_figures;
};

/* How a wear map is cut into squares. */
struct tiling {
	u32 pages_per_square, squares, columns, rows;
};

struct tiling tiling_of(const struct wear_map *map);

/* Counts from 1; a run's files start with "runN-". */
static inline u32 run_index(const struct report *report, const struct run *run)
{
	return run - report->runs.run + 1;
}

/* Files in the report's folder. */
FILE *report_open(const struct report *report, const char *name, const char *mode);
void report_close(const struct report *report, FILE *file);

/* Exits, naming the package, unless gnuplot can be run. */
void report_need_gnuplot(void);

void report_write_data(const struct report *report);
void report_draw(struct report *report);
void report_write_tables(const struct report *report, FILE *out);
void report_write_page(const struct report *report, FILE *out);

#endif
