/* SPDX-License-Identifier: GPL-2.0 */
/* Points of a sweep as shell commands, on stdout. Each stores its outcome in the folder. */
#ifndef PCMCTL_JOBS_H
#define PCMCTL_JOBS_H

#include "pcmctl/sweep/grid.h"
#include "pcmctl/sweep/simulation.h"

/* A sweep's --merge is about its outcomes, so a trace's has this name there. */
#define MERGE_VOLUMES "merge-volumes"

struct jobs {
	const struct grid *grid;
	const struct method *method;
	const char *folder;
	u32 *points;
	u32 count;
};

/* One command a line. */
void jobs_print_list(const struct jobs *jobs);
void jobs_print_slurm(const struct jobs *jobs);

#endif
