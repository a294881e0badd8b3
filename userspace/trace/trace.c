// SPDX-License-Identifier: GPL-2.0
#include "pcmctl/cli/fail.h"
#include "trace/trace.h"

#define PADDING " \t\""
#define SEPARATORS ",;"

static const struct trace_format *const formats[] = { &fio_format, &nvmain_format,
						      &blkparse_format };

/* Not rows.h: blkparse has commas and spaces between the fields of one line. */
static void split(struct trace *trace, char *line)
{
	bool separated = true, skipped_field = false;

	for (trace->count = 0; *line; line++) {
		if (strchr(SEPARATORS, *line)) {
			skipped_field |= separated;
			separated = true;
		} else if (!strchr(PADDING, *line)) {
			/* Only blkparse's free text, which nothing reads, runs this long. */
			if (trace->count + 2 > TRACE_MAX_WORDS)
				return;
			if (skipped_field)
				trace->words[trace->count++] = "";
			trace->words[trace->count++] = line;
			line += strcspn(line, PADDING SEPARATORS);
			if (!*line)
				return;
			separated = strchr(SEPARATORS, *line);
			skipped_field = false;
			*line = '\0';
		}
	}
}

static bool next_line(struct trace *trace)
{
	trace->line = text_next_line(trace->file);
	if (!trace->line)
		return false;
	memcpy(trace->cut_line, trace->line, strlen(trace->line) + 1);
	split(trace, trace->cut_line);
	return true;
}

void trace_open(struct trace *trace, const char *path, const struct trace_options *options)
{
	*trace = (struct trace){ .options = options, .file = text_open(path), .has_line = true };
	if (!next_line(trace))
		die_usage("%s: the trace is empty", text_name(trace->file));
	for (u32 i = 0; i < ARRAY_SIZE(formats) && !trace->format; i++)
		if (formats[i]->recognises(trace))
			trace->format = formats[i];
	if (!trace->format)
		text_fail(trace->file, "not the start of %s, blkparse's text or an NVMain trace",
			  "a fio iolog ('fio version 2 iolog', or 3)");
}

bool trace_next(struct trace *trace, struct access *access)
{
	while (trace->has_line || next_line(trace)) {
		trace->has_line = false;
		access->has_data = false;
		if (trace->format->parse(trace, access) && access->len)
			return true;
	}
	return false;
}

void trace_close(struct trace *trace)
{
	text_close(trace->file);
}

bool trace_selects(struct trace *trace, const char *name)
{
	if (trace->options->only)
		return !strcasecmp(name, trace->options->only);
	if (!trace->target[0])
		strscpy(trace->target, name, sizeof(trace->target));
	if (!trace->options->merge && strcmp(name, trace->target))
		text_fail(trace->file, "I/O to both '%.200s' and '%.200s'; %s", trace->target, name,
			  "pick one with --only, or lay them over each other with --merge");
	return true;
}

static const char *in_line(const struct trace *trace, u32 index)
{
	return trace->line + (trace->words[index] - trace->cut_line);
}

static const char *after_word(const struct trace *trace, u32 index)
{
	return in_line(trace, index) + strlen(trace->words[index]);
}

void trace_name(const struct trace *trace, u32 first, u32 end, char *name)
{
	const char *start = first ? after_word(trace, first - 1) : trace->line;
	const char *stop = in_line(trace, end);
	/* Where blanks part the other fields, a comma at either end belongs to the name. */
	const char *margin = strpbrk(stop, SEPARATORS) ? PADDING SEPARATORS : PADDING;

	start += strspn(start, margin);
	while (stop > start && strchr(margin, stop[-1]))
		stop--;
	strscpy(name, start, stop > start ? stop - start + 1 : 1);
}

bool trace_word_is(const struct trace *trace, u32 index, const char *word)
{
	return index < trace->count && !strcmp(trace->words[index], word);
}

bool trace_word_is_number(const struct trace *trace, u32 index)
{
	return index < trace->count && isdigit((unsigned char)trace->words[index][0]);
}
