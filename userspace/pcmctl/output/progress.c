// SPDX-License-Identifier: GPL-2.0
#include <time.h>
#include <unistd.h>

#include "pcmctl/cli/fail.h"
#include "pcmctl/output/progress.h"

#define REDRAWS_PER_SECOND 5

static u64 last_tick;

static bool is_due(void)
{
	struct timespec now;
	u64 tick;

	clock_gettime(CLOCK_MONOTONIC_COARSE, &now);
	tick = now.tv_sec * REDRAWS_PER_SECOND + now.tv_nsec / (1000000000 / REDRAWS_PER_SECOND);
	return __atomic_exchange_n(&last_tick, tick, __ATOMIC_RELAXED) != tick;
}

void progress_show(const char *format, ...)
{
	char line[80];
	va_list args;

	if (!is_due() || !isatty(STDERR_FILENO))
		return;
	va_start(args, format);
	vsnprintf(line, sizeof(line), format, args);
	va_end(args);
	fprintf(stderr, "\r%s\033[K", line);
	WRITE_ONCE(before_message, progress_clear);
}

void progress_clear(void)
{
	if (xchg(&before_message, NULL))
		fputs("\r\033[K", stderr);
}
