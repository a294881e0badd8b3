// SPDX-License-Identifier: GPL-2.0
/* fio's write_iolog: FILE ACTION [OFFSET LENGTH], after a timestamp in version 3. */
#include "trace/format.h"

#define PADDING " \t\""
#define SEPARATORS ",;"

static const struct action {
	const char *name;
	bool has_range, moves_data;
	enum access_kind kind;
} actions[] = {
	{ "write", true, true, ACCESS_WRITE },
	{ "read", true, true, ACCESS_READ },
	{ "trim", true, true, ACCESS_DISCARD },
	{ "sync", true },
	{ "datasync", true },
	{ "sync_file_range", true },
	{ "wait", true },
	{ "add" },
	{ "open" },
	{ "close" },
};

static enum fit recognises(const struct trace_row *row)
{
	return row_word_is(row, 0, "fio") && row_word_is(row, 1, "version") ? FIT_SURE : FIT_NO;
}

static void read_header(struct parser *parser)
{
	const struct trace_row *row = &parser->row;

	if (row->count != 4 || !row_word_is(row, 3, "iolog") ||
	    !word_is_among(row->words[2], "2/3"))
		parser_fail(parser, "expected 'fio version 2 iolog' or 'fio version 3 iolog'");
	parser->version = row->words[2][0] - '0';
	parser->restarts_clock = true;
}

/* From the right, because a file's name may be several words. Leaves the place in @at. */
static const struct action *find_action(const struct parser *parser, u32 first, u32 *at)
{
	for (*at = parser->row.count - 1; *at > first; (*at)--)
		for (u32 i = 0; i < ARRAY_SIZE(actions); i++)
			if (row_word_is(&parser->row, *at, actions[i].name))
				return &actions[i];
	parser_fail(parser, "expected %sFILE ACTION [OFFSET LENGTH], where ACTION is %s",
		    first ? "TIMESTAMP " : "",
		    "read, write, trim, sync, datasync, wait, add, open or close");
}

/* The file's name is the text from word @first up to word @end, as written. */
static void name_file(struct parser *parser, u32 first, u32 end)
{
	const struct trace_row *row = &parser->row;
	const char *start = first ? row_in_line(row, 0) + strlen(row->words[0]) : row->line;
	const char *stop = row_in_line(row, end);
	/* Where blanks part the other fields, a comma at either end belongs to the name. */
	bool has_separators = strcspn(stop, SEPARATORS) < strcspn(stop, "#");
	const char *margin = has_separators ? PADDING SEPARATORS : PADDING;

	start += strspn(start, margin);
	while (stop > start && strchr(margin, stop[-1]))
		stop--;
	strscpy(parser->name, start, stop > start ? stop - start + 1 : 1);
	parser->volume = parser->name;
}

static bool parse(struct parser *parser, struct access *access)
{
	u32 first = parser->version == 3, count = parser->row.count, at;
	const struct action *action;

	/* fio appends to a log that exists, header and all. */
	if (recognises(&parser->row)) {
		read_header(parser);
		return false;
	}
	if (first)
		parser->time = 1e-6 * parser_amount(parser, 0, "timestamp", 1, U64_MAX);
	action = find_action(parser, first, &at);
	if (action->moves_data || count != at + 1) {
		if (!action->has_range || count != at + 3)
			parser_fail(parser, "'%s' takes %s", action->name,
				    action->has_range ? "an offset and a length" :
							"nothing after it");
		access->offset = parser_amount(parser, at + 1, "offset", 1, U64_MAX);
		access->len = parser_amount(parser, at + 2, "length", 1, TRACE_MAX_LEN);
	}
	if (!action->moves_data)
		return parser_skip(parser, "of actions that move no data");
	access->kind = action->kind;
	name_file(parser, first, at);
	return true;
}

const struct trace_format fio_format = {
	.name = "fio",
	.summary = "fio's --write_iolog, version 2 or 3",
	.separator = CUT_AT_ANY,
	.recognises = recognises,
	.parse = parse,
};
