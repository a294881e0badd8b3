/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The state of a disk as a stream of little-endian fields; see
 * Documentation/internals/snapshot-format.rst.
 *
 * One function both saves and loads a piece of state, so the two cannot drift apart.
 * Nothing that is loaded is trusted: each field comes with its largest valid value. After
 * the first error, fields load as zero and tables end, so callers seldom need to check.
 */
#ifndef PCM_COMMON_STREAM_H
#define PCM_COMMON_STREAM_H

#include "core/common/table.h"

/**
 * struct pcm_stream - a snapshot that is being saved or loaded
 * @loading: Which of the two.
 * @transfer: Moves the next bytes. Returns 0, -ENODATA at the end of the input, or an errno.
 * @err: Takes the reason for @error.
 * @error: The first error, after which fields load as zero.
 * @io: The context, which has the disk exclusive.
 * @mem_limit: The image's own, which applies once it is loaded.
 * @version: Of the image's format.
 *
 * A stream op passes each field of its state to pcm_stream_u64() or its like, with the largest
 * valid value. The same calls both save and load.
 */
struct pcm_stream {
	bool loading;
	int (*transfer)(struct pcm_stream *stream, void *buf, size_t size);
	struct pcm_text *err;

	int error;
	struct pcm_io *io;
	u64 mem_limit;
	u32 version;
};

void pcm_stream_bytes(struct pcm_stream *stream, void *buf, size_t size);
void pcm_stream_u64(struct pcm_stream *stream, u64 *value, u64 max);
void pcm_stream_u32(struct pcm_stream *stream, u32 *value, u32 max);
void pcm_stream_bool(struct pcm_stream *stream, bool *value);
/* A number below @count, or PCM_NONE, which is also what an error loads. */
void pcm_stream_index(struct pcm_stream *stream, u32 *index, u32 count);
void pcm_stream_text(struct pcm_stream *stream, char *text, size_t size);

void pcm_stream_atomic(struct pcm_stream *stream, atomic_long_t *value, u64 max);

/* Returns whether the stream is still good, after failing it for @damage unless @valid. */
bool pcm_stream_require(struct pcm_stream *stream, bool valid, const char *damage);

/* The same for mem_limit. Ask before each allocation that the input can repeat. */
bool pcm_stream_admit(struct pcm_stream *stream);

typedef void pcm_stream_entry_fn(struct pcm_stream *stream, u32 index, void *entry, void *context);

/* Visits the entries that are not all zeros. Each is loaded at most once, into a zeroed entry. */
void pcm_stream_table(struct pcm_stream *stream, struct pcm_table *table,
		      pcm_stream_entry_fn *visit, void *context);

#endif
