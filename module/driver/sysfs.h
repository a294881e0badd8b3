/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PCM_SYSFS_H
#define PCM_SYSFS_H

#include <linux/sysfs.h>

/* For device_add_disk(), between pcm_sysfs_init() and pcm_sysfs_exit(). */
extern const struct attribute_group *pcm_sysfs_groups[];

int pcm_sysfs_init(void);
void pcm_sysfs_exit(void);

#endif
