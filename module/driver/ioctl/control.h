/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The control device. To add an ioctl, give it a number and a request in uapi/pcmemu.h,
 * a line in ioctl_list.h, and a handler pcm_ioctl_NAME() in any file.
 */
#ifndef PCM_CONTROL_H
#define PCM_CONTROL_H

#include <linux/uaccess.h>

#include "driver/disk.h"
#include "uapi/pcmemu.h"

/* One ioctl, from a caller with CAP_SYS_ADMIN. */
struct pcm_call {
	void *request; /* a copy, with zeros in the fields that the caller does not know */
	struct pcm_disk *disk; /* held for the call, with PCM_ON_DISK */
	struct pcm_text *err; /* reaches the caller if the handler fails */
};

#define PCM_ON_DISK BIT(0)
#define PCM_REPLIES BIT(1) /* the request is copied back, even after a failure */

#define PCM_IOCTL(number, name, type, last_required, flags) \
	int pcm_ioctl_##name(const struct pcm_call *call);
#include "driver/ioctl/ioctl_list.h"
#undef PCM_IOCTL

#define PCM_MAX_RECORD_SIZE 4096

/* Gives the caller a record at the size that it knows: cut, or padded with zeros. */
static inline int pcm_put_record(void __user *to, u32 to_size, const void *record, u32 size)
{
	if (copy_to_user(to, record, min(size, to_size)) ||
	    (to_size > size && clear_user(to + size, to_size - size)))
		return -EFAULT;
	return 0;
}

int pcm_control_init(void);
void pcm_control_exit(void);

#endif
