// SPDX-License-Identifier: GPL-2.0
/* The ioctls that fast-forward a disk, or one of its pages. */
#include <linux/sched/signal.h>

#include "core/recover/use.h"
#include "driver/ioctl/control.h"
#include "driver/ioctl/threads.h"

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
		.run_threads = pcm_run_threads,
		.threads = min_t(u32, num_online_cpus(), current->nr_cpus_allowed),
	};
	int ret;

	if (request->reserved)
		return pcm_refuse(call->err, "the reserved field is not 0");
	ret = pcm_device_age(call->disk->dev, &age, call->err);
	request->reached_capacity = age.reached_capacity;
	return ret;
}

/* The arrays of a jump, in the kernel's memory. */
struct jump_tables {
	u16 cell_rates[PCM_PAGE_BITS];
	struct pcm_line_use lines[];
};

static int jump_under_use(const struct pcm_call *call, struct jump_tables *tables)
{
	struct pcm_jump_request *request = call->request;
	struct pcm_page_use use = { tables->lines,
				    request->cell_rates ? tables->cell_rates : NULL };

	if (copy_from_user(tables->lines, u64_to_user_ptr(request->lines),
			   flex_array_size(tables, lines, request->line_count)))
		return -EFAULT;
	if (use.cell_rates &&
	    copy_from_user(tables->cell_rates, u64_to_user_ptr(request->cell_rates),
			   sizeof(tables->cell_rates)))
		return -EFAULT;
	return pcm_device_jump(call->disk->dev, request->page, &use, &request->jump, call->err);
}

int pcm_ioctl_jump(const struct pcm_call *call)
{
	struct pcm_jump_request *request = call->request;
	struct pcm_device *dev = call->disk->dev;
	struct jump_tables *tables;
	int ret;

	if (!request->lines)
		return pcm_device_jump(dev, request->page, NULL, &request->jump, call->err);
	if (request->line_count != dev->scheme.lines)
		return pcm_refuse(call->err, "%u lines, but a page has %u", request->line_count,
				  dev->scheme.lines);
	tables = kvmalloc(struct_size(tables, lines, request->line_count), GFP_KERNEL);
	if (!tables)
		return -ENOMEM;
	ret = jump_under_use(call, tables);
	kvfree(tables);
	return ret;
}
