// SPDX-License-Identifier: GPL-2.0
/* blkparse's default output: MAJOR,MINOR CPU SEQUENCE TIME PID ACTION RWBS SECTOR + COUNT [NAME] */
#include "core/base/text.h"
#include "trace/trace.h"

#define SECTOR_SIZE 512

enum {
	MAJOR,
	MINOR,
	ACTION = 6,
	RWBS,
	SECTOR,
	PLUS,
	COUNT,
	TAIL
};

/* How the lines around the events begin. */
static const char *const summaries[] = {
	"input", "total",  "reads",  "read",	   "writes",	 "write",    "io",	   "pc",
	"timer", "events", "skips:", "throughput", "allocation", "dispatch", "completion",
};

static bool is_event(const struct trace *trace)
{
	for (u32 i = 0; i < ACTION; i++)
		if (!trace_word_is_number(trace, i))
			return false;
	return trace->count > RWBS;
}

static bool is_summary(const struct trace *trace)
{
	const char *last = trace->words[trace->count - 1];

	for (u32 i = 0; i < ARRAY_SIZE(summaries); i++)
		if (trace_word_is(trace, 0, summaries[i]))
			return true;
	if (trace_word_is(trace, 0, "trace") && trace_word_is(trace, 1, "started"))
		return true;
	/* The headings "CPU0 (8,0):" and, with -s, "fio (1234)". */
	return trace->count <= RWBS && strchr(last, ')');
}

static bool recognises(const struct trace *trace)
{
	return is_event(trace) ||
	       (trace_word_is(trace, 0, "input") && trace_word_is(trace, 1, "file"));
}

static bool opens_bracket(const struct trace *trace, u32 index)
{
	return index < trace->count && strspn(trace->words[index], "[(");
}

/* Flushes and SCSI commands have no "+ COUNT". */
static bool has_range(const struct trace *trace)
{
	if (opens_bracket(trace, SECTOR) || opens_bracket(trace, PLUS))
		return false;
	if (!trace_word_is(trace, PLUS, "+") || trace->count <= COUNT ||
	    (trace->count > TAIL && !opens_bracket(trace, TAIL)))
		text_fail(trace->file, "expected 'SECTOR + COUNT [NAME]' after '%s %.20s'",
			  trace->words[ACTION], trace->words[RWBS]);
	return true;
}

static bool read_kind(const struct trace *trace, enum access_kind *kind)
{
	const char *rwbs = trace->words[RWBS];
	char operation = rwbs[rwbs[0] == 'f'];

	if (!operation || !strchr("rwdn", operation))
		text_fail(trace->file, "'%.20s' is not a read, a write or a discard", rwbs);
	*kind = operation == 'r' ? ACCESS_READ : operation == 'w' ? ACCESS_WRITE : ACCESS_DISCARD;
	return operation != 'n';
}

static bool parse(struct trace *trace, struct access *access)
{
	PCM_DEFINE_TEXT(device, 48);
	const char *action;

	if (!is_event(trace)) {
		if (!is_summary(trace))
			text_fail(trace->file, "expected blkparse's default format: %s",
				  "MAJOR,MINOR CPU SEQUENCE TIME PID ACTION RWBS ...");
		return false;
	}
	action = trace->words[ACTION];
	if (!isalpha((unsigned char)action[0]) || strlen(action) > 2)
		text_fail(trace->file, "'%.20s' is not a blkparse action", action);
	if (action[1] || !strchr("qdc", action[0]))
		return false;
	if (action[0] != trace->options->action) {
		trace->other_action = trace->other_action ?: action[0];
		return false;
	}
	if (!has_range(trace) || !read_kind(trace, &access->kind))
		return false;

	access->offset = SECTOR_SIZE * text_count(trace->file, "sector", trace->words[SECTOR],
						  U64_MAX / SECTOR_SIZE);
	access->len = SECTOR_SIZE * text_count(trace->file, "sector count", trace->words[COUNT],
					       TRACE_MAX_LEN / SECTOR_SIZE);
	pcm_print(&device, "%s,%s", trace->words[MAJOR], trace->words[MINOR]);
	return trace_selects(trace, device.buf);
}

const struct trace_format blkparse_format = { "blkparse", recognises, parse };
