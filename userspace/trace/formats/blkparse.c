// SPDX-License-Identifier: GPL-2.0
/* blkparse's default output: MAJOR,MINOR CPU SEQUENCE TIME PID ACTION RWBS SECTOR + COUNT [NAME] */
#include "trace/formats/blkparse.h"

/* How the lines around the events begin. */
#define SUMMARIES                                                                              \
	"input/total/reads/read/writes/write/io/pc/timer/events/skips:/throughput/allocation/" \
	"dispatch/completion"

enum {
	MAJOR,
	MINOR,
	TIME = 4,
	ACTION = 6,
	RWBS,
	SECTOR,
	PLUS,
	COUNT,
	TAIL
};

static bool is_event(const struct trace_row *row)
{
	for (u32 i = 0; i < ACTION; i++)
		if (!isdigit((unsigned char)*row_word(row, i)))
			return false;
	return row->count > RWBS;
}

static bool is_summary(const struct trace_row *row)
{
	if (word_is_among(row->words[0], SUMMARIES) ||
	    (row_word_is(row, 0, "trace") && row_word_is(row, 1, "started")))
		return true;
	/* The headings "CPU0 (8,0):" and, with -s, "fio (1234)". */
	return row->count <= RWBS && strchr(row->words[row->count - 1], ')');
}

static enum fit recognises(const struct trace_row *row)
{
	return is_event(row) && !word_is_whole(row->words[TIME]) &&
			       isalpha((unsigned char)*row->words[ACTION]) &&
			       strlen(row->words[ACTION]) <= 2 &&
			       isalpha((unsigned char)*row->words[RWBS]) ?
		       FIT_SURE :
		       FIT_NO;
}

static bool opens_bracket(const struct trace_row *row, u32 index)
{
	return strspn(row_word(row, index), "[(");
}

/* Flushes and SCSI commands have no "+ COUNT". */
static bool has_range(const struct parser *parser)
{
	const struct trace_row *row = &parser->row;

	if (opens_bracket(row, SECTOR) || opens_bracket(row, PLUS))
		return false;
	if (!row_word_is(row, PLUS, "+") || row->count <= COUNT ||
	    (row->count > TAIL && !opens_bracket(row, TAIL)))
		parser_fail(parser, "expected 'SECTOR + COUNT [NAME]' after '%s %.20s'",
			    row->words[ACTION], row->words[RWBS]);
	return true;
}

static bool read_kind(const struct parser *parser, enum access_kind *kind)
{
	const char *rwbs = parser->row.words[RWBS];
	char operation = rwbs[rwbs[0] == 'f'];

	if (!operation || !strchr("rwdn", operation))
		parser_fail(parser, "'%.20s' is not a read, a write or a discard", rwbs);
	*kind = operation == 'r' ? ACCESS_READ : operation == 'w' ? ACCESS_WRITE : ACCESS_DISCARD;
	return operation != 'n';
}

static bool parse(struct parser *parser, struct access *access)
{
	u64 unit = parser->format == &blkparse_bytes_format ? 1 : TRACE_SECTOR;
	const struct trace_row *row = &parser->row;

	if (!is_event(row) && is_summary(row))
		return parser_skip(parser, "of the summary");
	if (!is_event(row))
		parser_fail(parser, "expected blkparse's default format: %s",
			    "MAJOR,MINOR CPU SEQUENCE TIME PID ACTION RWBS ...");
	if (!parser_takes_action(parser, row->words[ACTION]))
		return false;
	if (!has_range(parser) || !read_kind(parser, &access->kind))
		return parser_skip(parser, "of flushes and SCSI commands");

	parser_read_time(parser, TIME, 1);
	parser_name_volume(parser, row->words[MAJOR], ',', row->words[MINOR]);
	access->offset = parser_amount(parser, SECTOR, "sector", TRACE_SECTOR, U64_MAX);
	access->len = parser_amount(parser, COUNT, "count", unit, TRACE_MAX_LEN);
	return true;
}

static u64 count_of(const struct trace_row *row)
{
	return is_event(row) && row_word_is(row, PLUS, "+") ?
		       strtoull(row_word(row, COUNT), NULL, 10) :
		       0;
}

bool blkparse_shows_sectors(const struct trace_row *row)
{
	return count_of(row) % TRACE_SECTOR;
}

/* The bytes in a line such as "Reads Queued: 2, 12KiB  Writes Queued: 4, 88KiB". */
static double bytes_in_summary(const struct trace_row *row)
{
	double bytes = 0;

	if (!word_is_among(row_word(row, 1), "queued:/dispatches:/completed:"))
		return 0;
	for (u32 i = 0; i < row->count; i++) {
		static const char prefixes[] = "kmgtp";
		char *unit;
		double amount = strtod(row->words[i], &unit);

		if (*unit && strchr(prefixes, *unit) && !strcmp(unit + 1, "ib"))
			bytes += ldexp(amount, 10 * (strchr(prefixes, *unit) - prefixes + 1));
	}
	return bytes;
}

/* Loosely, as the summary is rounded and of one device. The other reading is 512 times off. */
static bool is_about(double counted, double summed)
{
	return summed && counted > summed / 2 && counted < summed * 8;
}

const struct trace_format *blkparse_find_unit(struct text_file *file, struct trace_row *row)
{
	double by_action[U8_MAX + 1] = {}, counted, summed = 0;

	while (row_read(row, file)) {
		if (blkparse_shows_sectors(row))
			return &blkparse_format;
		by_action[(u8)*row_word(row, ACTION)] += count_of(row);
		summed = fmax(summed, bytes_in_summary(row));
	}
	counted = fmax(by_action['q'], fmax(by_action['d'], by_action['c']));
	if (!counted || is_about(counted * TRACE_SECTOR, summed))
		return &blkparse_format;
	return is_about(counted, summed) ? &blkparse_bytes_format : NULL;
}

const struct trace_format blkparse_format = {
	.name = "blkparse",
	.summary = "blkparse's default text, with sectors after the plus",
	.separator = CUT_AT_ANY,
	.recognises = recognises,
	.parse = parse,
};

const struct trace_format blkparse_bytes_format = {
	.name = "blkparse-bytes",
	.summary = "The same, with bytes (%N) after the plus",
	.separator = CUT_AT_ANY,
	.parse = parse,
};
