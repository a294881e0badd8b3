/* SPDX-License-Identifier: GPL-2.0 */
/* blktrace's binary records. It writes a file for each CPU, and these are merged by time. */
#ifndef PCM_TRACE_FORMATS_BLKTRACE_H
#define PCM_TRACE_FORMATS_BLKTRACE_H

#include "trace/format.h"

/* Starts as zeros. */
struct blktrace {
	struct blktrace_file *files;
	u32 count;
};

bool blktrace_recognises(const u8 *head, size_t len);
/* Takes over @stream. */
void blktrace_add(struct blktrace *blktrace, struct parser *parser, struct stream *stream);
bool blktrace_has_more(const struct blktrace *blktrace);
/* As a format's parse(), for the earliest record. */
bool blktrace_parse(struct blktrace *blktrace, struct parser *parser, struct access *access);
void blktrace_close(struct blktrace *blktrace);

#endif
