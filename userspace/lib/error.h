/* SPDX-License-Identifier: GPL-2.0 */
/* Private to the library. Each function describes a failure in @err and returns -errno. */
#ifndef LIBPCMEMU_ERROR_H
#define LIBPCMEMU_ERROR_H

#include "lib/pcmemu.h"

#pragma GCC visibility push(hidden)

int pcmemu_fail(struct pcmemu_error *err, int code, const char *format, ...)
	__attribute__((format(printf, 3, 4)));

/* Returns 0 if the module is loaded. */
int pcmemu_need_module(struct pcmemu_error *err);

/* Returns @disk, a new disk's number or an error, once its node exists. */
int pcmemu_await_disk(int disk, struct pcmemu_error *err);

#pragma GCC visibility pop

#endif
