/* SPDX-License-Identifier: GPL-2.0 */
/* Tells how a trace was read: its format, and the rows that were skipped. */
#ifndef PCMCTL_OUTPUT_TRACE_REPORT_H
#define PCMCTL_OUTPUT_TRACE_REPORT_H

#include "pcmctl/output/output.h"
#include "trace/pass.h"

/* One line, on stdout or on stderr. */
void trace_report_print(const struct trace_source *source);
void trace_report_note(const struct trace_source *source);
/* Also makes the note, if any row was skipped. */
void trace_report_json(struct json_object *object, const struct trace_source *source);

/* For --help. */
void trace_print_formats(void);

#endif
