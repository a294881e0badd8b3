/* SPDX-License-Identifier: GPL-2.0 */
/* Recorded I/O, read one access at a time from any number of files. Errors exit. */
#ifndef PCM_TRACE_TRACE_H
#define PCM_TRACE_TRACE_H

#include "core/base/text.h"
#include "trace/format.h"
#include "trace/input/files.h"
#include "trace/options.h"
#include "trace/totals.h"

/* What has been read. */
struct trace_summary {
	const char *format; /* NULL if no part was a trace */
	char columns[PCM_ERROR_SIZE]; /* as they were taken, if the user had a say in them */
	u32 parts, parts_left_out;
	struct trace_totals totals;
	struct skipped_rows skipped;
	bool is_partial; /* the reader was stopped, so more may follow */
	char other_action; /* as in struct parser */
	double seconds; /* 0 if it has no times */
	char time_doubt[PCM_ERROR_SIZE];
};

/* @action is as in struct parser. A @quiet reader leaves out the notes that a first one makes. */
struct trace *trace_open(const struct file_list *files, const struct trace_options *options,
			 char action, bool quiet);
/* Returns false at the end. */
bool trace_next(struct trace *trace, struct access *access);
/* Of the last access, as "FILE:LINE". */
void trace_print_place(const struct trace *trace, struct pcm_text *text);
void trace_close(struct trace *trace, struct trace_summary *summary);

#endif
