// SPDX-License-Identifier: GPL-2.0
#include <time.h>

#include "core/base/text.h"
#include "pcmctl/cli/fail.h"
#include "trace/format.h"

/* No number of this many digits overflows. */
#define SAFE_DIGITS 19

static const struct trace_format *const formats[] = {
#define FORMAT(name) (&name##_format),
#include "trace/formats/list.h"
#undef FORMAT
	NULL,
};

const struct trace_format *trace_format_at(u32 index)
{
	return formats[index];
}

static const char *format_name_at(const void *unused, u32 index)
{
	return formats[index] ? formats[index]->name : NULL;
}

const struct trace_format *trace_format_named(const char *name)
{
	PCM_DEFINE_TEXT(hint, PCM_ERROR_SIZE);

	for (u32 i = 0; formats[i]; i++)
		if (!strcasecmp(name, formats[i]->name))
			return formats[i];
	pcm_suggest(&hint, name, format_name_at, NULL);
	die_usage("--format %s: unknown format%s", name, hint.buf);
}

void parser_fail(const struct parser *parser, const char *format, ...)
{
	char reason[900];
	va_list args;

	va_start(args, format);
	vsnprintf(reason, sizeof(reason), format, args);
	va_end(args);
	if (parser->file)
		text_fail(parser->file, "%s (read as %s)", reason, parser->format->name);
	die_usage("%s: byte %llu: %s (read as %s)", parser->record_file, parser->record_position,
		  reason, parser->format->name);
}

bool parser_skip(struct parser *parser, const char *reason)
{
	struct skipped_rows *skipped = &parser->skipped;
	u32 i = 0;

	while (i < TRACE_MAX_REASONS - 1 && skipped->reasons[i] && skipped->reasons[i] != reason &&
	       strcmp(skipped->reasons[i], reason))
		i++;
	skipped->reasons[i] = reason;
	skipped->counts[i] += !parser->piece;
	return false;
}

bool parser_takes_action(struct parser *parser, const char *action)
{
	if (!isalpha((unsigned char)action[0]) || strlen(action) > 2)
		parser_fail(parser, "'%.20s' is not a blkparse action", action);
	if (!action[1] && action[0] == parser->action)
		return true;
	/* Q is best and C is worst, which happens to be the alphabet backwards. */
	if (word_is_among(action, "q/d/c"))
		parser->other_action = max(parser->other_action, action[0]);
	return parser_skip(parser, parser->action == 'q' ? "of events other than Q" :
				   parser->action == 'd' ? "of events other than D" :
							   "of events other than C");
}

/* Returns the end of the digits, of which it takes only as many as are safe. */
static const char *scan_digits(const char *word, u64 *value)
{
	const char *at = word;
	u64 sum = 0;

	for (; *at >= '0' && *at <= '9' && at - word < SAFE_DIGITS; at++)
		sum = 10 * sum + (*at - '0');
	*value = sum;
	return at;
}

/* What the last digit of a number like 2.85163E+11 is worth: a spreadsheet keeps no more. */
static double precision_of(const char *word)
{
	const char *point = strpbrk(word, ".,"), *exponent = strchr(word, 'e');

	if (!point || !exponent || !word_is_number(word))
		return 0;
	return pow(10, atof(exponent + 1) - (exponent - point - 1));
}

u64 parser_hex(const struct parser *parser, u32 index, const char *what)
{
	const char *word = row_word(&parser->row, index);

	if (!word_is_hex(word))
		parser_fail(parser, "%s '%.80s' is not hexadecimal, or has more than 64 bits", what,
			    word);
	return strtoull(word, NULL, 16);
}

u64 parser_amount(const struct parser *parser, u32 index, const char *what, u64 unit, u64 max)
{
	const char *word = row_word(&parser->row, index);
	u64 value;

	if (*scan_digits(word, &value) || !*word) {
		if (precision_of(word) > 1)
			parser_fail(parser, "%s '%.80s' has lost digits; save it in full", what,
				    word);
		value = strncmp(word, "0x", 2) ? text_count(parser->file, what, word, U64_MAX) :
						 parser_hex(parser, index, what);
	}
	if (check_mul_overflow(value, unit, &value) || value > max)
		parser_fail(parser, "%s %.80s is out of range; allowed: 0 to %llu", what, word,
			    max / unit);
	return value;
}

static double read_date(const struct parser *parser, const char *word)
{
	struct tm date = {};
	const char *rest = strptime(word, "%Y-%m-%d", &date);
	double fraction = 0;

	rest = rest && (*rest == ' ' || *rest == 't') ? strptime(rest + 1, "%T", &date) : NULL;
	if (rest && *rest == '.')
		fraction = strtod(rest, (char **)&rest);
	if (rest && *rest)
		rest = *rest == 'z' ? rest + 1 : strptime(rest, "%z", &date);
	if (!rest || *rest)
		parser_fail(parser, "time '%.80s' is neither a number nor like 2024-03-01 12:00:00",
			    word);
	fraction -= date.tm_gmtoff;
	return timegm(&date) + fraction;
}

/* The rare spellings. */
static double read_number(const struct parser *parser, const char *word, double unit)
{
	char copy[64], *comma;

	if (precision_of(word) * unit > 1)
		parser_fail(parser, "time '%.80s' has lost digits; save it in full, or %s%s", word,
			    "do without it: --columns time=none --format ", parser->format->name);
	strscpy(copy, word, sizeof(copy));
	comma = strchr(copy, ',');
	/* Only among semicolons is 1,234 sure to be a fraction. */
	if (comma && parser->row.separator != ';' && strlen(comma) == 4 && *copy != '0')
		parser_fail(parser, "time '%.80s' is ambiguous: write it without the comma", word);
	if (comma)
		*comma = '.';
	return strtod(copy, NULL) * unit;
}

void parser_read_time(struct parser *parser, u32 index, double unit)
{
	const char *word = row_word(&parser->row, index), *end, *point;
	u64 whole, fraction = 0;
	double scale = 1;

	end = scan_digits(word, &whole);
	if (*end == '.') {
		point = end;
		end = scan_digits(point + 1, &fraction);
		while (++point < end)
			scale *= 10;
	}
	if (!*end && isdigit((unsigned char)*word))
		parser->time = (whole + fraction / scale) * unit;
	else if (word_is_number(word))
		parser->time = read_number(parser, word, unit);
	else
		parser->time = read_date(parser, word);
	if (isinf(parser->time))
		parser_fail(parser, "time '%.80s' is out of range", word);
}

void parser_name_volume(struct parser *parser, const char *first, char joint, const char *second)
{
	char *end = stpcpy(parser->name, first);

	*end = joint;
	memcpy(end + 1, second, strlen(second) + 1);
	parser->volume = parser->name;
}
