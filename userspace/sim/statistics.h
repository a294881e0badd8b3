/* SPDX-License-Identifier: GPL-2.0 */
/* What several runs say together. */
#ifndef PCM_SIM_STATISTICS_H
#define PCM_SIM_STATISTICS_H

#include "sim/sim.h"

struct sim_estimate {
	double mean;
	double ci95; /* half the width of Student's 95% interval; NaN for one run */
};

struct sim_estimate sim_estimate_of(const double *values, u32 count);
/* Of the double that lies @offset bytes into each result. */
struct sim_estimate sim_estimate(const struct sim_result *results, u32 runs, size_t offset);

/* The mean over the runs of the writes after which capacity first falls below @capacity. */
double sim_mean_writes_below(const struct sim_result *results, u32 runs, double capacity);

/* Fills @mean's killers, which must start empty, with the pages that are worst over all runs. */
void sim_mean_killers(const struct sim_result *results, u32 runs, struct sim_result *mean);

#endif
