/* SPDX-License-Identifier: GPL-2.0 */
/* What the user says of a trace. Each is zero if not given. */
#ifndef PCM_TRACE_OPTIONS_H
#define PCM_TRACE_OPTIONS_H

#include "core/kernel.h"

struct trace_options {
	const char *format, *columns, *action;
	const char *only; /* the one volume to read */
	bool merge; /* lay all the volumes over each other */
	bool compact, random_data;
	const char *merge_name; /* of that option, where it is not --merge */
};

static inline bool trace_options_given(const struct trace_options *options)
{
	return options->format || options->columns || options->action || options->only ||
	       options->merge || options->compact || options->random_data;
}

#endif
