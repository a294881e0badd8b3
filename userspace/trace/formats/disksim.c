// SPDX-License-Identifier: GPL-2.0
/* DiskSim's ASCII format: MILLISECONDS DEVICE BLOCK BLOCKS HEXFLAGS */
#include "trace/formats/table.h"

#define FLAG_READ 1

static enum fit recognises(const struct trace_row *row)
{
	if (!row_has_shape(row, "niiix"))
		return FIT_NO;
	return word_is_whole(row->words[0]) ? FIT_PERHAPS : FIT_YES;
}

static bool parse(struct parser *parser, struct access *access)
{
	u32 flags = parser->layout.at[ROLE_OP] - 1;

	if (table_has_own_marks(&parser->layout))
		return table_parse(parser, access);
	table_check_width(parser);
	access->kind = parser_hex(parser, flags, "flags") & FLAG_READ ? ACCESS_READ : ACCESS_WRITE;
	return table_read_request(parser, access);
}

const struct trace_format disksim_format = {
	.name = "disksim",
	.summary = "DiskSim, with blocks of 512 bytes; times are in ms",
	.separator = CUT_AT_BLANKS,
	.recognises = recognises,
	.parse = parse,
	.layout = {
		.width = 5,
		.at = { [ROLE_TIME] = 1, [ROLE_VOLUME] = 2, [ROLE_OFFSET] = 3, [ROLE_SIZE] = 4,
			[ROLE_OP] = 5 },
		.unit = { [ROLE_TIME] = 1e-3, [ROLE_OFFSET] = TRACE_SECTOR,
			  [ROLE_SIZE] = TRACE_SECTOR },
	},
};
