/* SPDX-License-Identifier: GPL-2.0 */
/* --compact: the pages that a trace reads or writes, side by side in the order of their addresses. */
#ifndef PCM_TRACE_PACKING_H
#define PCM_TRACE_PACKING_H

#include "workload/access.h"

/* Starts as zeros. */
struct packing {
	struct page_run *runs; /* a hash table at first, and then in rising order */
	size_t capacity, count;
	u64 pages;
};

/* A discard touches nothing, since one may cover a whole disk. */
void packing_add(struct packing *packing, const struct access *access);
void packing_finish(struct packing *packing);
/* Moves an access that was added. A discard shrinks to the touched pages, perhaps to nothing. */
void packing_apply(const struct packing *packing, struct access *access);
void packing_free(struct packing *packing);

#endif
