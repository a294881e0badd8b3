// SPDX-License-Identifier: GPL-2.0
/* Loading and unloading. An open disk, control device or event stream pins the module. */
#include <linux/module.h>

#include "driver/bio.h"
#include "driver/ioctl/control.h"
#include "driver/latency.h"
#include "driver/loops.h"
#include "driver/plugin.h"
#include "driver/sysfs.h"
#include "driver/ioctl/threads.h"
#include "uapi/pcmemu_version.h"

static int __init pcm_module_init(void)
{
	int ret = pcm_bio_init();

	if (ret)
		return ret;
	pcm_loops_init();
	ret = pcm_latency_init();
	if (ret)
		goto exit_bio;
	ret = pcm_sysfs_init();
	if (ret)
		goto exit_latency;
	ret = pcm_plugins_init();
	if (ret)
		goto exit_sysfs;
	ret = pcm_threads_init();
	if (ret)
		goto exit_plugins;
	ret = pcm_control_init();
	if (ret)
		goto exit_threads;
	return 0;

exit_threads:
	pcm_threads_exit();
exit_plugins:
	pcm_plugins_exit();
exit_sysfs:
	pcm_sysfs_exit();
exit_latency:
	pcm_latency_exit();
exit_bio:
	pcm_bio_exit();
	return ret;
}

static void __exit pcm_module_exit(void)
{
	pcm_control_exit();
	pcm_disk_destroy_all();
	pcm_threads_exit();
	pcm_plugins_exit();
	pcm_sysfs_exit();
	pcm_latency_exit();
	pcm_bio_exit();
}

module_init(pcm_module_init);
module_exit(pcm_module_exit);

MODULE_DESCRIPTION("Block device that wears out like phase-change memory");
MODULE_LICENSE("GPL");
MODULE_VERSION(PCMEMU_VERSION);
