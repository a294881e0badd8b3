/* SPDX-License-Identifier: GPL-2.0 */
/* A disk's snapshot, for tests that compare or restore one. */
#ifndef PCM_SAVED_H
#define PCM_SAVED_H

#include "sim/image.h"
#include "support.h"

/* Aborts if the disk cannot be saved. The caller frees the bytes. */
static inline struct image saved(struct pcm_device *dev)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	struct image image;

	if (image_save(dev, &image, &err))
		fail("%s", err.buf);
	return image;
}

#endif
