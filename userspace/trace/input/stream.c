// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "pcmctl/cli/fail.h"
#include "trace/input/stream.h"

static size_t fill_from_file(struct stream *stream, void *buffer, size_t size)
{
	ssize_t len = TEMP_FAILURE_RETRY(read(stream->fd, buffer, size));

	if (len < 0)
		die("%s: %s", stream->name, strerror(errno));
	return len;
}

static void release_file(struct stream *stream)
{
	close(stream->fd);
}

static const struct stream_ops file_ops = { .fill = fill_from_file, .release = release_file };

static struct stream *new_stream(const struct stream_ops *ops, const char *name)
{
	struct stream *stream = need_memory(malloc(sizeof(*stream)));

	memset(stream, 0, offsetof(struct stream, buffer));
	stream->ops = ops;
	stream->name = need_memory(strdup(name));
	stream->fd = -1;
	stream->origin = -1;
	return stream;
}

struct stream *stream_open(const char *path)
{
	bool is_stdin = !strcmp(path, "-");
	struct stream *stream = new_stream(&file_ops, is_stdin ? "standard input" : path);
	struct stat info;

	stream->fd = is_stdin ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0) :
				open(path, O_RDONLY | O_CLOEXEC);
	if (stream->fd < 0 || fstat(stream->fd, &info))
		die("%s: %s", stream->name, strerror(errno));
	if (S_ISREG(info.st_mode))
		stream->origin = lseek(stream->fd, 0, SEEK_CUR);
	return stream;
}

struct stream *stream_on_top(struct stream *below, const struct stream_ops *ops)
{
	struct stream *stream = new_stream(ops, below->name);

	stream->below = below;
	return stream;
}

struct stream *stream_pop(struct stream *stream)
{
	struct stream *below = stream->below;

	stream->ops->release(stream);
	free(stream->name);
	free(stream);
	return below;
}

void stream_close(struct stream *stream)
{
	while (stream)
		stream = stream_pop(stream);
}

void stream_restart(struct stream *stream, char *name)
{
	if (name) {
		free(stream->name);
		stream->name = name;
	}
	stream->position = 0;
	stream->start = 0;
	stream->end = 0;
	stream->ended = false;
}

static void top_up(struct stream *stream)
{
	size_t len = stream->ops->fill(stream, stream->buffer + stream->end,
				       STREAM_BUFFER - stream->end);

	stream->end += len;
	stream->ended = !len;
}

size_t stream_peek(struct stream *stream, const u8 **head)
{
	while (!stream->ended && stream->end < STREAM_BUFFER)
		top_up(stream);
	*head = stream->buffer;
	return stream->end;
}

static size_t take(struct stream *stream, const u8 **piece, size_t most)
{
	size_t len;

	if (stream->start == stream->end && !stream->ended) {
		stream->start = 0;
		stream->end = 0;
		top_up(stream);
	}
	len = min(most, stream->end - stream->start);
	*piece = stream->buffer + stream->start;
	stream->start += len;
	stream->position += len;
	return len;
}

size_t stream_next(struct stream *stream, const u8 **piece)
{
	return take(stream, piece, STREAM_BUFFER);
}

size_t stream_read(void *stream, void *buffer, size_t size)
{
	size_t done = 0, len;
	const u8 *piece;

	while (done < size && (len = take(stream, &piece, size - done))) {
		memcpy(buffer + done, piece, len);
		done += len;
	}
	return done;
}

int open_temporary(void)
{
	const char *folder = getenv("TMPDIR") ?: "/tmp";
	char *path;
	int fd;

	if (asprintf(&path, "%s/pcmctl-XXXXXX", folder) < 0)
		need_memory(NULL);
	fd = mkostemp(path, O_CLOEXEC);
	if (fd < 0)
		die("cannot make a temporary file in %s: %s; set TMPDIR", folder, strerror(errno));
	unlink(path);
	free(path);
	return fd;
}

static void write_all(struct stream *copy, const u8 *piece, size_t len)
{
	while (len) {
		ssize_t done = write(copy->fd, piece, len);

		if (done < 0)
			die("%s: cannot keep a temporary copy: %s; set TMPDIR", copy->name,
			    strerror(errno));
		piece += done;
		len -= done;
	}
}

struct stream *stream_copy(struct stream *stream)
{
	struct stream *copy = new_stream(&file_ops, stream->name);
	const u8 *piece;
	size_t len;

	copy->fd = open_temporary();
	copy->origin = 0;
	while ((len = stream_next(stream, &piece)))
		write_all(copy, piece, len);
	stream_rewind(copy);
	return copy;
}

void stream_rewind(struct stream *stream)
{
	if (lseek(stream->fd, stream->origin, SEEK_SET) < 0)
		die("%s: %s", stream->name, strerror(errno));
	stream_restart(stream, NULL);
}
