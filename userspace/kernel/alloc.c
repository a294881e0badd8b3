// SPDX-License-Identifier: GPL-2.0
#include <standin/alloc.h>
#include <unistd.h>

bool (*standin_should_fail)(void);

void *kzalloc(size_t size, unsigned int flags)
{
	bool must_succeed = flags & __GFP_NOFAIL;
	void *block;

	/* The kernel makes that promise for two pages at most. */
	WARN_ON_ONCE(must_succeed && size > 2 << PAGE_SHIFT);
	if (!must_succeed && standin_should_fail && standin_should_fail())
		return NULL;

	size = kmalloc_size_roundup(size);
	block = aligned_alloc(64, size);
	if (block)
		return memset(block, 0, size);
	if (must_succeed) {
		fputs("out of memory in the middle of a write\n", stderr);
		exit(EXIT_FAILURE);
	}
	return NULL;
}

void kfree(const void *block)
{
	free((void *)block);
}

/* Weak, so that a test can make the machine small. */
__attribute__((weak)) unsigned long totalram_pages(void)
{
	/* Every write asks, and the answer takes a system call. */
	static unsigned long known;
	unsigned long pages = __atomic_load_n(&known, __ATOMIC_RELAXED);

	if (!pages) {
		pages = (sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE)) >> PAGE_SHIFT;
		__atomic_store_n(&known, pages, __ATOMIC_RELAXED);
	}
	return pages;
}
