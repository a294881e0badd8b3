/* SPDX-License-Identifier: GPL-2.0 */
/* The first lines of a text, from which its format is judged. */
#ifndef PCM_TRACE_DETECT_SAMPLE_H
#define PCM_TRACE_DETECT_SAMPLE_H

#include "trace/format.h"

#define SAMPLE_LINES 1000

struct sample_line {
	const char *text;
	const char *comment; /* the line before it, if that is one; without its '#' */
	u64 number;
};

struct sample {
	const char *name;
	char separator; /* ';', ',', a tab or CUT_AT_BLANKS */
	u32 count; /* of the lines that say something */
	u32 first; /* that holds data, after any title and header; @count if there is none */
	struct sample_line lines[SAMPLE_LINES];
	struct trace_row row; /* for scratch */
	char text[2 * STREAM_BUFFER];
};

/* Only peeks at @stream. */
void sample_take(struct sample *sample, struct stream *stream);

bool sample_holds_data(struct sample *sample, u32 index);
/* What the rows are cut at, if they are of @format. */
char sample_separator_for(const struct sample *sample, const struct trace_format *format);
/* Each of these two lasts until the next call of either. */
const struct trace_row *sample_row(struct sample *sample, u32 index,
				   const struct trace_format *format);
/* The line before the data, if it is about as wide; or NULL. */
const struct trace_row *sample_header(struct sample *sample);

/* Exits as for bad usage, with the place of line @index in front of the message. */
__printf(3, 4) _Noreturn void sample_fail(const struct sample *sample, u32 index,
					  const char *format, ...);

#endif
