/* SPDX-License-Identifier: GPL-2.0 */
/* Tells a part's format from its content. Where two readings fit, it exits with the question. */
#ifndef PCM_TRACE_DETECT_DETECT_H
#define PCM_TRACE_DETECT_DETECT_H

#include "core/base/text.h"
#include "trace/detect/sample.h"
#include "trace/input/parts.h"
#include "trace/options.h"

/* Starts as zeros, but for the first two. It is kept from one part of a trace to the next. */
struct detection {
	const struct trace_options *options;
	bool quiet; /* an earlier pass has said all there is to say */

	const struct trace_format *format;
	struct layout layout;
	char separator;
	u64 first_line; /* of the data */
	const char *header; /* or NULL */
	char time_doubt[PCM_ERROR_SIZE];
	u32 left_out; /* parts that are no trace */
	struct sample sample;
};

/* Returns false for a part that is empty, or is something else that came with the trace. */
bool detect(struct detection *detection, struct parts *parts);

#endif
