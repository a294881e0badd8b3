// SPDX-License-Identifier: GPL-2.0
#include "pcmctl/cli/fail.h"
#include "pcmctl/input/snapshot.h"

/* Private, like the disk whose contents it holds. */
const struct sealed_format snapshot_format = { "PCMSNAP\n", PCM_SNAPSHOT_VERSION, "snapshot",
					       true };

struct pcm_device *snapshot_open(const char *path)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	struct image image = sealed_read(&snapshot_format, path);
	struct pcm_device *dev;

	if (image_load(&image, &dev, &err))
		die("%s: %s", path, err.buf);
	free(image.bytes);
	return dev;
}

void snapshot_save(const char *path, struct pcm_device *dev)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	struct image image;

	if (image_save(dev, &image, &err))
		die("%s: %s", path, err.buf);
	sealed_write(&snapshot_format, path, &image);
	free(image.bytes);
}
