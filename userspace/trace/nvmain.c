// SPDX-License-Identifier: GPL-2.0
/* NVMain: CYCLE R|W HEXADDRESS DATA [OLDDATA] THREAD, one 64-byte memory word a line. */
#include "trace/trace.h"

#define HEX_DIGITS "0123456789abcdef"

enum {
	CYCLE,
	OPERATION,
	ADDRESS,
	DATA,
	OLD_DATA
};

static bool is_header(const struct trace *trace)
{
	return trace->count == 1 && !strncmp(trace->words[0], "nvmv", 4);
}

static bool recognises(const struct trace *trace)
{
	return is_header(trace) ||
	       (trace_word_is_number(trace, CYCLE) && trace->count > OPERATION &&
		strlen(trace->words[OPERATION]) == 1 && !trace_word_is_number(trace, OPERATION));
}

static const char *hex_digits(const struct trace *trace, u32 index, const char *what)
{
	const char *word = trace->words[index];
	const char *digits = word + (strncmp(word, "0x", 2) ? 0 : 2);

	if (!*digits || digits[strspn(digits, HEX_DIGITS)])
		text_fail(trace->file, "%s '%.140s' is not hexadecimal", what, word);
	return digits;
}

static u8 nibble(char digit)
{
	return digit <= '9' ? digit - '0' : digit - 'a' + 10;
}

/* Returns false for a short run of zeros, which tracers that record no data put in its place. */
static bool read_data(const struct trace *trace, u32 index, const char *what, u8 *data)
{
	const char *digits = hex_digits(trace, index, what);
	size_t len = strlen(digits);

	if (len < 2 * TRACE_DATA_SIZE && strspn(digits, "0") == len)
		return false;
	if (len != 2 * TRACE_DATA_SIZE)
		text_fail(trace->file, "the %s has %zu hex digits, not %u", what, len,
			  2 * TRACE_DATA_SIZE);
	for (u32 i = 0; i < TRACE_DATA_SIZE; i++)
		data[i] = nibble(digits[2 * i]) << 4 | nibble(digits[2 * i + 1]);
	return true;
}

static u64 read_address(const struct trace *trace)
{
	const char *digits = hex_digits(trace, ADDRESS, "address");

	if (strlen(digits + strspn(digits, "0")) > 16)
		text_fail(trace->file, "address '%.80s' has more than 64 bits", digits);
	return strtoull(digits, NULL, 16);
}

static bool parse(struct trace *trace, struct access *access)
{
	u8 old_data[TRACE_DATA_SIZE];

	if (is_header(trace)) {
		if (!trace_word_is(trace, 0, "nvmv0") && !trace_word_is(trace, 0, "nvmv1"))
			text_fail(trace->file, "unknown version; expected NVMV0 or NVMV1");
		return false;
	}
	if (trace->count != 5 && trace->count != 6)
		text_fail(trace->file,
			  "%u fields; expected CYCLE R|W ADDRESS DATA [OLDDATA] THREAD",
			  trace->count);
	text_count(trace->file, "cycle", trace->words[CYCLE], U64_MAX);
	if (!trace_word_is(trace, OPERATION, "r") && !trace_word_is(trace, OPERATION, "w"))
		text_fail(trace->file, "operation '%.20s' is not R or W", trace->words[OPERATION]);

	access->kind = trace_word_is(trace, OPERATION, "w") ? ACCESS_WRITE : ACCESS_READ;
	access->offset = read_address(trace) / TRACE_DATA_SIZE * TRACE_DATA_SIZE;
	access->len = TRACE_DATA_SIZE;
	access->has_data = read_data(trace, DATA, "data", access->data);
	if (trace->count == 6)
		read_data(trace, OLD_DATA, "old data", old_data);
	text_count(trace->file, "thread", trace->words[trace->count - 1], U32_MAX);
	return true;
}

const struct trace_format nvmain_format = { "nvmain", recognises, parse };
