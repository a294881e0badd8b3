// SPDX-License-Identifier: GPL-2.0
/*
 * The kselftest harness ends each case with _exit(), which skips the leak check.
 * The core tests are linked with --wrap=_exit, so that a leak fails its own case.
 */
#include <sanitizer/lsan_interface.h>
#include <stdlib.h>

void __real__exit(int status);
void __wrap__exit(int status);

void __wrap__exit(int status)
{
	if (status == EXIT_SUCCESS && __lsan_do_recoverable_leak_check())
		status = EXIT_FAILURE;
	__real__exit(status);
}
