// SPDX-License-Identifier: GPL-2.0
#include <iconv.h>

#include "core/base/number.h"
#include "pcmctl/cli/fail.h"
#include "pcmctl/input/textfile.h"

#define CHUNK 65536
#define BLANKS " \t"
#define NO_BREAK_SPACE "\xc2\xa0"
#define BYTE_ORDER_MARK "\xef\xbb\xbf"

struct text_file {
	const char *name;
	text_read_fn *read;
	void *source;
	FILE *stream; /* unless the source is the caller's */
	const char *encoding; /* NULL if the bytes need no conversion */
	iconv_t converter;
	char raw[CHUNK];
	size_t raw_len; /* read, and not yet decoded */
	char decoded[2 * CHUNK];
	const char *next, *end; /* decoded, and not yet consumed */
	bool after_cr, keeps_case;
	bool is_ended, is_ascii; /* of @line */
	bool unread; /* @line is to be returned again */
	u64 lines_read;
	u64 line_number; /* that errors name */
	char line[TEXT_LINE_MAX + 1];
};

const char *text_name(const struct text_file *file)
{
	return file->name;
}

u64 text_line_number(const struct text_file *file)
{
	return file->line_number;
}

bool text_line_is_ended(const struct text_file *file)
{
	return file->is_ended;
}

void text_blame_line(struct text_file *file, u64 line_number)
{
	file->line_number = line_number;
}

void text_fail(const struct text_file *file, const char *format, ...)
{
	char reason[1024];
	va_list args;

	va_start(args, format);
	vsnprintf(reason, sizeof(reason), format, args);
	va_end(args);
	die_usage("%s:%llu: %s", file->name, file->line_number, reason);
}

static void read_raw(struct text_file *file)
{
	file->raw_len += file->read(file->source, file->raw + file->raw_len, CHUNK - file->raw_len);
	if (file->stream && ferror(file->stream))
		die("%s: %s", file->name, strerror(errno));
}

/* Without a mark, UTF-16 shows by the zero half of its first, ASCII, character. */
static const char *detect_encoding(const char *start, size_t len)
{
	if (len >= 4 && !memcmp(start, "\xff\xfe\0\0", 4))
		return "UTF-32LE";
	if (len >= 4 && !memcmp(start, "\0\0\xfe\xff", 4))
		return "UTF-32BE";
	if (len >= 2 && (!memcmp(start, "\xff\xfe", 2) || (start[0] && !start[1])))
		return "UTF-16LE";
	if (len >= 2 && (!memcmp(start, "\xfe\xff", 2) || (!start[0] && start[1])))
		return "UTF-16BE";
	return NULL;
}

bool text_is_plausible(const void *start, size_t len)
{
	const u8 *bytes = start;
	u32 controls = 0;

	for (size_t i = 0; i < len; i++)
		controls += bytes[i] && bytes[i] < '\t';
	return !controls && (!memchr(start, 0, len) || detect_encoding(start, len));
}

static struct text_file *start_reading(struct text_file *file)
{
	read_raw(file);
	file->encoding = detect_encoding(file->raw, file->raw_len);
	if (file->encoding) {
		file->converter = iconv_open("UTF-8", file->encoding);
		if (file->converter == (iconv_t)-1)
			die("%s: cannot convert from %s: %s", file->name, file->encoding,
			    strerror(errno));
	}
	return file;
}

static size_t read_stream(void *stream, void *buffer, size_t size)
{
	return fread(buffer, 1, size, stream);
}

struct text_file *text_open(const char *path)
{
	struct text_file *file = need_memory(calloc(1, sizeof(*file)));
	bool is_stdin = !strcmp(path, "-");

	file->name = is_stdin ? "standard input" : path;
	file->stream = is_stdin ? stdin : fopen(path, "re");
	if (!file->stream)
		die("%s: %s", path, strerror(errno));
	file->read = read_stream;
	file->source = file->stream;
	return start_reading(file);
}

struct text_file *text_open_source(const char *name, text_read_fn *read, void *source)
{
	struct text_file *file = need_memory(calloc(1, sizeof(*file)));

	file->name = name;
	file->read = read;
	file->source = source;
	return start_reading(file);
}

void text_close(struct text_file *file)
{
	if (file->encoding)
		iconv_close(file->converter);
	if (file->stream && file->stream != stdin)
		fclose(file->stream);
	free(file);
}

/* What precedes a bad sequence is delivered first, so that the error names the right line. */
static void convert(struct text_file *file)
{
	char *in = file->raw, *out = file->decoded;
	size_t room = sizeof(file->decoded);

	iconv(file->converter, &in, &file->raw_len, &out, &room);
	if (out == file->decoded && file->raw_len)
		text_fail(file, "damaged or cut-off %s text", file->encoding);
	memmove(file->raw, in, file->raw_len);
	file->next = file->decoded;
	file->end = out;
}

static bool refill(struct text_file *file)
{
	read_raw(file);
	if (file->encoding) {
		convert(file);
	} else {
		file->next = file->raw;
		file->end = file->raw + file->raw_len;
		file->raw_len = 0;
	}
	return file->next != file->end;
}

/* Takes printable ASCII eight bytes at a time, as a trace may have billions of lines. */
static size_t copy_plain_start(struct text_file *file)
{
	const u64 ones = U64_MAX / U8_MAX, tops = 0x80 * ones;
	const char *next = file->next;
	size_t len = 0;
	u64 word;

	for (; file->end - next >= sizeof(word) && len + sizeof(word) <= TEXT_LINE_MAX;
	     next += sizeof(word), len += sizeof(word)) {
		memcpy(&word, next, sizeof(word));
		if ((word | (word - ' ' * ones)) & tops)
			break;
		/* Sets bit 5 of each byte from A to Z. */
		word |= ((word + (0x80 - 'A') * ones) & ~(word + (0x7f - 'Z') * ones) & tops) >> 2;
		memcpy(file->line + len, &word, sizeof(word));
	}
	file->after_cr &= next == file->next;
	file->next = next;
	return len;
}

/* Returns false at the end of the file. */
static bool read_line(struct text_file *file)
{
	bool ended = false;
	size_t len;

	file->line_number = ++file->lines_read;
	file->is_ascii = true;
	if (file->after_cr && file->next != file->end && *file->next == '\n') {
		file->after_cr = false;
		file->next++;
	}
	len = file->keeps_case ? 0 : copy_plain_start(file);
	while (!ended && (file->next != file->end || refill(file))) {
		char c = *file->next++;
		bool rest_of_crlf = c == '\n' && file->after_cr;

		file->after_cr = c == '\r';
		file->is_ascii &= isascii(c);
		if (rest_of_crlf)
			continue;
		if (!c)
			text_fail(file, "a zero byte: this is not a text file");
		if (c == '\r' || c == '\n')
			ended = true;
		else if (len == TEXT_LINE_MAX)
			text_fail(file, "the line is longer than %u bytes", TEXT_LINE_MAX);
		else
			file->line[len++] = c >= 'A' && c <= 'Z' && !file->keeps_case ?
						    c - 'A' + 'a' :
						    c;
	}
	file->line[len] = '\0';
	file->is_ended = ended;
	return ended || len;
}

static char *trim(char *text)
{
	size_t len;

	text += strspn(text, BLANKS);
	len = strlen(text);
	while (len && isblank((unsigned char)text[len - 1]))
		len--;
	text[len] = '\0';
	return text;
}

static void blank_out(char *line, const char *sequence)
{
	while ((line = strstr(line, sequence)))
		memset(line, ' ', strlen(sequence));
}

/* Spreadsheets may name the separator first. */
static bool names_separator(const struct text_file *file)
{
	char copy[TEXT_LINE_MAX + 1];
	const char *line;

	if (file->lines_read != 1)
		return false;
	strscpy(copy, file->line, sizeof(copy));
	line = text_content(copy);
	return !strncmp(line, "sep=", 4) && strlen(line) <= 5;
}

char *text_next_whole_line(struct text_file *file)
{
	if (file->unread) {
		file->unread = false;
		file->line_number = file->lines_read;
		return file->line;
	}
	do {
		if (!read_line(file))
			return NULL;
		if (!file->is_ascii) {
			blank_out(file->line, BYTE_ORDER_MARK);
			blank_out(file->line, NO_BREAK_SPACE);
		}
	} while (names_separator(file));
	return file->line;
}

void text_keep_case(struct text_file *file)
{
	file->keeps_case = true;
}

void text_unread_line(struct text_file *file)
{
	file->unread = true;
}

char *text_content(char *line)
{
	*strchrnul(line, '#') = '\0';
	line = trim(line);
	/* Spreadsheets save an empty row as its separators. */
	if (!line[strspn(line, BLANKS ",;\"\x1a")])
		*line = '\0';
	return line;
}

void text_check_comment(const struct text_file *file, const char *comment)
{
	static const char *const errors[] = { "#n/a",	"#div/0!", "#value!", "#ref!",
					      "#name?", "#num!",   "#null!" };

	for (u32 i = 0; *comment && i < ARRAY_SIZE(errors); i++)
		if (!strncasecmp(comment, errors[i], strlen(errors[i])))
			text_fail(file, "'%s' is a spreadsheet error, not a value", errors[i]);
}

char *text_next_line(struct text_file *file)
{
	char *line;

	while ((line = text_next_whole_line(file))) {
		text_check_comment(file, strchrnul(line, '#'));
		line = text_content(line);
		if (*line)
			return line;
	}
	return NULL;
}

char text_first_character(struct text_file *file)
{
	while (file->next != file->end || refill(file)) {
		char c = *file->next++;

		if (!isspace((unsigned char)c) && !(c && strchr(BYTE_ORDER_MARK, c)))
			return c ?: '?';
	}
	return '\0';
}

char *text_read_all(struct text_file *file, size_t max, size_t *len)
{
	char *text;
	FILE *out = need_memory(open_memstream(&text, len));

	for (file->line_number = 1; refill(file);) {
		if (fwrite(file->next, file->end - file->next, 1, out) != 1 || fflush(out))
			need_memory(NULL);
		if (*len > max)
			die("%s: %s", file->name, strerror(EFBIG));
		while (file->next != file->end)
			file->line_number += *file->next++ == '\n';
	}
	fclose(out);
	blank_out(need_memory(text), BYTE_ORDER_MARK);
	return text;
}

u64 text_count(const struct text_file *file, const char *what, const char *field, u64 max)
{
	u64 count;
	int ret = pcm_parse_count(field, &count);

	if (!*field)
		text_fail(file, "the %s is missing", what);
	if (ret && ret != -ERANGE)
		text_fail(file, "%s '%.80s' is not a whole number", what, field);
	/* Where the point groups thousands, 1.000 is not 1. */
	if (strchr(field, '.') && !strchr(field, 'e') && strlen(strchr(field, '.')) == 4)
		text_fail(file, "%s '%.80s' is ambiguous: write it without the point", what, field);
	if (ret || count > max)
		text_fail(file, "%s %.80s is out of range; allowed: 0 to %llu", what, field, max);
	return count;
}
