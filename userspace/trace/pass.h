/* SPDX-License-Identifier: GPL-2.0 */
/* Whole passes over a trace, and the options of every command that makes one. Errors exit. */
#ifndef PCM_TRACE_PASS_H
#define PCM_TRACE_PASS_H

#include "trace/trace.h"

/* A trace as the user named it. Starts as zeros, but for the options and the path. */
struct trace_source {
	const char *path;
	struct trace_options options;
	const char *action; /* as typed */

	const char *format; /* known after a pass */
	double seconds; /* the same; 0 if it has no times */
};

/* clang-format off */
#define TRACE_OPTIONS(source)                                                       \
	{ "only", "NAME", "Read one file (fio) or MAJOR,MINOR (blkparse) of a trace", \
	  .text = &(source)->options.only },                                        \
	{ "merge", NULL, "Lay all the files or devices of a trace over each other", \
	  .given = &(source)->options.merge },                                      \
	{ "action", "Q|D|C", "The blkparse events to read (default Q)", .text = &(source)->action }
/* clang-format on */

void trace_check_options(struct trace_source *source);
bool trace_can_reread(const struct trace_source *source);

/* Returns false to end the pass. */
typedef bool trace_visit_fn(void *context, const struct trace *trace, struct access *access);

/* A trace with no access at all is an error. */
void trace_pass(struct trace_source *source, trace_visit_fn *visit, void *context);

#endif
