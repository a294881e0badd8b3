/* SPDX-License-Identifier: GPL-2.0 */
/* Userspace stand-ins for the state of the calling task. */
#ifndef PCM_STANDIN_TASK_H
#define PCM_STANDIN_TASK_H

#include <standin/base.h>

/* A fatal signal ends a process at once, so only a test ever supplies this. */
bool standin_killed(void) __attribute__((weak));
#define fatal_signal_pending(task) (standin_killed && standin_killed())

static inline unsigned int memalloc_noio_save(void)
{
	return 0;
}

static inline void memalloc_noio_restore(unsigned int flags)
{
}

#endif
