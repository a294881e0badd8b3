// SPDX-License-Identifier: GPL-2.0
#include "pcmctl/cli/fail.h"
#include "trace/detect/sample.h"
#include "trace/formats/table.h"

#define MOST_LINES_BEFORE_DATA 10

struct head {
	const u8 *bytes;
	size_t len;
	bool is_whole;
};

static size_t read_head(void *context, void *buffer, size_t size)
{
	struct head *head = context;

	size = min(size, head->len);
	memcpy(buffer, head->bytes, size);
	head->bytes += size;
	head->len -= size;
	return size;
}

static void read_lines(struct sample *sample, struct stream *stream)
{
	char *free_text = sample->text, *line;
	const char *comment = NULL;
	struct text_file *file;
	struct head head;

	head.len = stream_peek(stream, &head.bytes);
	head.is_whole = head.len < STREAM_BUFFER;
	file = text_open_source(stream->name, read_head, &head);
	while (sample->count < SAMPLE_LINES && (line = text_next_whole_line(file)) &&
	       (head.is_whole || text_line_is_ended(file))) {
		const char *text = free_text;

		free_text = stpcpy(free_text, line) + 1;
		if (*text_content(line) && !is_blkparse_remark(text))
			sample->lines[sample->count++] =
				(struct sample_line){ text, comment, text_line_number(file) };
		comment = text[strspn(text, " \t")] == '#' ? strchr(text, '#') + 1 : NULL;
	}
	text_close(file);
}

/* Over the later half of the lines, which is clear of any title. */
static double separators_in_a_row(struct sample *sample, char separator)
{
	u32 first = sample->count / 2, total = 0;

	sample->row.separator = separator;
	for (u32 i = first; i < sample->count; i++) {
		row_cut(&sample->row, sample->lines[i].text);
		total += max(sample->row.seen, 1U) - 1;
	}
	return (double)total / (sample->count - first);
}

/* Among semicolons or tabs, a comma may be a decimal one. Among blanks, one may be in "8,16". */
static char find_separator(struct sample *sample)
{
	double commas = separators_in_a_row(sample, ',');
	double blanks = separators_in_a_row(sample, CUT_AT_BLANKS);

	for (const char *separator = ";\t,"; *separator; separator++) {
		double count = separators_in_a_row(sample, *separator);

		if (count >= 0.5 && count >= commas / 2 && (count >= 2 || count >= blanks))
			return *separator;
	}
	return CUT_AT_BLANKS;
}

/* Generously, so that a damaged first row is refused and does not pass for a title. */
bool sample_holds_data(struct sample *sample, u32 index)
{
	const struct trace_format *format;
	const struct trace_row *row;
	bool has_operation = false;
	u32 numbers = 0;

	for (u32 i = 0; (format = trace_format_at(i)); i++)
		if (format->recognises && format->recognises(sample_row(sample, index, format)))
			return true;
	row = sample_row(sample, index, &table_format);
	for (u32 i = 0; i < row->count; i++) {
		numbers += word_is_number(row->words[i]) || !strncmp(row->words[i], "0x", 2);
		has_operation |= is_operation(row->words[i]);
	}
	return 2 * numbers > row->count || (numbers && has_operation) ||
	       (numbers >= 2 && sample->separator != CUT_AT_BLANKS);
}

void sample_take(struct sample *sample, struct stream *stream)
{
	sample->name = stream->name;
	sample->count = 0;
	sample->first = 0;
	read_lines(sample, stream);
	if (!sample->count)
		return;
	sample->separator = find_separator(sample);
	while (sample->first < sample->count && !sample_holds_data(sample, sample->first))
		if (sample->first++ == MOST_LINES_BEFORE_DATA)
			sample->first = sample->count;
}

char sample_separator_for(const struct sample *sample, const struct trace_format *format)
{
	if (format->separator == CUT_AT_ANY ||
	    (format->separator == CUT_AT_BLANKS && sample->separator == '\t'))
		return format->separator;
	return sample->separator;
}

const struct trace_row *sample_row(struct sample *sample, u32 index,
				   const struct trace_format *format)
{
	sample->row.separator = sample_separator_for(sample, format);
	row_cut(&sample->row, sample->lines[index].text);
	return &sample->row;
}

const struct trace_row *sample_header(struct sample *sample)
{
	const struct sample_line *first = &sample->lines[sample->first];
	u32 width;

	if (sample->first == sample->count)
		return NULL;
	width = sample_row(sample, sample->first, &table_format)->count;
	if (first->comment && row_cut(&sample->row, first->comment) && !sample->first)
		return sample->row.count == width ? &sample->row : NULL;
	if (!sample->first || sample_row(sample, sample->first - 1, &table_format)->count < 2)
		return NULL;
	/* Among blanks, a name of two words would put every later one over the wrong column. */
	return sample->separator != CUT_AT_BLANKS || sample->row.count == width ? &sample->row :
										  NULL;
}

void sample_fail(const struct sample *sample, u32 index, const char *format, ...)
{
	char reason[1024];
	va_list args;

	va_start(args, format);
	vsnprintf(reason, sizeof(reason), format, args);
	va_end(args);
	die_usage("%s:%llu: %s", sample->name, sample->lines[index].number, reason);
}
