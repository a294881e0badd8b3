// SPDX-License-Identifier: GPL-2.0
/* SYSTOR'17, from Fujitsu's virtual desktops: SECONDS,RESPONSE,R|W,LUN,OFFSET,SIZE */
#include "trace/formats/table.h"

static enum fit recognises(const struct trace_row *row)
{
	if (!row_has_shape(row, "n..nnn") || !word_is_among(row->words[2], "r/w/") ||
	    (*row->words[1] && !word_is_number(row->words[1])))
		return FIT_NO;
	/* Seconds since 1970, with a fraction. */
	return !word_is_whole(row->words[0]) && floor(log10(atof(row->words[0]))) == 9 ?
		       FIT_YES :
		       FIT_PERHAPS;
}

static bool parse(struct parser *parser, struct access *access)
{
	table_check_width(parser);
	if (!*row_word(&parser->row, parser->layout.at[ROLE_OP] - 1))
		return parser_skip(parser, "with no type, as the request got no response");
	return table_parse(parser, access);
}

const struct trace_format systor_format = {
	.name = "systor",
	.summary = "SYSTOR'17",
	.separator = ',',
	.recognises = recognises,
	.parse = parse,
	.layout = {
		.width = 6,
		.at = { [ROLE_TIME] = 1, [ROLE_OP] = 3, [ROLE_VOLUME] = 4, [ROLE_OFFSET] = 5,
			[ROLE_SIZE] = 6 },
		.unit = { [ROLE_TIME] = 1, [ROLE_OFFSET] = 1, [ROLE_SIZE] = 1 },
	},
	.header = "timestamp,response,iotype,lun,offset,size",
};
