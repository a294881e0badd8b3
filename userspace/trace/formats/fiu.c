// SPDX-License-Identifier: GPL-2.0
/* FIU's traces with content: NANOSECONDS PID PROCESS SECTOR SECTORS R|W MAJOR MINOR MD5... */
#include "core/base/random.h"
#include "trace/format.h"

#define MD5_DIGITS 32
#define FIRST_OP 5

/* Fields, counted from the operation, since a process's name may have blanks. */
enum {
	SECTOR = -2,
	SECTORS,
	MAJOR = 1,
	MINOR,
	DIGESTS
};

/* Returns 0 if the row has none. */
static u32 find_operation(const struct trace_row *row)
{
	for (u32 op = row->count - DIGESTS - 1; row->count > DIGESTS && op >= FIRST_OP; op--)
		if (word_is_among(row->words[op], "r/w"))
			return op;
	return 0;
}

/* They may be joined or apart. Returns 0 if anything else is among them. */
static u32 count_digests(const struct trace_row *row, u32 first)
{
	u32 count = 0;

	for (u32 i = first; i < row->count; i++) {
		size_t len = strspn(row->words[i], HEX_DIGITS);

		if (row->words[i][len] || len % MD5_DIGITS)
			return 0;
		count += len / MD5_DIGITS;
	}
	return count;
}

static u64 digest_at(const struct trace_row *row, u32 word, u32 index)
{
	u64 halves[2] = {};
	const char *digits;

	for (; index >= strlen(row->words[word]) / MD5_DIGITS; word++)
		index -= strlen(row->words[word]) / MD5_DIGITS;
	digits = row->words[word] + index * MD5_DIGITS;
	for (u32 i = 0; i < MD5_DIGITS; i++)
		halves[i / 16] = halves[i / 16] << 4 | hex_value(digits[i]);
	return pcm_random_fork(halves[0], halves[1]);
}

static enum fit recognises(const struct trace_row *row)
{
	u32 op = find_operation(row);

	return op && row_has_shape(row, "ii*") && count_digests(row, op + DIGESTS) ? FIT_YES :
										     FIT_NO;
}

/* A row with more digests than an access holds gives several. */
static void read_digests(struct parser *parser, u32 word, u32 count, struct access *access)
{
	u32 first = parser->piece * ACCESS_DIGESTS,
	    taken = min_t(u32, count - first, ACCESS_DIGESTS);

	if (access->len / TRACE_SECTOR % count)
		parser_fail(parser, "%u digests for %llu sectors", count,
			    access->len / TRACE_SECTOR);
	access->has_data = true;
	access->digest_sectors = access->len / TRACE_SECTOR / count;
	access->offset += access->len / count * first;
	access->len = access->len / count * taken;
	for (u32 i = 0; i < ACCESS_DIGESTS; i++)
		access->digests[i] = i < taken ? digest_at(&parser->row, word, first + i) : 0;
	parser->has_more = first + taken < count;
}

static bool parse(struct parser *parser, struct access *access)
{
	const struct trace_row *row = &parser->row;
	u32 op = find_operation(row), digests = op ? count_digests(row, op + DIGESTS) : 0;

	if (!digests)
		parser_fail(parser, "expected TIME PID PROCESS SECTOR SECTORS R|W MAJOR MINOR MD5");
	parser_read_time(parser, 0, 1e-9);
	parser_name_volume(parser, row->words[op + MAJOR], ',', row->words[op + MINOR]);
	access->kind = row_word_is(row, op, "w") ? ACCESS_WRITE : ACCESS_READ;
	access->offset = parser_amount(parser, op + SECTOR, "sector", TRACE_SECTOR, U64_MAX / 2);
	access->len = parser_amount(parser, op + SECTORS, "size", TRACE_SECTOR, TRACE_MAX_LEN / 2);
	if (access->kind == ACCESS_WRITE && access->len)
		read_digests(parser, op + DIGESTS, digests, access);
	return true;
}

const struct trace_format fiu_format = {
	.name = "fiu",
	.summary = "FIU, whose digests stand for the data",
	.separator = CUT_AT_BLANKS,
	.recognises = recognises,
	.parse = parse,
};
