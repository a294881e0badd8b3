// SPDX-License-Identifier: GPL-2.0
#include "core/base/random.h"
#include "trace/packing.h"
#include "workload/memory.h"

#define RUN_PAGES 64

struct page_run {
	u64 index;
	u64 touched; /* a bit for each page; none in a free slot */
	u64 pages_before;
};

static struct page_run *slot_for(const struct packing *packing, u64 index)
{
	u64 state = index, at = pcm_random(&state);

	for (;; at++) {
		struct page_run *run = &packing->runs[at & (packing->capacity - 1)];

		if (!run->touched || run->index == index)
			return run;
	}
}

static void grow(struct packing *packing)
{
	struct packing old = *packing;

	packing->capacity = 2 * old.capacity ?: 64;
	packing->runs = new_array(struct page_run, packing->capacity);
	for (size_t i = 0; i < old.capacity; i++)
		if (old.runs[i].touched)
			*slot_for(packing, old.runs[i].index) = old.runs[i];
	free(old.runs);
}

void packing_add(struct packing *packing, const struct access *access)
{
	u64 page = access->offset / PCM_PAGE_SIZE;
	u64 end = DIV_ROUND_UP(access->offset + access->len, PCM_PAGE_SIZE);

	while (access->kind != ACCESS_DISCARD && page < end) {
		u32 count = min(end - page, RUN_PAGES - page % RUN_PAGES);
		u64 bits = U64_MAX >> (RUN_PAGES - count) << page % RUN_PAGES;
		struct page_run *run;

		if (4 * packing->count >= 3 * packing->capacity)
			grow(packing);
		run = slot_for(packing, page / RUN_PAGES);
		packing->count += !run->touched;
		packing->pages += __builtin_popcountll(bits & ~run->touched);
		run->index = page / RUN_PAGES;
		run->touched |= bits;
		page += count;
	}
}

static int by_index(const void *a, const void *b)
{
	const struct page_run *first = a, *second = b;

	return first->index < second->index ? -1 : 1;
}

void packing_finish(struct packing *packing)
{
	size_t count = 0;
	u64 pages = 0;

	for (size_t i = 0; i < packing->capacity; i++)
		if (packing->runs[i].touched)
			packing->runs[count++] = packing->runs[i];
	if (count)
		qsort(packing->runs, count, sizeof(*packing->runs), by_index);
	for (size_t i = 0; i < count; i++) {
		packing->runs[i].pages_before = pages;
		pages += __builtin_popcountll(packing->runs[i].touched);
	}
}

/* The touched bytes below @offset. */
static u64 packed(const struct packing *packing, u64 offset)
{
	u64 page = offset / PCM_PAGE_SIZE, bit = BIT_ULL(page % RUN_PAGES);
	size_t low = 0, high = packing->count;
	const struct page_run *run;

	while (low < high) {
		size_t middle = low + (high - low) / 2;

		if (packing->runs[middle].index < page / RUN_PAGES)
			low = middle + 1;
		else
			high = middle;
	}
	if (low == packing->count)
		return packing->pages * PCM_PAGE_SIZE;
	run = &packing->runs[low];
	if (run->index != page / RUN_PAGES)
		return run->pages_before * PCM_PAGE_SIZE;
	return (run->pages_before + __builtin_popcountll(run->touched & (bit - 1))) *
		       PCM_PAGE_SIZE +
	       (run->touched & bit ? offset % PCM_PAGE_SIZE : 0);
}

void packing_apply(const struct packing *packing, struct access *access)
{
	u64 offset = packed(packing, access->offset);

	if (access->kind == ACCESS_DISCARD)
		access->len = packed(packing, access->offset + access->len) - offset;
	access->offset = offset;
}

void packing_free(struct packing *packing)
{
	free(packing->runs);
	*packing = (struct packing){};
}
