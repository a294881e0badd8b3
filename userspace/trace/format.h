/* SPDX-License-Identifier: GPL-2.0 */
/* What a format of trace is, and what it has to work with. Errors exit. */
#ifndef PCM_TRACE_FORMAT_H
#define PCM_TRACE_FORMAT_H

#include <math.h>

#include "trace/input/stream.h"
#include "trace/layout.h"
#include "trace/row.h"
#include "workload/access.h"

#define TRACE_MAX_LEN (1ULL << 41)
#define TRACE_MAX_REASONS 12

/* How well one row suits a format. */
enum fit {
	FIT_NO,
	FIT_PERHAPS, /* other files have such rows too, so the user must confirm it */
	FIT_YES,
	FIT_SURE /* no further row need be seen */
};

/* The rows that were in order but gave no access, by their reason. */
struct skipped_rows {
	const char *reasons[TRACE_MAX_REASONS];
	u64 counts[TRACE_MAX_REASONS];
};

struct parser {
	const struct trace_format *format;
	struct layout layout; /* the format's, with the user's changes */
	char action; /* the block event that stands for a request: 'q', 'd' or 'c' */

	/* The place: a line of @file, or else a record of a binary stream. */
	struct text_file *file;
	struct trace_row row;
	const char *record_file;
	u64 record_position;

	/* What parse() tells besides the access. Each is cleared before it is called. */
	double time; /* in seconds; NaN for none */
	const char *volume;
	bool restarts_clock;
	bool has_more; /* the row holds another access */

	u32 piece; /* the accesses that this row has given so far */
	u32 version; /* from the part's header, if it has one */
	char other_action; /* the best event that could stand in for @action, once seen */
	struct skipped_rows skipped;
	char name[TEXT_LINE_MAX + 1]; /* room for @volume */
};

struct trace_format {
	const char *name;
	const char *summary; /* for --help, and for a question */
	char separator; /* as it is published: ',', CUT_AT_BLANKS or CUT_AT_ANY; 0 if binary */
	enum fit (*recognises)(const struct trace_row *row);
	/* Returns false for a row that is in order, but moves no data. */
	bool (*parse)(struct parser *parser, struct access *access);

	/* For a format that is a table. */
	struct layout layout;
	const char *header; /* the names of its columns, which a file need not have */
};

#define FORMAT(name) extern const struct trace_format name##_format;
#include "trace/formats/list.h"
#undef FORMAT

/* NULL after the last. */
const struct trace_format *trace_format_at(u32 index);
const struct trace_format *trace_format_named(const char *name);

/* Exits as for bad usage, with the place in front of the message. */
__printf(2, 3) _Noreturn void parser_fail(const struct parser *parser, const char *format, ...);
/* Counts the row as skipped, and returns false. @reason must last, and follows "3 rows". */
bool parser_skip(struct parser *parser, const char *reason);
/* Whether a block event is the one that stands for a request. If not, the row is skipped. */
bool parser_takes_action(struct parser *parser, const char *action);

/* A word of the row as a whole number, decimal or with 0x, times @unit. At most @max. */
u64 parser_amount(const struct parser *parser, u32 index, const char *what, u64 unit, u64 max);
u64 parser_hex(const struct parser *parser, u32 index, const char *what);
/* Sets the time from a word that counts in @unit seconds. */
void parser_read_time(struct parser *parser, u32 index, double unit);
/* Sets the volume, for one whose name is in two words. */
void parser_name_volume(struct parser *parser, const char *first, char joint, const char *second);

/* A memory trace's access: the 64 bytes that hold @address. Returns true. */
static inline bool memory_access(struct access *access, bool writes, u64 address)
{
	access->kind = writes ? ACCESS_WRITE : ACCESS_READ;
	access->offset = address / TRACE_DATA_SIZE * TRACE_DATA_SIZE;
	access->len = TRACE_DATA_SIZE;
	return true;
}

#endif
