/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Whole pages through a scheme. Most lines have no faults and blank metadata, so they
 * go to and from the medium in bulk, and the scheme is called for the rest.
 *
 * @patterns holds one pattern for each line of the page. Locking: the caller owns the page.
 */
#ifndef PCM_RECOVER_PATTERNS_H
#define PCM_RECOVER_PATTERNS_H

#include "core/recover/recover.h"

/*
 * Whether the next read of the page is one copy into the buffer, and the next write cannot
 * fail. This spares the emulator work, and is no part of the model.
 */
bool pcm_patterns_are_plain(const struct pcm_scheme *scheme, u32 page);

int pcm_patterns_read(struct pcm_scheme *scheme, struct pcm_io *io, u32 page, u64 *patterns);
/* Writes lines @first to @end - 1. */
int pcm_patterns_write(struct pcm_scheme *scheme, struct pcm_io *io, u32 page, const u64 *patterns,
		       u32 first, u32 end);

/*
 * Writes a whole page of patterns that are no more than its data, from a @buffer that may change
 * meanwhile. It reads each word of that once. If it fails, or condemns the page, @copy holds what
 * it read.
 */
int pcm_patterns_write_buffer(struct pcm_scheme *scheme, struct pcm_io *io, u32 page,
			      const u64 *buffer, u64 *copy);

/* Writes one line through its scheme alone, whether it is marked or not. */
int pcm_line_store(const struct pcm_line *line, const u64 *pattern);

#endif
