/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Fast-forward under a workload: every physical page on one clock, from one failure to the next.
 * Documentation/internals/architecture.rst describes the model.
 */
#ifndef PCM_SIM_TIMELINE_H
#define PCM_SIM_TIMELINE_H

#include "sim/sim.h"
#include "sim/timeline/chip.h"

/*
 * Runs @options->workload on @chip until it is worn out, or until @options->stop_bytes. Reports
 * its progress, from 0 to 1, to @progress, which ends the run by returning false.
 * Returns 0, -EINTR or the chip's error.
 */
int timeline_run(struct chip *chip, const struct sim_options *options,
		 bool (*progress)(void *context, double done), void *context,
		 struct sim_result *result);

#endif
