/* SPDX-License-Identifier: GPL-2.0 */
/* What a trace may be wrapped in: compression, and archives. Damage is a usage error. */
#ifndef PCM_TRACE_INPUT_WRAPPERS_H
#define PCM_TRACE_INPUT_WRAPPERS_H

#include "trace/input/stream.h"

/* A stream on top of @stream that takes off its outer wrapper, or NULL if it has none. */
struct stream *unwrap(struct stream *stream);
/* How many wrappers the top of @stream takes off. Known once it has been read from. */
u32 wrappers_in(const struct stream *stream);

#endif
