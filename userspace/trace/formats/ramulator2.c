// SPDX-License-Identifier: GPL-2.0
/* Ramulator 2's loads and stores: LD|ST ADDRESS */
#include "trace/format.h"

/* Its other kind of trace, as in "R 0,0,1,2,4096,8". */
static bool has_coordinates(const struct trace_row *row)
{
	return row_has_shape(row, "oiii*") && isblank((unsigned char)row_in_line(row, 0)[1]) &&
	       row_in_line(row, 1)[strlen(row->words[1])] == ',';
}

static bool is_load_or_store(const struct trace_row *row)
{
	return row_has_shape(row, ".a") && word_is_among(row->words[0], "ld/st");
}

static enum fit recognises(const struct trace_row *row)
{
	return is_load_or_store(row) || has_coordinates(row) ? FIT_YES : FIT_NO;
}

static bool parse(struct parser *parser, struct access *access)
{
	const struct trace_row *row = &parser->row;

	if (has_coordinates(row))
		parser_fail(parser, "these are DRAM coordinates, not addresses; %s",
			    "only a trace of LD and ST can be read");
	if (!is_load_or_store(row))
		parser_fail(parser, "expected LD|ST ADDRESS");
	return memory_access(access, row_word_is(row, 0, "st"),
			     parser_amount(parser, 1, "address", 1, U64_MAX));
}

const struct trace_format ramulator2_format = {
	.name = "ramulator2",
	.summary = "Ramulator 2: LD or ST, and an address",
	.separator = CUT_AT_ANY,
	.recognises = recognises,
	.parse = parse,
};
