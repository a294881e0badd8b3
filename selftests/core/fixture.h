/* SPDX-License-Identifier: GPL-2.0 */
/* Shorthands for tests that need a fixture only for its variants or a longer timeout. */
#ifndef PCM_FIXTURE_H
#define PCM_FIXTURE_H

#include "kselftest_harness.h"

/* clang-format off */
#define PLAIN_FIXTURE(name)		\
	FIXTURE(name) {};		\
	FIXTURE_SETUP(name) {}		\
	FIXTURE_TEARDOWN(name) {}	\
	struct unused_##name

#define VARIANT(fixture, name, ...) FIXTURE_VARIANT_ADD(fixture, name) { __VA_ARGS__ }
/* clang-format on */

#endif
