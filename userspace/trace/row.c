// SPDX-License-Identifier: GPL-2.0
#include "pcmctl/input/rows.h"
#include "trace/row.h"

#define DIGITS "0123456789"

/* Not isblank(): this is the reader's innermost loop. */
static bool is_blank(char c)
{
	return c == ' ' || c == '\t';
}

/* Only free text, which nothing reads, has more words than fit. */
static void add_word(struct trace_row *row, const char *word)
{
	if (row->seen == TRACE_MAX_WORDS)
		return;
	row->words[row->seen++] = word;
	if (*word)
		row->count = row->seen;
}

static void cut_at_any(struct trace_row *row, char *at)
{
	bool separated = true;

	*strchrnul(at, '#') = '\0';
	while (*at) {
		char *word = at;

		at += strcspn(at, " \t\",;\x1a");
		if (at > word || (separated && (*at == ',' || *at == ';'))) {
			separated = *at == ',' || *at == ';';
			if (*at)
				*at++ = '\0';
			add_word(row, word);
		} else {
			separated |= *at == ',' || *at == ';';
			at++;
		}
	}
}

static void cut_at_blanks(struct trace_row *row, char *at)
{
	for (;;) {
		char *word;

		while (is_blank(*at))
			at++;
		if (!*at || *at == '#' || *at == '\x1a')
			return;
		for (word = at; *at && !is_blank(*at);)
			at++;
		if (*at)
			*at++ = '\0';
		add_word(row, word);
	}
}

/* Moves a quoted word down over its quote. Returns what follows it, or NULL if it is left open. */
static char *unquote(char *word, char **end)
{
	char *at = word + 1;

	for (*end = word; *at; *(*end)++ = *at++)
		if (*at == '"' && *++at != '"')
			return at;
	return NULL;
}

/* Here a '#' starts a comment only first in the line or after a space, as a name may hold one. */
static bool cut_at_separator(struct trace_row *row, char *at)
{
	const char separator = row->separator;

	for (char stop = separator; stop == separator; at++) {
		char *word, *end;

		while (*at != separator && is_blank(*at))
			at++;
		/* Nearly every word is plain, and needs nothing but this. */
		for (word = at; (u8)*at > '#' && *at != separator;)
			at++;
		end = at;
		if (*word == '"')
			at = unquote(word, &end);
		if (!at)
			return false;
		for (; *at && *at != separator && *at != '\x1a'; *end++ = *at++)
			if (*at == '#' &&
			    (at == row->cut_line || at[-1] == ' ' || (end == word && !row->count)))
				break;
		stop = *at;
		while (end > word && is_blank(end[-1]))
			end--;
		*end = '\0';
		while (is_blank(*word))
			word++;
		add_word(row, word);
	}
	return true;
}

bool row_cut(struct trace_row *row, const char *line)
{
	row->line = line;
	row->count = 0;
	row->seen = 0;
	memcpy(row->cut_line, line, strlen(line) + 1);
	if (row->separator == CUT_AT_ANY)
		cut_at_any(row, row->cut_line);
	else if (row->separator == CUT_AT_BLANKS)
		cut_at_blanks(row, row->cut_line);
	else
		return cut_at_separator(row, row->cut_line);
	return true;
}

static bool has_fields(const struct row *row, const void *context)
{
	return row->count > 2;
}

/* A quoted remark may take several lines, which is a job for the reader of tables. */
static bool read_long_row(struct trace_row *row, struct text_file *file)
{
	struct row_reader reader = { file, has_fields, .separator = row->separator };
	const struct row *fields;

	text_unread_line(file);
	fields = rows_next(&reader);
	if (!fields)
		return false;
	memcpy(row->cut_line, fields->text, min(fields->len, sizeof(row->cut_line)));
	row->count = 0;
	row->seen = 0;
	for (u32 i = 0; i < fields->count; i++)
		add_word(row, row->cut_line + fields->start[i]);
	row->seen = fields->seen;
	return true;
}

bool row_read(struct trace_row *row, struct text_file *file)
{
	const char *line;

	while ((line = text_next_whole_line(file))) {
		if (!row_cut(row, line))
			return read_long_row(row, file);
		if (!row->count || row->separator == CUT_AT_ANY)
			text_check_comment(file, strchrnul(line, '#'));
		/* A spreadsheet saves an empty row as its separators, whichever they are. */
		if (row->count > 1 || (row->count && row->words[0][strspn(row->words[0], ",;\"")]))
			return true;
	}
	return false;
}

bool word_is_among(const char *word, const char *list)
{
	for (;; list++) {
		const char *at = word;

		for (; *at && *at == *list; at++)
			list++;
		if (!*at && (!*list || *list == '/'))
			return true;
		while (*list && *list != '/')
			list++;
		if (!*list)
			return false;
	}
}

bool word_is_whole(const char *word)
{
	return *word && !word[strspn(word, DIGITS)];
}

bool word_is_number(const char *word)
{
	const char *at = word + strspn(word, DIGITS);

	if (*at == '.' || *at == ',')
		at += 1 + strspn(at + 1, DIGITS);
	if (at == word || !strpbrk(word, DIGITS))
		return false;
	return !*at || (*at == 'e' && word_is_whole(at + 1 + (at[1] == '+' || at[1] == '-')));
}

bool word_is_hex(const char *word)
{
	const char *digits = word + (strncmp(word, "0x", 2) ? 0 : 2);

	return *digits && !digits[strspn(digits, HEX_DIGITS)] &&
	       strlen(digits + strspn(digits, "0")) <= 16;
}

static bool word_has_shape(const char *word, char letter)
{
	switch (letter) {
	case 'i':
		return word_is_whole(word);
	case 'n':
		return word_is_number(word);
	case 'x':
		return word_is_hex(word);
	case 'a':
		return word_is_whole(word) || (!strncmp(word, "0x", 2) && word_is_hex(word));
	case 'o':
		return word_is_among(word, "r/w");
	default:
		return true;
	}
}

bool row_has_shape(const struct trace_row *row, const char *shape)
{
	u32 len = strcspn(shape, "*");

	if (shape[len] ? row->count < len : row->count != len)
		return false;
	for (u32 i = 0; i < len; i++)
		if (!word_has_shape(row->words[i], shape[i]))
			return false;
	return true;
}
