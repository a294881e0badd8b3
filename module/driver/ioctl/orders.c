// SPDX-License-Identifier: GPL-2.0
/* The ioctl through which a program acts as the page policy. */
#include "driver/ioctl/control.h"

int pcm_ioctl_order(const struct pcm_call *call)
{
	const struct pcm_order_request *request = call->request;

	if (request->reserved)
		return pcm_refuse(call->err, "the reserved field must be 0");
	return pcm_device_order(call->disk->dev, &request->order, call->err);
}
