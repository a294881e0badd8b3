// SPDX-License-Identifier: GPL-2.0
/* The records are struct blk_io_trace and blk_io_trace2 of <linux/blktrace_api.h>. */
#include "pcmctl/cli/fail.h"
#include "trace/formats/blktrace.h"
#include "workload/memory.h"

#define MAGIC 0x656174
#define SHORT_RECORD 48
#define LONG_RECORD 64
#define MINOR_BITS 20

/* The action's low byte is the event, and its categories start at bit 16. */
#define EVENT_QUEUE 1
#define EVENT_ISSUE 7
#define EVENT_COMPLETE 8
#define IS_WRITE BIT_ULL(17)
#define IS_SCSI BIT_ULL(25)
#define IS_NOTIFY BIT_ULL(26)
#define IS_DISCARD BIT_ULL(29)

struct record {
	u64 position, time, sector, action;
	u32 bytes, device;
};

struct blktrace_file {
	struct stream *stream;
	struct record next;
	bool ended;
};

static u64 field(const u8 *record, bool big_endian, u32 at, u32 size)
{
	u64 value = 0;

	for (u32 i = 0; i < size; i++)
		value = value << 8 | record[at + (big_endian ? i : size - 1 - i)];
	return value;
}

static bool has_magic(const u8 *record, bool big_endian)
{
	/* A version is never a printable character, which keeps text such as "eat " out. */
	return field(record, big_endian, 0, 4) >> 8 == MAGIC && record[big_endian ? 3 : 0] < '\t';
}

bool blktrace_recognises(const u8 *head, size_t len)
{
	return len >= 4 && (has_magic(head, false) || has_magic(head, true));
}

static void read_exactly(struct parser *parser, struct stream *stream, void *buffer, size_t size)
{
	if (stream_read(stream, buffer, size) != size)
		parser_fail(parser, "the file is cut short within a record");
}

static void read_record(struct blktrace_file *file, struct parser *parser)
{
	struct stream *stream = file->stream;
	u8 bytes[LONG_RECORD], payload[U16_MAX];
	bool big, is_long;
	u32 version;

	parser->record_file = stream->name;
	parser->record_position = stream->position;
	file->ended = !stream_read(stream, bytes, 1);
	if (file->ended)
		return;
	read_exactly(parser, stream, bytes + 1, SHORT_RECORD - 1);
	if (!blktrace_recognises(bytes, SHORT_RECORD))
		parser_fail(parser, "no record starts here");
	big = has_magic(bytes, true);
	version = field(bytes, big, 0, 4) & U8_MAX;
	if (version != 7 && version != 8)
		parser_fail(parser, "version %u; only 7 and 8 are known", version);
	is_long = version == 8;
	if (is_long)
		read_exactly(parser, stream, bytes + SHORT_RECORD, LONG_RECORD - SHORT_RECORD);
	file->next = (struct record){
		.position = parser->record_position,
		.time = field(bytes, big, 8, 8),
		.sector = field(bytes, big, 16, 8),
		.bytes = field(bytes, big, 24, 4),
		.action = is_long ? field(bytes, big, 32, 8) : field(bytes, big, 28, 4),
		.device = field(bytes, big, is_long ? 40 : 36, 4),
	};
	read_exactly(parser, stream, payload, field(bytes, big, is_long ? 50 : 46, 2));
}

static bool is_of_one_cpu(const struct stream *stream)
{
	return strstr(basename(stream->name), ".blktrace.");
}

void blktrace_add(struct blktrace *blktrace, struct parser *parser, struct stream *stream)
{
	append_to(blktrace->files, blktrace->count, (struct blktrace_file){ stream });
	if (is_of_one_cpu(stream) != is_of_one_cpu(blktrace->files->stream))
		die_usage(
			"%s and %s may hold the same requests; give the CPUs' files or a dump, not both",
			blktrace->files->stream->name, stream->name);
	read_record(&blktrace->files[blktrace->count - 1], parser);
}

static struct blktrace_file *earliest(const struct blktrace *blktrace)
{
	struct blktrace_file *found = NULL;

	for (u32 i = 0; i < blktrace->count; i++) {
		struct blktrace_file *file = &blktrace->files[i];

		if (!file->ended && (!found || file->next.time < found->next.time))
			found = file;
	}
	return found;
}

bool blktrace_has_more(const struct blktrace *blktrace)
{
	return earliest(blktrace);
}

static const char *letter_of(u8 event)
{
	return event == EVENT_QUEUE    ? "q" :
	       event == EVENT_ISSUE    ? "d" :
	       event == EVENT_COMPLETE ? "c" :
					 "x";
}

bool blktrace_parse(struct blktrace *blktrace, struct parser *parser, struct access *access)
{
	struct blktrace_file *file = earliest(blktrace);
	struct record record = file->next;

	read_record(file, parser);
	parser->record_position = record.position;
	/* First, since their codes overlap those of the events. */
	if (record.action & IS_NOTIFY)
		return parser_skip(parser, "of notes");
	if (!parser_takes_action(parser, letter_of(record.action)))
		return false;
	if (record.action & IS_SCSI || !record.bytes)
		return parser_skip(parser, "of flushes and SCSI commands");
	if (check_mul_overflow(record.sector, (u64)TRACE_SECTOR, &access->offset))
		parser_fail(parser, "sector %llu is out of range", record.sector);
	access->len = record.bytes;
	/* A discard is marked as a write too. */
	access->kind = record.action & IS_DISCARD ? ACCESS_DISCARD :
		       record.action & IS_WRITE	  ? ACCESS_WRITE :
						    ACCESS_READ;
	parser->time = record.time * 1e-9;
	sprintf(parser->name, "%u,%u", record.device >> MINOR_BITS,
		record.device % (1 << MINOR_BITS));
	parser->volume = parser->name;
	return true;
}

void blktrace_close(struct blktrace *blktrace)
{
	for (u32 i = 0; i < blktrace->count; i++)
		stream_close(blktrace->files[i].stream);
	free(blktrace->files);
	*blktrace = (struct blktrace){};
}

const struct trace_format blktrace_format = {
	.name = "blktrace",
	.summary = "blktrace's binary files, or blkparse -d",
};
