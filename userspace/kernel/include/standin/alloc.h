/* SPDX-License-Identifier: GPL-2.0 */
/* Userspace stand-ins for the kernel's allocators. */
#ifndef PCM_STANDIN_ALLOC_H
#define PCM_STANDIN_ALLOC_H

#include <standin/base.h>

#define GFP_KERNEL 0U
#define GFP_NOIO 0U
#define __GFP_NOWARN 0U
#define __GFP_NOFAIL 1U

#define PAGE_SHIFT 12

/* For tests: if set, an allocation that is allowed to fail does so when this returns true. */
extern bool (*standin_should_fail)(void);

void *kzalloc(size_t size, unsigned int flags);
void kfree(const void *block);
unsigned long totalram_pages(void);

#define kvzalloc kzalloc
#define kvfree kfree

static inline size_t kmalloc_size_roundup(size_t size)
{
	return ALIGN(size, 64);
}

#endif
