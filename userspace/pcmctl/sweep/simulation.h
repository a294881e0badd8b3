/* SPDX-License-Identifier: GPL-2.0 */
/* What sim, sweep and plan share: the simulator's options, its defaults, and running it. */
#ifndef PCMCTL_SIMULATION_H
#define PCMCTL_SIMULATION_H

#include "pcmctl/cli/command.h"
#include "pcmctl/input/settings.h"
#include "pcmctl/input/workload.h"
#include "pcmctl/policy/program.h"
#include "pcmctl/sweep/grid.h"
#include "sim/statistics.h"

#define MAX_RUNS 10000
#define MAX_THREADS 1024

/* How to simulate. Zero is the default of each. */
struct method {
	u64 runs, threads, write_width;
	bool exact;

	struct word_list paths; /* of the workloads */
	struct trace_source trace; /* its options hold for each of them */
	const char *rate;
	u64 fill;
	struct program program;
	const char *plugin;

	/* From method_load(). */
	struct workload *workloads;
	const struct agency *agency;
	u64 program_digest, plugin_digest;
};

/* clang-format off */
#define RUNS_OPTION(method)                                                    \
	{ "runs", "N", "Simulate N chips, with seeds counting up (default 1)", \
	  .count = &(method)->runs, .min = 1, .max = MAX_RUNS }
#define THREADS_OPTION(method)                                                     \
	{ "threads", "N", "Threads (default: one a core); the result is the same", \
	  .count = &(method)->threads, .min = 1, .max = MAX_THREADS }
#define WIDTH_OPTION(method)                                                           \
	{ "write-width", "BITS", "Bits that one write covers (default 32768, a page)", \
	  .count = &(method)->write_width, .min = 8, .max = PCM_PAGE_BITS }
#define EXACT_OPTION(method)                                               \
	{ "exact", NULL, "Do every write for real; needs a low endurance", \
	  .given = &(method)->exact }
#define WORKLOAD_OPTIONS(method)                                                        \
	{ "workload", "FILE", "Repeat this trace or profile, in place of even writes", \
	  .list = &(method)->paths },                                                   \
	RATE_OPTION(&(method)->rate), FILL_OPTION(&(method)->fill)
/* clang-format on */

/* Says "warning: @text" on stderr, unless it has before. */
void warn_once(const char *text);

/* Checks the options against each other, and reads the workloads. Exits if any is bad. */
void method_load(struct method *method);
/* Exits if an option was given that no simulation has a use for. */
void method_check_use(const struct method *method, bool program_is_used, bool rate_is_used);
void method_free(struct method *method);

/* Even writes count as one. */
static inline u32 method_workloads(const struct method *method)
{
	return max(method->paths.count, 1U);
}

struct simulation {
	struct settings settings;
	struct sim_options options;
	const struct method *method;
	u32 runs;
	const char *workload_path; /* NULL for even writes */
	double rate; /* bytes a second; 0 if there is none */
	struct sim_result *results; /* one for each run; the caller frees them */
};

/* Takes @simulation->settings as loaded, and adds the simulator's defaults. Exits if bad. */
void simulation_init(struct simulation *simulation, const struct method *method, u32 workload);
/* The same for one of a grid's points under one of the workloads, which vary slowest. */
void simulation_at(struct simulation *simulation, const struct grid *grid,
		   const struct method *method, u32 point);
u32 simulation_count(const struct grid *grid, const struct method *method);
/* Shows @title, and how far it has come, on a terminal. Exits if it fails. */
void simulation_run(struct simulation *simulation, const char *title);

#endif
