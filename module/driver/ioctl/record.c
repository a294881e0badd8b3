// SPDX-License-Identifier: GPL-2.0
/*
 * A recording of the host's writes, behind a descriptor. The first read ends the recording, and
 * each read returns one page's record. The disk cannot be destroyed while the descriptor is open.
 */
#include <linux/anon_inodes.h>

#include "core/disk/recorder.h"
#include "driver/ioctl/control.h"

struct recording {
	struct pcm_disk *disk;
	struct pcm_recorder *recorder;
	struct mutex lock; /* guards the rest, and reading from @recorder */
	u32 next_page;
	struct pcm_recorded_page record;
};

static ssize_t read_record(struct recording *recording, char __user *buf, size_t size)
{
	struct pcm_recorded_page *record = &recording->record;
	size_t done = sizeof(*record);
	u64 *const *planes = NULL;
	int ret = pcm_recorder_stop(recording->recorder);

	if (!ret)
		ret = pcm_recorder_next(recording->recorder, recording->next_page, record, &planes);
	if (ret)
		return ret == -ENOENT ? 0 : ret;
	if (size < done + record->planes * PCM_PAGE_SIZE)
		return -EINVAL;
	if (copy_to_user(buf, record, done))
		return -EFAULT;
	for (u32 k = 0; k < record->planes; k++, done += PCM_PAGE_SIZE)
		if (copy_to_user(buf + done, planes[k], PCM_PAGE_SIZE))
			return -EFAULT;
	recording->next_page = record->page + 1;
	return done;
}

static ssize_t recording_read(struct file *file, char __user *buf, size_t size, loff_t *pos)
{
	struct recording *recording = file->private_data;
	ssize_t ret;

	if (mutex_lock_killable(&recording->lock))
		return -EINTR;
	ret = read_record(recording, buf, size);
	mutex_unlock(&recording->lock);
	return ret;
}

static void free_recording(struct recording *recording)
{
	if (recording->recorder)
		pcm_recorder_free(recording->recorder);
	pcm_disk_put(recording->disk);
	mutex_destroy(&recording->lock);
	kfree(recording);
}

static int recording_release(struct inode *inode, struct file *file)
{
	free_recording(file->private_data);
	return 0;
}

static const struct file_operations recording_ops = {
	.owner = THIS_MODULE,
	.read = recording_read,
	.release = recording_release,
};

int pcm_ioctl_record(const struct pcm_call *call)
{
	const struct pcm_request *request = call->request;
	struct pcm_disk *disk = pcm_disk_get(request->disk, call->err);
	struct recording *recording;
	int ret;

	if (IS_ERR(disk))
		return PTR_ERR(disk);
	recording = kzalloc(sizeof(*recording), GFP_KERNEL);
	if (!recording) {
		pcm_disk_put(disk);
		return -ENOMEM;
	}
	recording->disk = disk;
	mutex_init(&recording->lock);

	ret = pcm_recorder_start(disk->dev, &recording->recorder, call->err);
	if (!ret)
		ret = anon_inode_getfd("[pcm-recording]", &recording_ops, recording,
				       O_RDONLY | O_CLOEXEC);
	if (ret < 0)
		free_recording(recording);
	return ret;
}
