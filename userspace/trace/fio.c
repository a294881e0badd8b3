// SPDX-License-Identifier: GPL-2.0
/* fio's write_iolog: FILE ACTION [OFFSET LENGTH], after a timestamp in version 3. */
#include "trace/trace.h"

static const struct action {
	const char *name;
	bool has_range, moves_data;
	enum access_kind kind;
} actions[] = {
	{ "write", true, true, ACCESS_WRITE },
	{ "read", true, true, ACCESS_READ },
	{ "trim", true, true, ACCESS_DISCARD },
	{ "sync", true },
	{ "datasync", true },
	{ "sync_file_range", true },
	{ "wait", true },
	{ "add" },
	{ "open" },
	{ "close" },
};

static bool is_header(const struct trace *trace)
{
	return trace_word_is(trace, 0, "fio") && trace_word_is(trace, 1, "version");
}

static void read_header(struct trace *trace)
{
	if (trace->count != 4 || !trace_word_is(trace, 3, "iolog") ||
	    (!trace_word_is(trace, 2, "2") && !trace_word_is(trace, 2, "3")))
		text_fail(trace->file, "expected 'fio version 2 iolog' or 'fio version 3 iolog'");
	trace->version = trace->words[2][0] - '0';
}

/* From the right, because a file's name may be several words. Leaves the place in @at. */
static const struct action *find_action(const struct trace *trace, u32 first, u32 *at)
{
	for (*at = trace->count - 1; *at > first; (*at)--)
		for (u32 i = 0; i < ARRAY_SIZE(actions); i++)
			if (trace_word_is(trace, *at, actions[i].name))
				return &actions[i];
	text_fail(trace->file, "expected %sFILE ACTION [OFFSET LENGTH], where ACTION is %s",
		  first ? "TIMESTAMP " : "",
		  "read, write, trim, sync, datasync, wait, add, open or close");
}

static bool selects_file(struct trace *trace, u32 first, u32 end)
{
	char name[TEXT_LINE_MAX + 1];

	trace_name(trace, first, end, name);
	return trace_selects(trace, name);
}

static bool parse(struct trace *trace, struct access *access)
{
	u32 first = trace->version == 3, at;
	const struct action *action;

	/* fio appends to a log that exists, header and all. */
	if (is_header(trace)) {
		read_header(trace);
		return false;
	}
	if (first)
		text_count(trace->file, "timestamp", trace->words[0], U64_MAX);
	action = find_action(trace, first, &at);
	if (!action->moves_data && trace->count == at + 1)
		return false;
	if (!action->has_range || trace->count != at + 3)
		text_fail(trace->file, "'%s' takes %s", action->name,
			  action->has_range ? "an offset and a length" : "nothing after it");

	access->kind = action->kind;
	access->offset = text_count(trace->file, "offset", trace->words[at + 1], U64_MAX);
	access->len = text_count(trace->file, "length", trace->words[at + 2], TRACE_MAX_LEN);
	return action->moves_data && selects_file(trace, first, at);
}

const struct trace_format fio_format = { "fio", is_header, parse };
