// SPDX-License-Identifier: GPL-2.0
/* Having the whole disk to oneself, and the self-check, which needs that. */
#include "core/disk/device.h"

struct pcm_io *pcm_device_lock(struct pcm_device *dev)
{
	mutex_lock(&dev->exclusive_lock);
	dev->holder_noio = memalloc_noio_save();
	for (u32 i = 0; i < PCM_LANES; i++)
		mutex_lock_nest_lock(&dev->lanes[i].lock, &dev->exclusive_lock);
	dev->lanes[0].io.exclusive = true;
	return &dev->lanes[0].io;
}

void pcm_device_unlock(struct pcm_device *dev)
{
	pcm_device_announce_state(dev);
	dev->lanes[0].io.exclusive = false;
	for (u32 i = PCM_LANES; i--;)
		mutex_unlock(&dev->lanes[i].lock);
	memalloc_noio_restore(dev->holder_noio);
	mutex_unlock(&dev->exclusive_lock);
}

int pcm_device_check(struct pcm_device *dev, struct pcm_text *err)
{
	struct pcm_io *io = pcm_device_lock(dev);
	int ret = pcm_leveller_check(&dev->leveller, err) ?:
							    pcm_policy_check(&dev->policy, io, err);

	pcm_device_unlock(dev);
	return ret;
}
