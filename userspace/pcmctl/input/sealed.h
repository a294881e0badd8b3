/* SPDX-License-Identifier: GPL-2.0 */
/* Files of a short header, then their contents in one checksummed zstd frame. */
#ifndef PCM_PCMCTL_INPUT_SEALED_H
#define PCM_PCMCTL_INPUT_SEALED_H

#include "sim/image.h"

#define SEALED_MAGIC_SIZE 8

struct sealed_format {
	const char *magic;
	u32 version; /* the newest */
	const char *noun;
	bool is_private; /* to its owner */
};

/* Returns 0, or -EINVAL or -ENOMEM with the reason. It expands to @most bytes at most. */
int sealed_unpack(const struct sealed_format *format, const void *file, size_t size, size_t most,
		  struct image *image, struct pcm_text *err);
/* Whether @path starts as such a file does. */
bool is_sealed(const struct sealed_format *format, const char *path);

/* These exit on any error. A file is replaced whole, or not at all. */
struct image sealed_read(const struct sealed_format *format, const char *path);
void sealed_check_writable(const char *path);
void sealed_write(const struct sealed_format *format, const char *path, const struct image *image);

#endif
