/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What Kbuild precompiles for core/. GCC takes a precompiled header only ahead of every other,
 * so this one starts with those that the kernel's build would have put first.
 */
#include <linux/kconfig.h>
#include <linux/compiler_types.h>

#include "core/kernel.h"
