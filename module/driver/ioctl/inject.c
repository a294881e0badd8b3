// SPDX-License-Identifier: GPL-2.0
/* The ioctl that sticks cells. */
#include "driver/ioctl/control.h"

int pcm_ioctl_inject(const struct pcm_call *call)
{
	struct pcm_inject_request *request = call->request;
	struct pcm_fault *faults;
	int ret;

	request->newly_stuck = 0;
	if (request->count > PCM_MAX_FAULTS)
		return pcm_refuse(call->err, "%u faults in one request; allowed: up to %u",
				  request->count, PCM_MAX_FAULTS);
	faults = vmemdup_user(u64_to_user_ptr(request->faults), request->count * sizeof(*faults));
	if (IS_ERR(faults))
		return PTR_ERR(faults);
	ret = pcm_device_inject(call->disk->dev, faults, request->count, &request->newly_stuck,
				call->err);
	kvfree(faults);
	return ret;
}
