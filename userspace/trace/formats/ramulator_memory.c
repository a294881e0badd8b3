// SPDX-License-Identifier: GPL-2.0
/* Ramulator's memory traces: HEXADDRESS [R|W] */
#include "trace/format.h"

static enum fit recognises(const struct trace_row *row)
{
	if (row_has_shape(row, "xo"))
		return word_is_whole(row->words[0]) ? FIT_PERHAPS : FIT_YES;
	return row_has_shape(row, "x") && !strncmp(row->words[0], "0x", 2) ? FIT_PERHAPS : FIT_NO;
}

static bool parse(struct parser *parser, struct access *access)
{
	const struct trace_row *row = &parser->row;

	if (!row_has_shape(row, ".") && !row_has_shape(row, ".o"))
		parser_fail(parser, "expected HEXADDRESS [R|W]");
	return memory_access(access, row_word_is(row, 1, "w"), parser_hex(parser, 0, "address"));
}

const struct trace_format ramulator_memory_format = {
	.name = "ramulator-memory",
	.summary = "Ramulator: a hexadecimal address, and R or W",
	.separator = CUT_AT_BLANKS,
	.recognises = recognises,
	.parse = parse,
};
