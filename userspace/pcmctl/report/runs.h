/* SPDX-License-Identifier: GPL-2.0 */
/* What a report shows: runs, each gathered from one or more sources. Any error exits. */
#ifndef PCMCTL_REPORT_RUNS_H
#define PCMCTL_REPORT_RUNS_H

#include "pcmctl/output/output.h"
#include "pcmctl/output/wear_map.h"

/* Runs are compared only with their own kind. */
enum run_kind {
	RUN_DISK,
	RUN_WORKLOAD, /* a simulation under a workload */
	RUN_EVEN, /* a simulation of even writes */
	NR_RUN_KINDS
};

/*
 * Time is host page writes per physical page, as in the simulator. Under a workload it is the
 * host's bytes, and capacity is a share of all pages. NAN is not known.
 */
struct moment {
	double writes;
	double capacity; /* as a share of the disk's size */
	double faults; /* per physical page */
};

struct run {
	char *label; /* printable UTF-8 */
	bool labelled; /* by the user */
	struct json_object *sources; /* their names */
	/* The keys of "status --json" or of "sim --json". */
	struct json_object *facts;
	struct moment *history;
	u32 moments;
	struct wear_map map; /* of no pages, unless from a disk or a snapshot */
	struct cell_map *cells; /* of the hottest page; NULL if none was written */
};

struct runs {
	struct run *run;
	u32 count;
};

#define for_each_run(each, runs) \
	for (struct run *each = (runs)->run; each < (runs)->run + (runs)->count; each++)

/* An empty run, labelled with the name of @source. */
struct run *runs_add(struct runs *runs, const char *source);
/* Room for one more, which the caller fills. */
struct run *runs_append(struct runs *runs);
void run_free(struct run *run);
void runs_free(struct runs *runs);

/* NAN unless all of @text is one finite number. */
double number_in(const char *text);

/* "" or NAN if the run lacks it. */
const char *run_text(const struct run *run, const char *key);
double run_number(const struct run *run, const char *key);
/* The half-width of the 95% interval of a simulation's result; NAN for a single chip. */
double run_interval(const struct run *run, const char *key);
/* An array of the facts; NULL if it is missing or empty. */
struct json_object *run_list(const struct run *run, const char *key);
enum run_kind run_kind(const struct run *run);
bool run_is_simulation(const struct run *run);
/* Whether every run under a workload has a rate, so that they can be compared in years. */
bool runs_have_years(const struct runs *runs);
/* Of the uncorrectable writes that it met or avoided, the share avoided; NAN with no score. */
double run_share_avoided(const struct run *run);
/* Whether any run has retired a page early, so that their scores are worth showing. */
bool runs_have_scores(const struct runs *runs);
bool run_has_ended(const struct run *run); /* it has shown its whole life */
double run_host_writes(const struct run *run); /* per physical page, ageing included */
double run_years_at(const struct run *run, u32 moment); /* under a workload */

void run_add_moment(struct run *run, struct moment moment);
/* Adds the moment that the facts describe. @place names their origin in an error. */
void run_add_present(struct run *run, const char *place);

#endif
