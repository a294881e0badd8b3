/* SPDX-License-Identifier: GPL-2.0 */
/* Bytes from a file, or from a decompressor or an archive on top of one. Errors exit. */
#ifndef PCM_TRACE_INPUT_STREAM_H
#define PCM_TRACE_INPUT_STREAM_H

#include "core/kernel.h"

#define STREAM_BUFFER 65536

struct stream;

struct stream_ops {
	/* Returns 0 only at the end. */
	size_t (*fill)(struct stream *stream, void *buffer, size_t size);
	/* For an archive: moves on to its next member, if there is one. */
	bool (*advance)(struct stream *stream);
	void (*release)(struct stream *stream);
};

struct stream {
	const struct stream_ops *ops;
	void *state; /* the ops' own */
	struct stream *below; /* which it reads from, and owns */
	char *name;
	int fd; /* or -1 */
	off_t origin; /* in @fd; negative if that cannot be read again */
	u64 position; /* the bytes handed out */
	size_t start, end;
	bool ended;
	u8 buffer[STREAM_BUFFER];
};

/* A @path of "-" is standard input. */
struct stream *stream_open(const char *path);
struct stream *stream_on_top(struct stream *below, const struct stream_ops *ops);
/* Closes only the top. Returns the stream below it. */
struct stream *stream_pop(struct stream *stream);
void stream_close(struct stream *stream);
/* Starts afresh, as an archive does for each member. Takes over @name, unless it is NULL. */
void stream_restart(struct stream *stream, char *name);

/* As much of the start as the buffer holds, without using it up. */
size_t stream_peek(struct stream *stream, const u8 **head);
/* Uses up the next piece, which lasts until the next call. Returns 0 at the end. */
size_t stream_next(struct stream *stream, const u8 **piece);
/* Returns less than @size only at the end. It is a text_read_fn. */
size_t stream_read(void *stream, void *buffer, size_t size);

/* A temporary file with all that is left of @stream. */
struct stream *stream_copy(struct stream *stream);
/* For a stream whose @origin is not negative. */
void stream_rewind(struct stream *stream);

/* A file with no name, in $TMPDIR. */
int open_temporary(void);

#endif
