/* SPDX-License-Identifier: GPL-2.0 */
/* The volumes that a trace mixes, counted so that the user can pick one. */
#ifndef PCM_TRACE_VOLUMES_H
#define PCM_TRACE_VOLUMES_H

#include "trace/totals.h"

/* Starts as zeros. */
struct volumes {
	void *tree;
	struct volume **all;
	u32 count;
};

/* Adds the volume if it is new. NULL once there are too many. */
struct trace_totals *volume_totals(struct volumes *volumes, const char *name);
/* On stderr, those with the most bytes written first. */
void volumes_list(struct volumes *volumes);
void volumes_free(struct volumes *volumes);

#endif
