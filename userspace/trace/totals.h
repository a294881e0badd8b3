/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PCM_TRACE_TOTALS_H
#define PCM_TRACE_TOTALS_H

#include "workload/access.h"

/* By enum access_kind. */
struct trace_totals {
	u64 requests[3], bytes[3];
	u64 end; /* of the highest access */
};

static inline void totals_add(struct trace_totals *totals, const struct access *access, bool is_new)
{
	totals->requests[access->kind] += is_new;
	totals->bytes[access->kind] += access->len;
	totals->end = max(totals->end, access->offset + access->len);
}

#endif
