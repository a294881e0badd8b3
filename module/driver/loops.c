// SPDX-License-Identifier: GPL-2.0
/* /sys/module/pcmemu/parameters/loops: the version of the hot loops in use. */
#include <linux/moduleparam.h>

#include "core/cells/loops/loops.h"
#include "driver/loops.h"

static bool chosen_by_user;

static int set_loops(const char *name, const struct kernel_param *param)
{
	const struct pcm_loops *loops;

	for (u32 i = 0; (loops = pcm_loops_at(i)); i++) {
		if (sysfs_streq(name, loops->name)) {
			chosen_by_user = true;
			pcm_loops_choose(loops);
			return 0;
		}
	}
	return -EINVAL;
}

static int get_loops(char *buf, const struct kernel_param *param)
{
	return sysfs_emit(buf, "%s\n", pcm_loops_chosen()->name);
}

static const struct kernel_param_ops loops_ops = { .set = set_loops, .get = get_loops };
module_param_cb(loops, &loops_ops, NULL, 0644);
MODULE_PARM_DESC(loops, "portable, avx2 or avx512; by default, the fastest when timed");

void pcm_loops_init(void)
{
	if (!chosen_by_user)
		pcm_loops_choose_fastest();
}
