// SPDX-License-Identifier: GPL-2.0
/* The ioctl that fast-forwards a disk. */
#include <linux/sched/signal.h>

#include "driver/ioctl/control.h"

/* A call cannot be restarted, so signals that the caller survives must not cut it short. */
static bool caller_is_dying(void)
{
	return fatal_signal_pending(current);
}

int pcm_ioctl_age(const struct pcm_call *call)
{
	struct pcm_age_request *request = call->request;
	struct pcm_age age = {
		.writes = request->writes,
		.stop_capacity = request->stop_capacity,
		.interrupted = caller_is_dying,
	};
	int ret;

	if (request->reserved)
		return pcm_refuse(call->err, "the reserved field is not 0");
	ret = pcm_device_age(call->disk->dev, &age, call->err);
	request->reached_capacity = age.reached_capacity;
	return ret;
}
