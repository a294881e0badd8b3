/* SPDX-License-Identifier: GPL-2.0 */
/* Userspace stand-in for the kernel's monotonic clock. */
#ifndef PCM_STANDIN_TIME_H
#define PCM_STANDIN_TIME_H

#include <standin/base.h>
#include <time.h>

static inline u64 ktime_get_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000000000ULL + now.tv_nsec;
}

#endif
