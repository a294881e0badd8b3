// SPDX-License-Identifier: GPL-2.0
/* DRAMsim3: HEXADDRESS OPERATION CYCLE */
#include "trace/format.h"

#define WRITES "write/p_mem_wr/boff"
#define READS "read/p_mem_rd/p_fetch/ifetch/p_lock_rd"

static enum fit recognises(const struct trace_row *row)
{
	if (!row_has_shape(row, "x.i") || !isalpha((unsigned char)row->words[1][0]) ||
	    word_is_hex(row->words[1]) || word_is_among(row->words[1], "r/w"))
		return FIT_NO;
	/* With a decimal address it could as well be an offset, an operation and a size. */
	return word_is_among(row->words[1], WRITES "/" READS) && !word_is_whole(row->words[0]) ?
		       FIT_YES :
		       FIT_PERHAPS;
}

static bool parse(struct parser *parser, struct access *access)
{
	const char *operation = row_word(&parser->row, 1);

	if (parser->row.count != 3 || !isalpha((unsigned char)*operation))
		parser_fail(parser, "expected HEXADDRESS OPERATION CYCLE");
	/* DRAMsim3 reads for every other word, but whoever wrote one of these meant no read. */
	if (word_is_among(operation, "w/wr/st/store"))
		parser_fail(parser, "DRAMsim3 would take '%s' for a read; write it as WRITE",
			    operation);
	parser_amount(parser, 2, "cycle", 1, U64_MAX);
	return memory_access(access, word_is_among(operation, WRITES),
			     parser_hex(parser, 0, "address"));
}

const struct trace_format dramsim3_format = {
	.name = "dramsim3",
	.summary = "DRAMsim3",
	.separator = CUT_AT_BLANKS,
	.recognises = recognises,
	.parse = parse,
};
