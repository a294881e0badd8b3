/* SPDX-License-Identifier: GPL-2.0 */
/* One line of progress on stderr, if that is a terminal. */
#ifndef PCMCTL_PROGRESS_H
#define PCMCTL_PROGRESS_H

#include "core/kernel.h"

/* Replaces the line, at most a few times a second. Any thread may call it. */
__printf(1, 2) void progress_show(const char *format, ...);
void progress_clear(void);

#endif
