// SPDX-License-Identifier: GPL-2.0
/*
 * The kselftest harness times each case with alarm(). The device tests are linked with
 * --wrap=alarm, so that PCMEMU_SLOWDOWN gives them longer on a slow kernel.
 */
#include <stdlib.h>

unsigned int __real_alarm(unsigned int seconds);
unsigned int __wrap_alarm(unsigned int seconds);

unsigned int __wrap_alarm(unsigned int seconds)
{
	return __real_alarm(seconds * atoi(getenv("PCMEMU_SLOWDOWN") ?: "1"));
}
