/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A growing array that starts in room of its owner's, and moves out when that is full.
 * Each further block that a write touches is a miss in the cache and in the TLB.
 */
#ifndef PCM_COMMON_SMALL_ARRAY_H
#define PCM_COMMON_SMALL_ARRAY_H

#include "core/common/env.h"

/* @array is the room, which may be NULL, or what an earlier call returned. The new part is zeroed. */
static inline void *pcm_small_array_grow(struct pcm_io *io, void *array, size_t room,
					 size_t old_size, size_t size)
{
	if (size <= room)
		return array;
	if (room && old_size <= room)
		return memcpy(pcm_io_alloc(io, size), array, old_size);
	return pcm_io_grow(io, array, old_size, size);
}

static inline void pcm_small_array_free(struct pcm_env *env, void *array, size_t room, size_t size)
{
	if (size > room)
		pcm_free(env, array, size);
}

#endif
