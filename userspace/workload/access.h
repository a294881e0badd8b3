/* SPDX-License-Identifier: GPL-2.0 */
/* One request of a workload. */
#ifndef PCM_WORKLOAD_ACCESS_H
#define PCM_WORKLOAD_ACCESS_H

#include "core/kernel.h"

#define TRACE_DATA_SIZE 64

enum access_kind {
	ACCESS_READ,
	ACCESS_WRITE,
	ACCESS_DISCARD
};

struct access {
	enum access_kind kind;
	u64 offset, len;
	bool has_data; /* otherwise a write's data is new and random every time */
	u8 data[TRACE_DATA_SIZE];
};

#endif
