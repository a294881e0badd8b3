// SPDX-License-Identifier: GPL-2.0
/* The ioctls' numbers and layouts never change. device/compat holds 32-bit callers to the same. */
#include <linux/ioctl.h>
#include <linux/types.h>

/* Padding could carry kernel memory out, and could differ between word sizes. */
#pragma GCC diagnostic push
#pragma GCC diagnostic error "-Wpadded"
#include "uapi/pcmemu.h"
#pragma GCC diagnostic pop

#include "fixture.h"

#define PIN(value, expected) { #value, value, expected },

static const struct pin {
	const char *name;
	unsigned long value, expected;
} pins[] = {
#include "abi/layout.h"
	{}
};

TEST(numbers_and_layouts_are_as_released)
{
	for (const struct pin *pin = pins; pin->name; pin++) {
		EXPECT_EQ(pin->value, pin->expected)
		TH_LOG("%s has changed", pin->name);
	}
}

static bool is_pinned(const char *name)
{
	for (const struct pin *pin = pins; pin->name; pin++)
		if (!strcmp(pin->name, name))
			return true;
	return false;
}

TEST(every_ioctl_is_pinned)
{
#define PCM_IOCTL(number, name, type, last_required, flags) EXPECT_TRUE(is_pinned(#number));
#include "driver/ioctl/ioctl_list.h"
}

TEST_HARNESS_MAIN
