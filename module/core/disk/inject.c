// SPDX-License-Identifier: GPL-2.0
/* Faults placed by the user. */
#include "core/disk/device.h"

struct injection {
	struct pcm_medium *medium;
	const struct pcm_fault *fault;
	bool stuck;
};

static int check_fault(const struct pcm_device *dev, const struct pcm_fault *fault,
		       struct pcm_text *err)
{
	if (fault->page >= dev->policy.pool.pages)
		return pcm_refuse(err, "page %u does not exist; allowed: 0 to %u", fault->page,
				  dev->policy.pool.pages - 1);
	if (fault->cell >= dev->medium.data_cells)
		return pcm_refuse(err, "cell %u is not a data cell; allowed: 0 to %u", fault->cell,
				  dev->medium.data_cells - 1);
	if (fault->value >= dev->medium.levels && fault->value != PCM_NONE)
		return pcm_refuse(err, "a cell cannot hold the value %u; allowed: 0 to %u",
				  fault->value, dev->medium.levels - 1);
	return 0;
}

static void stick(struct pcm_io *io, void *context)
{
	struct injection *injection = context;
	const struct pcm_fault *fault = injection->fault;
	struct pcm_page *page = pcm_medium_page(injection->medium, io, fault->page);
	u32 cell = pcm_cell_address(injection->medium, fault->cell), value = fault->value;

	if (value == PCM_NONE)
		value = (pcm_cell_level(page, cell) + 1) % injection->medium->levels;
	injection->stuck = pcm_cell_stick(io, page, cell, value, PCM_FAULT_INJECTED);
}

int pcm_device_inject(struct pcm_device *dev, const struct pcm_fault *faults, u32 count,
		      u32 *newly_stuck, struct pcm_text *err)
{
	*newly_stuck = 0;
	for (u32 i = 0; i < count; i++)
		if (check_fault(dev, &faults[i], err))
			return -EINVAL;

	for (u32 i = 0; i < count; i++) {
		struct injection injection = { .medium = &dev->medium, .fault = &faults[i] };
		struct pcm_io *io = pcm_device_lock(dev);
		int ret = pcm_io_admit(io);

		if (!ret)
			pcm_policy_disturb(&dev->policy, io, faults[i].page, stick, &injection);
		pcm_device_unlock(dev);
		if (ret) {
			pcm_print(err, "out of memory, or at mem_limit, after %u faults", i);
			return ret;
		}
		*newly_stuck += injection.stuck;
		if (pcm_killed())
			return -EINTR;
	}
	return 0;
}
