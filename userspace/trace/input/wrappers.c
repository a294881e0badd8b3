// SPDX-License-Identifier: GPL-2.0
#include <archive.h>
#include <archive_entry.h>
#include <zlib.h>

#include "pcmctl/cli/fail.h"
#include "trace/input/wrappers.h"

#define TAR_BLOCK 512
#define GZIP_WINDOW (MAX_WBITS + 16)

struct wrapper {
	const char *name;
	const char *magic;
	u32 at, len;
	const struct stream_ops *ops;
	int (*support)(struct archive *archive);
};

struct unwrapping {
	const struct wrapper *wrapper;
	struct archive *archive;
	z_stream gzip;
	bool between_members; /* of gzip, which may follow each other */
};

static _Noreturn void damaged(const struct stream *stream, u64 position, const char *reason)
{
	const struct unwrapping *state = stream->state;

	die_usage("%s: the %s data is cut short or damaged, near byte %llu: %s",
		  stream->below->name, state->wrapper->name, position,
		  reason ?: "it cannot be unpacked");
}

/* With zlib, since libarchive does not check gzip's CRC and would pass damaged numbers on. */
static size_t fill_from_gzip(struct stream *stream, void *buffer, size_t size)
{
	struct unwrapping *state = stream->state;
	z_stream *gzip = &state->gzip;
	int ret;

	if (!gzip->state && inflateInit2(gzip, GZIP_WINDOW) != Z_OK)
		need_memory(NULL);
	gzip->next_out = buffer;
	gzip->avail_out = size;
	while (gzip->avail_out == size) {
		if (!gzip->avail_in)
			gzip->avail_in = stream_next(stream->below, (const u8 **)&gzip->next_in);
		if (!gzip->avail_in && state->between_members)
			break;
		if (!gzip->avail_in)
			damaged(stream, stream->below->position, "it ends too soon");
		if (state->between_members && !*gzip->next_in) {
			gzip->next_in++;
			gzip->avail_in--;
			continue;
		}
		ret = inflate(gzip, Z_NO_FLUSH);
		if (ret != Z_OK && ret != Z_STREAM_END)
			damaged(stream, stream->below->position - gzip->avail_in, gzip->msg);
		state->between_members = ret == Z_STREAM_END;
		if (state->between_members)
			inflateReset(gzip);
	}
	return size - gzip->avail_out;
}

static _Noreturn void archive_damaged(const struct stream *stream)
{
	const struct unwrapping *state = stream->state;

	damaged(stream, stream->below->position, archive_error_string(state->archive));
}

static la_ssize_t feed_archive(struct archive *archive, void *below, const void **piece)
{
	return stream_next(below, (const u8 **)piece);
}

static struct archive *archive_of(struct stream *stream)
{
	struct unwrapping *state = stream->state;

	if (state->archive)
		return state->archive;
	state->archive = need_memory(archive_read_new());
	/* Anything less means that libarchive would run an outside program. */
	if (state->wrapper->support(state->archive) != ARCHIVE_OK)
		die("%s: this libarchive cannot read %s", stream->name, state->wrapper->name);
	if (!stream->ops->advance) {
		archive_read_support_format_raw(state->archive);
		archive_read_support_format_empty(state->archive);
	}
	if (archive_read_open(state->archive, stream->below, NULL, feed_archive, NULL))
		archive_damaged(stream);
	return state->archive;
}

/* Returns NULL after the last. A warning is about a name or an owner, which do not matter. */
static struct archive_entry *next_entry(struct stream *stream)
{
	struct archive_entry *entry;
	int ret = archive_read_next_header(archive_of(stream), &entry);

	if (ret != ARCHIVE_OK && ret != ARCHIVE_WARN && ret != ARCHIVE_EOF)
		archive_damaged(stream);
	return ret == ARCHIVE_EOF ? NULL : entry;
}

static size_t fill_from_entry(struct stream *stream, void *buffer, size_t size)
{
	la_ssize_t len = archive_read_data(archive_of(stream), buffer, size);

	if (len < 0)
		archive_damaged(stream);
	return len;
}

static size_t fill_from_filter(struct stream *stream, void *buffer, size_t size)
{
	struct unwrapping *state = stream->state;
	size_t len = state->archive || next_entry(stream) ? fill_from_entry(stream, buffer, size) :
							    0;
	u64 used = archive_filter_bytes(state->archive, -1);
	const u8 *rest;

	/* libarchive stops without a word at a later part whose start is damaged. */
	if (!len && (used < stream->below->position || stream_next(stream->below, &rest)))
		damaged(stream, used, "there is more after its end");
	return len;
}

static bool advance(struct stream *stream)
{
	struct archive *archive = archive_of(stream);
	struct archive_entry *entry;
	char *name;

	do {
		entry = next_entry(stream);
	} while (entry && archive_entry_filetype(entry) == AE_IFDIR);
	if (!entry && (archive_format(archive) & ARCHIVE_FORMAT_BASE_MASK) == ARCHIVE_FORMAT_TAR &&
	    archive_filter_bytes(archive, 0) - archive_read_header_position(archive) < TAR_BLOCK)
		damaged(stream, stream->below->position, "it has no end mark");
	if (!entry)
		return false;
	if (!strcmp(archive_entry_pathname(entry) ?: "", "[Content_Types].xml"))
		die_usage("%s: a spreadsheet's own format; save it as CSV", stream->below->name);
	if (asprintf(&name, "%s(%.200s)", stream->below->name,
		     archive_entry_pathname(entry) ?: "?") < 0)
		need_memory(NULL);
	stream_restart(stream, name);
	return true;
}

static void release(struct stream *stream)
{
	struct unwrapping *state = stream->state;

	inflateEnd(&state->gzip);
	archive_read_free(state->archive);
	free(state);
}

static const struct stream_ops gzip_ops = { fill_from_gzip, NULL, release };
static const struct stream_ops filter_ops = { fill_from_filter, NULL, release };
static const struct stream_ops archive_ops = { fill_from_entry, advance, release };

/* Reading past the end mark also brings a decompressor below to its checksum. */
static int support_tar(struct archive *archive)
{
	return archive_read_support_format_tar(archive) ?:
		       archive_read_set_options(archive, "tar:read_concatenated_archives");
}

static const struct wrapper wrappers[] = {
	{ "gzip", "\x1f\x8b", 0, 2, &gzip_ops },
	{ "bzip2", "1AY&SY", 4, 6, &filter_ops, archive_read_support_filter_bzip2 },
	{ "xz", "\3757zXZ", 0, 6, &filter_ops, archive_read_support_filter_xz },
	{ "zstd", "\x28\xb5\x2f\xfd", 0, 4, &filter_ops, archive_read_support_filter_zstd },
	{ "zstd", "\x50\x2a\x4d\x18", 0, 4, &filter_ops, archive_read_support_filter_zstd },
	{ "tar", "ustar", 257, 6, &archive_ops, support_tar },
	{ "tar", "ustar  ", 257, 8, &archive_ops, support_tar },
	{ "zip", "PK\3\4", 0, 4, &archive_ops, archive_read_support_format_zip_streamable },
};

struct stream *unwrap(struct stream *stream)
{
	const u8 *head;
	size_t len = stream_peek(stream, &head);

	for (const struct wrapper *it = wrappers; it < wrappers + ARRAY_SIZE(wrappers); it++) {
		struct unwrapping *state;

		if (len < it->at + it->len || memcmp(head + it->at, it->magic, it->len))
			continue;
		state = need_memory(calloc(1, sizeof(*state)));
		state->wrapper = it;
		stream = stream_on_top(stream, it->ops);
		stream->state = state;
		return stream;
	}
	return NULL;
}

u32 wrappers_in(const struct stream *stream)
{
	const struct unwrapping *state = stream->state;

	/* libarchive takes off like wrappers all at once, and counts the bare bytes as a filter. */
	if (stream->ops == &filter_ops && state->archive)
		return max(archive_filter_count(state->archive) - 1, 1);
	return !!state;
}
