/* SPDX-License-Identifier: GPL-2.0 */
/* Errors and exit statuses. A command that cannot go on says why, and exits there. */
#ifndef PCMCTL_FAIL_H
#define PCMCTL_FAIL_H

#include "core/kernel.h"
#include "lib/pcmemu.h"

#define EXIT_USAGE 2

typedef void (*clear_line_t)(void);
/* If set, it clears whatever stands on the line where a message will go. */
extern clear_line_t before_message;

/* Each prints one line on stderr. */
__printf(1, 2) void note(const char *format, ...);
__printf(1, 2) _Noreturn void die(const char *format, ...);
__printf(1, 2) _Noreturn void die_usage(const char *format, ...);

/* For a negative errno from the core or the library: -EINVAL is the user's mistake. */
_Noreturn void die_with(int code, const char *reason);

/* Each returns its first argument, or exits if that is a failure. */
int need_success(int ret, const struct pcmemu_error *err);
void *need_memory(void *allocated);

/* Flushes stdout, and exits if any of it was lost. Returns @status. */
int finish_output(int status);

#endif
