/* SPDX-License-Identifier: GPL-2.0 */
/* Every ioctl and the size of its request, for the tests that try them all. */
#ifndef SELFTESTS_DEVICE_IOCTLS_H
#define SELFTESTS_DEVICE_IOCTLS_H

#include "device/disk.h"

static const struct {
	unsigned long number;
	u32 size;
} ioctls[] = {
#define PCM_IOCTL(number, name, type, last_required, flags) { number, sizeof(struct type) },
#include "driver/ioctl/ioctl_list.h"
#undef PCM_IOCTL
};

#endif
