// SPDX-License-Identifier: GPL-2.0
/* CloudPhysics, as libCacheSim has it: VERSION,SECONDS,SCSI-OPCODE,BYTES,SECTOR */
#include "trace/formats/table.h"

/* READ and WRITE of 6, 10, 16 and 12 bytes. A spreadsheet drops the zero of 08. */
#define READS "8/08/28/88/a8"
#define WRITES "a/0a/2a/8a/aa"

static enum fit recognises(const struct trace_row *row)
{
	if (!row_has_shape(row, "iixii") || strlen(row->words[2]) != 2 ||
	    !word_is_among(row->words[2], READS "/" WRITES))
		return FIT_NO;
	return row_word_is(row, 0, "1") && strchr(row->words[2], 'a') ? FIT_YES : FIT_PERHAPS;
}

static bool parse(struct parser *parser, struct access *access)
{
	u32 op = parser->layout.at[ROLE_OP] - 1;
	const char *word = row_word(&parser->row, op);

	if (table_has_own_marks(&parser->layout))
		return table_parse(parser, access);
	table_check_width(parser);
	if (parser_hex(parser, op, "opcode") > U8_MAX || strlen(word) > 2)
		parser_fail(parser, "'%.20s' is not a SCSI opcode, such as 2a", word);
	if (!word_is_among(word, READS "/" WRITES))
		return parser_skip(parser, "of other SCSI commands");
	access->kind = word_is_among(word, READS) ? ACCESS_READ : ACCESS_WRITE;
	return table_read_request(parser, access);
}

const struct trace_format cloudphysics_format = {
	.name = "cloudphysics",
	.summary = "CloudPhysics, as CSV",
	.separator = ',',
	.recognises = recognises,
	.parse = parse,
	.layout = {
		.width = 5,
		.at = { [ROLE_TIME] = 2, [ROLE_OP] = 3, [ROLE_SIZE] = 4, [ROLE_OFFSET] = 5 },
		.unit = { [ROLE_TIME] = 1, [ROLE_OFFSET] = TRACE_SECTOR, [ROLE_SIZE] = 1 },
	},
	.header = "version,time,op,size,lbn",
};
