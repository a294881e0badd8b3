// SPDX-License-Identifier: GPL-2.0
#include "trace/formats/table.h"

#define MOVES_NOTHING (ACCESS_DISCARD + 1)
#define UNKNOWN (-1)

static const char *const usual_marks[] = {
	[ACCESS_READ] = "r/read/rd/ld/load",
	[ACCESS_WRITE] = "w/write/wr/st/store",
	[ACCESS_DISCARD] = "d/discard/trim/unmap",
	[MOVES_NOTHING] = "n/f/flush/sync/fsync",
};

/* Also blkparse's RWBS: perhaps a flush, the operation, and then its flags. */
static int usual_kind(const char *word)
{
	const char *operation = word + (word[0] == 'f' && word[1]);

	for (int kind = 0; kind < ARRAY_SIZE(usual_marks); kind++)
		if (*operation == *usual_marks[kind] &&
		    !operation[1 + strspn(operation + 1, "fasme")])
			return kind;
	for (int kind = 0; kind < ARRAY_SIZE(usual_marks); kind++)
		if (word_is_among(word, usual_marks[kind]))
			return kind;
	return UNKNOWN;
}

bool is_operation(const char *word)
{
	return word_is_among(word, usual_marks[ACCESS_READ]) ||
	       word_is_among(word, usual_marks[ACCESS_WRITE]);
}

bool is_blkparse_remark(const char *line)
{
	return *line == 'i' && !strncmp(line, "input file ", 11) && strstr(line, " added");
}

static const char *word_for(const struct parser *parser, enum role role)
{
	return row_word(&parser->row, parser->layout.at[role] - 1);
}

static int read_kind(const struct parser *parser)
{
	const struct layout *layout = &parser->layout;
	const char *word = word_for(parser, ROLE_OP);
	int kind;

	if (layout->only_writes)
		return ACCESS_WRITE;
	if (!*word)
		parser_fail(parser, "the operation is missing");
	for (kind = 0; kind < ARRAY_SIZE(layout->marks); kind++)
		if (*layout->marks[kind] && word_is_among(word, layout->marks[kind]))
			return kind;
	kind = usual_kind(word);
	if (kind != UNKNOWN)
		return kind;
	if (!*layout->marks[ACCESS_WRITE] && word_is_among(word, "0/1"))
		parser_fail(parser, "operation '%s' may be a read or a write; %s", word,
			    "say which with write=0 or write=1 in --columns");
	parser_fail(parser, "operation '%.40s' is not a read, a write or a discard; %s", word,
		    "if it is one, name it with read=, write= or discard= in --columns");
}

/* A user may leave a remark out. But among blanks, what is missing may be any field. */
static bool may_be_short(const struct parser *parser)
{
	const struct layout *layout = &parser->layout;

	return parser->row.seen >= layout->width || layout->has_extras ||
	       (parser->row.separator != CUT_AT_BLANKS && layout->ends_in_remark);
}

void table_check_width(const struct parser *parser)
{
	const struct layout *layout = &parser->layout;
	const struct trace_row *row = &parser->row;
	bool is_own = parser->format == &table_format;

	if (row->count > layout->width && !layout->has_extras)
		parser_fail(parser, "%u fields, where %u are expected%s", row->count, layout->width,
			    is_own ? "; if the last do not matter, add rest=ignore to --columns" :
				     "");
	if (row->count >= layout->width || (is_own && may_be_short(parser)))
		return;
	parser_fail(parser, "only %u of %u fields%s", row->count, layout->width,
		    text_line_is_ended(parser->file) ? "" : "; the file is cut short");
}

bool table_read_request(struct parser *parser, struct access *access)
{
	const struct layout *layout = &parser->layout;
	const u32 *at = layout->at;

	access->offset = parser_amount(parser, at[ROLE_OFFSET] - 1, "offset",
				       layout->unit[ROLE_OFFSET], U64_MAX);
	access->len = layout->fixed_size ?:
					   parser_amount(parser, at[ROLE_SIZE] - 1, "size",
							 layout->unit[ROLE_SIZE], TRACE_MAX_LEN);
	if (at[ROLE_TIME])
		parser_read_time(parser, at[ROLE_TIME] - 1, layout->unit[ROLE_TIME]);
	if (at[ROLE_VOLUME])
		parser->volume = word_for(parser, ROLE_VOLUME);
	if (parser->volume && !*parser->volume)
		parser_fail(parser, "the volume is missing");
	if (parser->volume && layout->subvolume)
		parser_name_volume(parser, parser->volume, '_',
				   row_word(&parser->row, layout->subvolume - 1));
	return true;
}

bool table_parse(struct parser *parser, struct access *access)
{
	int kind;

	if (is_blkparse_remark(parser->row.line))
		return parser_skip(parser, "of the summary");
	if (parser->layout.at[ROLE_ACTION] &&
	    !parser_takes_action(parser, word_for(parser, ROLE_ACTION)))
		return false;
	table_check_width(parser);
	kind = read_kind(parser);
	if (kind == MOVES_NOTHING)
		return parser_skip(parser, "of flushes and the like");
	access->kind = kind;
	return table_read_request(parser, access);
}

const struct trace_format table_format = {
	.name = "table",
	.summary = "Your own table, by its header or by --columns",
	.separator = ',',
	.parse = table_parse,
};
