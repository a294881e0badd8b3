/* SPDX-License-Identifier: GPL-2.0 */
/* Allocation for code that could do nothing useful without it: these exit if memory runs out. */
#ifndef PCM_WORKLOAD_MEMORY_H
#define PCM_WORKLOAD_MEMORY_H

#include "core/kernel.h"

static inline void *must_have(void *memory)
{
	if (memory)
		return memory;
	fputs("out of memory\n", stderr);
	exit(EXIT_FAILURE);
}

#define new_array(type, count) ((type *)must_have(calloc((count) + 1ULL, sizeof(type))))

/* Makes room for entry @count of an array that only ever grows by one. */
static inline void *grown(void *array, size_t count, size_t size)
{
	if (count & (count - 1))
		return array;
	return must_have(reallocarray(array, count ? 2 * count : 1, size));
}

#define append_to(array, count, ...) \
	((array) = grown(array, count, sizeof(*(array))), (array)[(count)++] = (__VA_ARGS__))

#endif
