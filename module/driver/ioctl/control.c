// SPDX-License-Identifier: GPL-2.0
/* What all ioctls share: permission, request versions, finding the disk, error texts. */
#include <linux/capability.h>
#include <linux/fs.h>
#include <linux/miscdevice.h>
#include <linux/uaccess.h>

#include "driver/ioctl/control.h"

#define MAX_REQUEST_SIZE 4096

struct command {
	unsigned int number;
	int (*handle)(const struct pcm_call *call);
	u32 min_size, size;
	unsigned long flags;
};

static const struct command commands[] = {
#define PCM_IOCTL(number, name, type, last_required, flags)                                       \
	{ number, pcm_ioctl_##name, offsetofend(struct type, last_required), sizeof(struct type), \
	  flags },
#include "driver/ioctl/ioctl_list.h"
#undef PCM_IOCTL
};

static const struct command *find_command(unsigned int number)
{
	for (u32 i = 0; i < ARRAY_SIZE(commands); i++)
		if (commands[i].number == number)
			return &commands[i];
	return NULL;
}

static int fetch_request(const struct command *command, const struct pcm_request *head,
			 void __user *arg, struct pcm_call *call)
{
	int ret;

	if (head->size < command->min_size || head->size > MAX_REQUEST_SIZE)
		return pcm_refuse(call->err, "a request of %u bytes; allowed: %u to %u", head->size,
				  command->min_size, MAX_REQUEST_SIZE);
	if (head->flags)
		return pcm_refuse(call->err, "unknown request flags %#x", head->flags);

	call->request = kmalloc(command->size, GFP_KERNEL);
	if (!call->request)
		return -ENOMEM;
	ret = copy_struct_from_user(call->request, command->size, arg, head->size);
	if (ret == -E2BIG)
		pcm_print(call->err, "the request uses fields that this module is too old to know");
	/* The caller may have changed the header since it was checked. */
	memcpy(call->request, head, sizeof(*head));
	return ret;
}

static int handle(const struct command *command, u32 number, struct pcm_call *call)
{
	int ret;

	if (!(command->flags & PCM_ON_DISK))
		return command->handle(call);

	call->disk = pcm_disk_get(number, call->err);
	if (IS_ERR(call->disk))
		return PTR_ERR(call->disk);
	ret = command->handle(call);
	pcm_disk_put(call->disk);
	return ret;
}

static int dispatch(const struct command *command, const struct pcm_request *head, void __user *arg,
		    struct pcm_text *err)
{
	struct pcm_call call = { .err = err };
	int ret;

	if (!capable(CAP_SYS_ADMIN)) {
		pcm_print(err, "this needs CAP_SYS_ADMIN: run it as root");
		return -EPERM;
	}
	ret = fetch_request(command, head, arg, &call);
	if (!ret) {
		ret = handle(command, head->disk, &call);
		if ((command->flags & PCM_REPLIES) &&
		    copy_to_user(arg, call.request, min(command->size, head->size)))
			ret = -EFAULT;
	}
	kfree(call.request);
	return ret;
}

static int explain(const struct pcm_request *head, struct pcm_text *err)
{
	if (!head->error || !head->error_size)
		return 0;
	pcm_text_cut(err, min_t(size_t, err->len, head->error_size - 1));
	return copy_to_user(u64_to_user_ptr(head->error), err->buf, err->len + 1) ? -EFAULT : 0;
}

static long control_ioctl(struct file *file, unsigned int number, unsigned long address)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	const struct command *command = find_command(number);
	void __user *arg = (void __user *)address;
	struct pcm_request head;
	int ret;

	if (!command)
		return -ENOTTY;
	if (copy_from_user(&head, arg, sizeof(head)))
		return -EFAULT;
	ret = dispatch(command, &head, arg, &err);
	return ret < 0 ? explain(&head, &err) ?: ret : ret;
}

static const struct file_operations control_ops = {
	.owner = THIS_MODULE,
	.open = nonseekable_open,
	.unlocked_ioctl = control_ioctl,
	.compat_ioctl = compat_ptr_ioctl,
};

static struct miscdevice control_device = {
	.minor = MISC_DYNAMIC_MINOR,
	.name = PCM_CONTROL_NAME,
	.fops = &control_ops,
};

int pcm_control_init(void)
{
	return misc_register(&control_device);
}

void pcm_control_exit(void)
{
	misc_deregister(&control_device);
}
