// SPDX-License-Identifier: GPL-2.0
#include "pcmctl/cli/fail.h"
#include "trace/input/parts.h"
#include "trace/input/wrappers.h"

/* Compressed files in a compressed archive in another take five. */
#define MOST_WRAPPERS 5

static void check_depth(const struct stream *top)
{
	u32 depth = 0;

	for (const struct stream *stream = top; stream; stream = stream->below)
		depth += wrappers_in(stream);
	if (depth > MOST_WRAPPERS)
		die_usage("%s: nested too deep: more than %u layers of archives and compression",
			  top->name, MOST_WRAPPERS);
}

/* Leaves the next member of the innermost archive that has one, or else the next file. */
static bool move_on(struct parts *parts)
{
	for (; parts->stream; parts->stream = stream_pop(parts->stream))
		if (parts->stream->ops->advance && parts->stream->ops->advance(parts->stream))
			return true;
	if (parts->opened == parts->list->count)
		return false;
	parts->stream = stream_open(parts->list->files[parts->opened++].path);
	return true;
}

bool parts_next(struct parts *parts)
{
	while (move_on(parts)) {
		struct stream *inner;

		do {
			inner = unwrap(parts->stream);
			parts->stream = inner ?: parts->stream;
			check_depth(parts->stream);
		} while (inner && !inner->ops->advance);
		if (!inner)
			return true;
	}
	return false;
}

void parts_close(struct parts *parts)
{
	stream_close(parts->stream);
	parts->stream = NULL;
}

static bool is_in_archive(const struct stream *stream)
{
	while (stream && !stream->ops->advance)
		stream = stream->below;
	return stream;
}

bool parts_is_unnamed(const struct parts *parts)
{
	return parts->list->files[parts->opened - 1].in_folder || is_in_archive(parts->stream);
}

void parts_make_rewindable(struct parts *parts)
{
	struct stream *copy;

	if (parts->stream->origin >= 0)
		return;
	copy = stream_copy(parts->stream);
	copy->below = parts->stream;
	parts->stream = copy;
}

struct stream *parts_take(struct parts *parts)
{
	struct stream *stream = parts->stream;

	if (is_in_archive(stream))
		return stream_copy(stream);
	parts->stream = NULL;
	return stream;
}
