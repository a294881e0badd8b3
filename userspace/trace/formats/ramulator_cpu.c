// SPDX-License-Identifier: GPL-2.0
/* Ramulator's CPU traces: BUBBLES READ [WRITEBACK] or, unfiltered, BUBBLES ADDRESS R|W */
#include "trace/format.h"

static enum fit recognises_filtered(const struct trace_row *row)
{
	return row_has_shape(row, "ia") || row_has_shape(row, "iaa") ? FIT_PERHAPS : FIT_NO;
}

static bool parse_filtered(struct parser *parser, struct access *access)
{
	if (!recognises_filtered(&parser->row))
		parser_fail(parser, "expected BUBBLES READ-ADDRESS [WRITEBACK-ADDRESS]");
	parser->has_more = parser->piece + 2 < parser->row.count;
	return memory_access(access, parser->piece,
			     parser_amount(parser, 1 + parser->piece, "address", 1, U64_MAX));
}

const struct trace_format ramulator_cpu_format = {
	.name = "ramulator-cpu",
	.summary = "Ramulator: bubbles, a read, and perhaps a writeback",
	.separator = CUT_AT_BLANKS,
	.recognises = recognises_filtered,
	.parse = parse_filtered,
};

static enum fit recognises_unfiltered(const struct trace_row *row)
{
	if (!row_has_shape(row, "iao"))
		return FIT_NO;
	return word_is_whole(row->words[1]) ? FIT_PERHAPS : FIT_YES;
}

static bool parse_unfiltered(struct parser *parser, struct access *access)
{
	if (!recognises_unfiltered(&parser->row))
		parser_fail(parser, "expected BUBBLES ADDRESS R|W");
	return memory_access(access, row_word_is(&parser->row, 2, "w"),
			     parser_amount(parser, 1, "address", 1, U64_MAX));
}

const struct trace_format ramulator_unfiltered_format = {
	.name = "ramulator-unfiltered",
	.summary = "Ramulator: bubbles, an address, and R or W",
	.separator = CUT_AT_BLANKS,
	.recognises = recognises_unfiltered,
	.parse = parse_unfiltered,
};
