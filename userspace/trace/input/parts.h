/* SPDX-License-Identifier: GPL-2.0 */
/* The parts of a trace, one after another: its files and their archives' members, unwrapped. */
#ifndef PCM_TRACE_INPUT_PARTS_H
#define PCM_TRACE_INPUT_PARTS_H

#include "trace/input/files.h"
#include "trace/input/stream.h"

/* Starts as zeros, but for the list. */
struct parts {
	const struct file_list *list;
	u32 opened;
	struct stream *stream; /* the current part */
};

/* Returns false after the last. */
bool parts_next(struct parts *parts);
void parts_close(struct parts *parts);

/* Whether the current part came with an archive or a folder, which may hold other things too. */
bool parts_is_unnamed(const struct parts *parts);
/* Each of these two is for a part that has only been peeked at. */
void parts_make_rewindable(struct parts *parts);
/* The part as a stream that outlasts the next, for the caller to close. */
struct stream *parts_take(struct parts *parts);

#endif
