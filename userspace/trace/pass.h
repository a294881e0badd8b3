/* SPDX-License-Identifier: GPL-2.0 */
/* Whole passes over a trace, and the options of every command that makes one. Errors exit. */
#ifndef PCM_TRACE_PASS_H
#define PCM_TRACE_PASS_H

#include "trace/kept.h"
#include "trace/packing.h"
#include "trace/trace.h"

/* A trace as the user named it. Starts as zeros, but for the first group. */
struct trace_source {
	const char *path;
	char *const *more_paths;
	u32 more_count;
	struct trace_options options;
	bool repeats; /* there may be several passes */

	/* Before a pass, the caller may lower this from PCM_MAX_SIZE, or lift it with U64_MAX. */
	u64 room;
	bool is_replayed; /* by a command that has --wrap, and shows its own progress */

	struct trace_summary summary; /* known after a pass or a survey */

	struct file_list files;
	char action;
	bool has_been_read;
	struct packing packing;
	struct kept kept;
};

/* clang-format off */
#define TRACE_OPTIONS_WITH(source, merge_name)                                                    \
	{ "format", "NAME", "The trace's format, where its content leaves doubt",                 \
	  .text = &(source)->options.format },                                                    \
	{ "columns", "LIST", "Your own table: time=1:us,op=2,offset=3:sectors,size=4:bytes",      \
	  .text = &(source)->options.columns },                                                   \
	{ "only", "VOLUME", "Read one volume, device or file of a trace that mixes them",         \
	  .text = &(source)->options.only },                                                      \
	{ merge_name, NULL, "Lay all the volumes of a trace over each other",                     \
	  .given = &(source)->options.merge },                                                    \
	{ "compact", NULL, "Pack the pages that the trace touches together",                      \
	  .given = &(source)->options.compact },                                                  \
	{ "random-data", NULL, "Generate data even where the trace has some",                     \
	  .given = &(source)->options.random_data },                                              \
	{ "action", "Q|D|C", "The blktrace events to read (default Q)",                           \
	  .text = &(source)->options.action }
#define TRACE_OPTIONS(source) TRACE_OPTIONS_WITH(source, "merge")
/* clang-format on */

/* Takes the first as the path, and those after it that name files. Returns the rest. */
char **trace_take_operands(struct trace_source *source, char **operands);
/* Checks the options, and finds the files. */
void trace_prepare(struct trace_source *source);
void trace_release(struct trace_source *source);

/* The least size of a disk that holds the trace. It is read, if it has not been. */
u64 trace_size(struct trace_source *source);

/* Returns false to end the pass, and there is no other after that. */
typedef bool trace_visit_fn(void *context, struct access *access);

/* A trace with no access at all is an error. */
void trace_pass(struct trace_source *source, trace_visit_fn *visit, void *context);

#endif
