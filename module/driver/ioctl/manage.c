// SPDX-License-Identifier: GPL-2.0
/* The ioctls that make and remove disks. */
#include "driver/ioctl/control.h"

static int fetch_config(u64 address, struct pcm_config *config, struct pcm_text *err)
{
	char *words = strndup_user(u64_to_user_ptr(address), PCM_MAX_SETTINGS_SIZE);
	int ret;

	if (words == ERR_PTR(-EINVAL))
		return pcm_refuse(err, "the settings are longer than %u characters",
				  PCM_MAX_SETTINGS_SIZE - 1);
	if (IS_ERR(words))
		return PTR_ERR(words);
	pcm_config_init(config);
	ret = pcm_config_parse(config, words, err);
	kfree(words);
	return ret;
}

int pcm_ioctl_create(const struct pcm_call *call)
{
	const struct pcm_create_request *request = call->request;
	struct pcm_config config;
	struct pcm_disk *disk;
	int ret = fetch_config(request->settings, &config, call->err);

	if (ret)
		return ret;
	disk = pcm_disk_alloc(&config, call->err);
	return IS_ERR(disk) ? PTR_ERR(disk) : pcm_disk_publish(disk, call->err);
}

int pcm_ioctl_destroy(const struct pcm_call *call)
{
	const struct pcm_request *request = call->request;

	return pcm_disk_destroy(request->disk, call->err);
}
