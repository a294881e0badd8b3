/* SPDX-License-Identifier: GPL-2.0 */
/* A disk in this process, to and from the uncompressed image that the ioctls also use. */
#ifndef PCM_SIM_IMAGE_H
#define PCM_SIM_IMAGE_H

#include "core/disk/snapshot.h"

struct image {
	void *bytes;
	size_t size;
};

/* Each returns 0, or -EINVAL or -ENOMEM with the reason in @err. Free the bytes with free(). */
int image_save(struct pcm_device *dev, struct image *image, struct pcm_text *err);
int image_load(const struct image *image, struct pcm_device **dev, struct pcm_text *err);

#endif
