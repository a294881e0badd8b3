// SPDX-License-Identifier: GPL-2.0
/* NVMain: CYCLE R|W HEXADDRESS DATA [OLDDATA] THREAD, one 64-byte memory word a line. */
#include "trace/format.h"

enum {
	CYCLE,
	OPERATION,
	ADDRESS,
	DATA,
	OLD_DATA
};

static bool is_header(const struct trace_row *row)
{
	return row->count == 1 && !strncmp(row->words[0], "nvmv", 4);
}

/* NVMain prints nothing for data that is empty, but keeps the spaces around it. */
static bool has_only_old_data(const struct trace_row *row)
{
	const char *address = row_in_line(row, ADDRESS);

	return row->count == 5 && !isblank((unsigned char)address[-2]) &&
	       !strncmp(address + strlen(row->words[ADDRESS]), "  ", 2);
}

static enum fit recognises(const struct trace_row *row)
{
	const char *data = row_word(row, DATA);
	bool has_prefix = !strncmp(row_word(row, ADDRESS), "0x", 2);

	if (is_header(row))
		return FIT_SURE;
	if (!row_has_shape(row, "iox.*") || row->count > 6 ||
	    !word_is_whole(row->words[row->count - 1]))
		return FIT_NO;
	/* The last of four words might be a size, but then some row's would not be 0. */
	if (row->count == 4 && has_prefix)
		return atoi(data) ? FIT_PERHAPS : FIT_YES;
	if (strlen(data) > TRACE_DATA_SIZE)
		return FIT_YES;
	if (row->count == 4 || data[strspn(data, "0x")])
		return FIT_NO;
	return has_prefix || !strpbrk(row->line, ",;") ? FIT_YES : FIT_PERHAPS;
}

/* Returns false for a short run of zeros, which tracers that record no data put in its place. */
static bool read_data(const struct parser *parser, u32 index, const char *what, u8 *data)
{
	const char *word = parser->row.words[index];
	const char *digits = word + (strncmp(word, "0x", 2) ? 0 : 2);
	size_t len = strspn(digits, HEX_DIGITS);

	if (digits[len])
		parser_fail(parser, "%s '%.140s' is not hexadecimal", what, word);
	if (len < 2 * TRACE_DATA_SIZE && strspn(digits, "0") == len)
		return false;
	if (len != 2 * TRACE_DATA_SIZE)
		parser_fail(parser, "the %s has %zu hex digits, not %u", what, len,
			    2 * TRACE_DATA_SIZE);
	for (u32 i = 0; i < TRACE_DATA_SIZE; i++)
		data[i] = hex_value(digits[2 * i]) << 4 | hex_value(digits[2 * i + 1]);
	return true;
}

static bool parse(struct parser *parser, struct access *access)
{
	const struct trace_row *row = &parser->row;
	u8 old_data[TRACE_DATA_SIZE];

	if (is_header(row)) {
		if (!word_is_among(row->words[0], "nvmv0/nvmv1"))
			parser_fail(parser, "unknown version; expected NVMV0 or NVMV1");
		parser->version = row->words[0][4] - '0';
		return false;
	}
	if (row->count < 4 || row->count > 6 || (row->count == 4 && strlen(row->words[DATA]) > 10))
		parser_fail(parser, "%u fields; expected CYCLE R|W ADDRESS DATA [OLDDATA] THREAD",
			    row->count);
	parser_amount(parser, CYCLE, "cycle", 1, U64_MAX);
	if (!word_is_among(row->words[OPERATION], "r/w"))
		parser_fail(parser, "operation '%.20s' is not R or W", row->words[OPERATION]);

	memory_access(access, row_word_is(row, OPERATION, "w"),
		      parser_hex(parser, ADDRESS, "address"));
	/* Version 0 has no old data, so there a lone block is the data however it is spaced. */
	access->has_data = row->count > 4 && read_data(parser, DATA, "data", access->data) &&
			   !(parser->version && has_only_old_data(row));
	if (row->count == 6)
		read_data(parser, OLD_DATA, "old data", old_data);
	parser_amount(parser, row->count - 1, "thread", 1, U32_MAX);
	return true;
}

const struct trace_format nvmain_format = {
	.name = "nvmain",
	.summary = "NVMain, with its data",
	.separator = CUT_AT_ANY,
	.recognises = recognises,
	.parse = parse,
};
