// SPDX-License-Identifier: GPL-2.0
#include <csv.h>

#include "pcmctl/cli/fail.h"
#include "pcmctl/input/rows.h"

/* In order of preference: where semicolons part the fields, commas may be within them. */
#define SEPARATORS ";,\t "

const char *row_field(const struct row *row, u32 index)
{
	return index < row->count && index < ROW_MAX_FIELDS ? row->text + row->start[index] : "";
}

bool is_for_remarks(const char *heading)
{
	return !strncmp(heading, "comment", 7) || !strncmp(heading, "note", 4) ||
	       !strncmp(heading, "remark", 6);
}

static void clear_row(struct row *row)
{
	row->count = 0;
	row->seen = 0;
	row->len = 0;
}

static const char *trim(const char *text, size_t *len)
{
	for (; *len && isblank((unsigned char)*text); (*len)--)
		text++;
	while (*len && isblank((unsigned char)text[*len - 1]))
		(*len)--;
	return text;
}

static void add_field(struct row *row, const char *field, size_t len)
{
	field = trim(field, &len);
	if (row->seen < ROW_MAX_FIELDS) {
		row->start[row->seen] = row->len;
		memcpy(row->text + row->len, field, len);
		row->len += len;
		row->text[row->len++] = '\0';
	}
	row->seen++;
	if (len)
		row->count = row->seen;
}

/* The first @wanted outside double quotes, or the end. @quoted is the state at @text. */
static const char *find_unquoted(const char *text, char wanted, bool quoted)
{
	for (; *text && (quoted || *text != wanted); text++)
		quoted ^= *text == '"';
	return text;
}

static char separator_of(const char *line)
{
	const char *separator = SEPARATORS;
	char copy[TEXT_LINE_MAX + 1];

	strscpy(copy, line, sizeof(copy));
	line = text_content(copy);
	while (separator[1] && !*find_unquoted(line, *separator, false))
		separator++;
	return *separator;
}

/* For a line that is not CSV: it has its own separator, and its quotes need not pair up. */
static void cut_typed(struct row *row, const char *line)
{
	char copy[TEXT_LINE_MAX + 1], separator = separator_of(line);

	clear_row(row);
	strscpy(copy, line, sizeof(copy));
	line = text_content(copy);
	while (*line) {
		const char *end = find_unquoted(line, separator, false);
		size_t len = end - line;
		const char *field = trim(line, &len);

		if (len >= 2 && field[0] == '"' && field[len - 1] == '"')
			add_field(row, field + 1, len - 2);
		else if (end > line || separator != ' ')
			add_field(row, field, len);
		line = *end ? end + 1 : end;
	}
}

static bool fits(const struct row_reader *reader, const struct row *row)
{
	return row->count && reader->fits(row, reader->context);
}

enum record_state {
	RECORD_IN_QUOTES,
	RECORD_COMPLETE,
	RECORD_NOT_CSV
};

/* One row of CSV, which may take several lines. */
struct record {
	struct csv_parser parser;
	enum record_state state;
	struct row *row;
	u64 first_line;
	size_t bytes;
};

static void end_field(void *field, size_t len, void *context)
{
	struct record *record = context;

	add_field(record->row, field, len);
}

static void end_record(int terminator, void *context)
{
	struct record *record = context;

	record->state = RECORD_COMPLETE;
}

static bool parse(struct record *record, const char *text, size_t len)
{
	if (csv_parse(&record->parser, text, len, end_field, end_record, record) == len)
		return true;
	if (csv_error(&record->parser) != CSV_EPARSE)
		need_memory(NULL);
	return false;
}

static _Noreturn void refuse(struct text_file *file, struct record *record, const char *reason)
{
	csv_free(&record->parser);
	text_blame_line(file, record->first_line);
	text_fail(file, "%s", reason);
}

static void feed(struct text_file *file, struct record *record, const char *line)
{
	const char *comment = find_unquoted(line, '#', record->bytes);

	record->bytes += comment - line + 1;
	if (record->bytes > TEXT_LINE_MAX + 1)
		refuse(file, record, "a quote is not closed, or its row is too long");
	if (!parse(record, line, comment - line) || !parse(record, "\n", 1))
		record->state = RECORD_NOT_CSV;
	text_check_comment(file, comment);
}

/*
 * Reads on to the closing quote. But a lone quote between lines that are rows by themselves,
 * such as a ditto mark, must not swallow any: that leaves the record in quotes.
 */
static void feed_quoted_lines(struct row_reader *reader, struct record *record, bool stands_alone)
{
	struct row next;

	while (record->state == RECORD_IN_QUOTES) {
		const char *line = text_next_whole_line(reader->file);

		if (!line && stands_alone)
			return;
		if (!line)
			refuse(reader->file, record, "a quote is never closed");
		cut_typed(&next, line);
		if (stands_alone && fits(reader, &next)) {
			text_unread_line(reader->file);
			return;
		}
		stands_alone &= !next.count;
		feed(reader->file, record, line);
	}
	if (record->state == RECORD_NOT_CSV && !stands_alone)
		refuse(reader->file, record,
		       "a quote is not closed at the end of its field; write one within it as \"\"");
}

/* Returns false if no row of CSV starts at @line. @typed is the line's other reading. */
static bool cut_csv(struct row_reader *reader, const char *line, const struct row *typed)
{
	struct record record = { .row = &reader->row,
				 .first_line = text_line_number(reader->file) };

	clear_row(record.row);
	csv_init(&record.parser, CSV_STRICT | CSV_REPALL_NL | CSV_APPEND_NULL);
	csv_set_delim(&record.parser, reader->separator);
	feed(reader->file, &record, line);
	if (record.state == RECORD_IN_QUOTES)
		feed_quoted_lines(reader, &record, !typed->count || fits(reader, typed));
	csv_free(&record.parser);
	text_blame_line(reader->file, record.first_line);
	if (record.state == RECORD_IN_QUOTES && typed->count)
		note("%s:%llu: a quote is left open; taking the line as a whole row",
		     text_name(reader->file), record.first_line);
	return record.state == RECORD_COMPLETE;
}

static bool starts_with_tab(const char *line)
{
	return line[strspn(line, " ")] == '\t';
}

/* Among tabs, one at the start of a line is an empty field, unless the row has no room for it. */
static bool lacks_first_field(const struct row_reader *reader, const char *line)
{
	return reader->separator == '\t' && starts_with_tab(line) && !reader->indented &&
	       separator_of(line) == '\t' && reader->row.count <= reader->columns;
}

static void start_table(struct row_reader *reader, const char *line, const struct row *typed)
{
	reader->separator = separator_of(line);
	reader->indented = starts_with_tab(line);
	reader->columns = typed->seen;
}

/* Returns false for a line that says nothing. */
static bool read_row(struct row_reader *reader, const char *line)
{
	struct row typed;
	bool is_csv;

	cut_typed(&typed, line);
	if (!reader->separator && typed.count)
		start_table(reader, line, &typed);
	is_csv = reader->separator && reader->separator != ' ' && cut_csv(reader, line, &typed);
	if (is_csv && fits(reader, &reader->row))
		return true;
	text_check_comment(reader->file, strchrnul(line, '#'));
	if (!typed.count)
		return false;
	/* If neither reading fits, the caller refuses the one that the table's separator gives. */
	if (!is_csv || reader->row.count < 2 ||
	    (fits(reader, &typed) && !lacks_first_field(reader, line)))
		reader->row = typed;
	return true;
}

const struct row *rows_next(struct row_reader *reader)
{
	char copy[TEXT_LINE_MAX + 1];
	const char *line;

	while ((line = text_next_whole_line(reader->file))) {
		strscpy(copy, line, sizeof(copy));
		if (!read_row(reader, copy))
			continue;
		if (reader->row.count > ROW_MAX_FIELDS)
			text_fail(reader->file, "%u fields, where at most %u are expected",
				  reader->row.count, ROW_MAX_FIELDS);
		return &reader->row;
	}
	return NULL;
}
