/* SPDX-License-Identifier: GPL-2.0 */
/* What the simulator repeats for ever. */
#ifndef PCM_WORKLOAD_WORKLOAD_H
#define PCM_WORKLOAD_WORKLOAD_H

#include "workload/access.h"
#include "workload/profile.h"

struct workload {
	struct profile profile;
	/* One pass of its trace, if it has one and the exact engine needs it. */
	struct access *accesses;
	size_t access_count;
};

/* The pages, from the first, that hold cold data when @fill billionths of a disk do. */
static inline u32 filled_pages(const struct pcm_config *config, u64 fill)
{
	return config->size / PCM_PAGE_SIZE * fill / PCM_ONE;
}

#endif
