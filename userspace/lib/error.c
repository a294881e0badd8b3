// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <unistd.h>

#include "lib/error.h"

int pcmemu_fail(struct pcmemu_error *err, int code, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	if (err)
		vsnprintf(err->text, sizeof(err->text), format, args);
	va_end(args);
	return -code;
}

int pcmemu_need_module(struct pcmemu_error *err)
{
	if (!access("/sys/class/misc/" PCM_CONTROL_NAME, F_OK))
		return 0;
	return pcmemu_fail(err, ENODEV, "the pcmemu module is not loaded: %s",
			   "run 'sudo modprobe pcmemu', or 'make shell' for a guest that has it");
}
