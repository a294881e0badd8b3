/* SPDX-License-Identifier: GPL-2.0 */
/* Ages a disk in the kernel under a workload. */
#ifndef PCM_PCMCTL_SWEEP_WORKLOAD_AGEING_H
#define PCM_PCMCTL_SWEEP_WORKLOAD_AGEING_H

#include "pcmctl/input/workload.h"

/* As the user gave it. With neither @bytes nor @years, only capacity ends it. */
struct workload_ageing {
	struct trace_source trace;
	const char *rate;
	u64 bytes;
	u64 years; /* in billionths */
};

/* Prints the result, and returns the exit status. */
int age_under_workload(struct workload_ageing *plan, unsigned int disk,
		       const struct pcm_config *config, u64 stop_capacity, bool json);

#endif
