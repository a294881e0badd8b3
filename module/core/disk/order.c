// SPDX-License-Identifier: GPL-2.0
/* Orders from a page policy in userspace. */
#include "core/disk/device.h"

int pcm_device_order(struct pcm_device *dev, const struct pcm_order *order, struct pcm_text *err)
{
	struct pcm_policy *policy = &dev->policy;
	struct pcm_io *io;
	int ret;

	if (!policy->ops->obey)
		return pcm_refuse(err, "retire=%s takes no orders; use retire=external",
				  dev->env.config.retire.text);
	io = pcm_device_lock(dev);
	ret = pcm_io_admit(io) ?: policy->ops->obey(policy, io, order, err);
	pcm_device_unlock(dev);
	if (ret == -ENOMEM)
		pcm_print(err, "out of memory, or at mem_limit");
	return ret;
}
