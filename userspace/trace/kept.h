/* SPDX-License-Identifier: GPL-2.0 */
/* One pass's accesses, kept for the next: a few in memory, and more only if they must be. */
#ifndef PCM_TRACE_KEPT_H
#define PCM_TRACE_KEPT_H

#include "workload/access.h"

/* Starts as zeros, but for the first. */
struct kept {
	bool must_keep_all; /* those that memory has no room for go to a temporary file */
	struct access *first;
	u64 count;
	FILE *rest;
};

void kept_add(struct kept *kept, const struct access *access);
bool kept_has_all(const struct kept *kept);
/* Ask for them in order, from 0. */
void kept_get(struct kept *kept, u64 index, struct access *access);
void kept_free(struct kept *kept);

#endif
