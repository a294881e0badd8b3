/* SPDX-License-Identifier: GPL-2.0 */
/* The two gauges that operators know from NVMe; see Documentation/reference/health.rst. */
#ifndef PCM_DISK_LIFE_USED_H
#define PCM_DISK_LIFE_USED_H

#include "core/retire/retire.h"

/* The wear of each cell by which half of all pages have a line beyond the scheme's guarantee. */
u64 pcm_rated_wear(const struct pcm_scheme *scheme);

/* @wear is that of all cells together. */
u32 pcm_percent_used(const struct pcm_policy *policy, __uint128_t wear, u64 rated_wear);
u32 pcm_available_spare(const struct pcm_policy *policy);

#endif
