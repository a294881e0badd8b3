// SPDX-License-Identifier: GPL-2.0
/* A whole disk, to and from memory. */
#include <errno.h>
#include <stdlib.h>

#include "lib/error.h"

/* A busy disk grows between one try and the next. */
#define TRIES 8
#define HEADROOM (1 << 20)

int pcmemu_save(unsigned int disk, void **image, size_t *size, struct pcmemu_error *err)
{
	struct pcm_snapshot_request request = {};
	void *buffer = NULL;
	int ret;

	for (int tries = 0;; tries++) {
		ret = pcmemu_request(PCM_IOC_SAVE, disk, &request.head, sizeof(request), err);
		if (ret != -EOVERFLOW || tries == TRIES)
			break;
		request.image_size += (request.image_size << tries) / 16 + HEADROOM;
		free(buffer);
		buffer = malloc(request.image_size);
		if (!buffer)
			return pcmemu_fail(err, ENOMEM, "out of memory for an image of %llu bytes",
					   (unsigned long long)request.image_size);
		request.image = (uintptr_t)buffer;
	}
	if (ret) {
		free(buffer);
		return ret;
	}
	*image = buffer;
	*size = request.image_size;
	return 0;
}

int pcmemu_restore(const void *image, size_t size, struct pcmemu_error *err)
{
	struct pcm_snapshot_request request = { .image = (uintptr_t)image, .image_size = size };

	return pcmemu_await_disk(pcmemu_request(PCM_IOC_RESTORE, 0, &request.head, sizeof(request),
						err),
				 err);
}
