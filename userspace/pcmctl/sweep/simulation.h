/* SPDX-License-Identifier: GPL-2.0 */
/* What sim, sweep and plan share: the simulator's options, its defaults, and running it. */
#ifndef PCMCTL_SIMULATION_H
#define PCMCTL_SIMULATION_H

#include "pcmctl/input/settings.h"
#include "sim/statistics.h"

#define MAX_RUNS 10000
#define MAX_THREADS 1024

/* How to simulate. Zero is the default of each. */
struct method {
	u64 runs, threads, write_width;
	bool exact;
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
/* clang-format on */

struct simulation {
	struct settings settings;
	struct sim_options options;
	u32 runs;
	struct sim_result *results; /* one for each run; the caller frees them */
};

/* Takes @simulation->settings as loaded, and adds the simulator's defaults. Exits if bad. */
void simulation_init(struct simulation *simulation, const struct method *method);
/* Shows @title, and how far it has come, on a terminal. Exits if it fails. */
void simulation_run(struct simulation *simulation, const char *title);

#endif
