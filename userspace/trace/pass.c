// SPDX-License-Identifier: GPL-2.0
#include <unistd.h>

#include "core/base/number.h"
#include "core/settings/config.h"
#include "pcmctl/cli/fail.h"
#include "pcmctl/output/progress.h"
#include "trace/pass.h"

#define ACCESSES_PER_REPORT 65536
/* A refusal should not wait for terabytes, or for a pipe with no end. */
#define MOST_ROWS_MEASURED 20000000

/* A mistyped path counts, so that the error is about that. A setting never does. */
static bool names_file(const char *word)
{
	char mark = word[strcspn(word, "=/.*?[")];

	return mark ? mark != '=' : !strcmp(word, "-") || !access(word, F_OK);
}

char **trace_take_operands(struct trace_source *source, char **operands)
{
	source->path = *operands++;
	source->more_paths = operands;
	for (; *operands && names_file(*operands); operands++)
		source->more_count++;
	return operands;
}

void trace_prepare(struct trace_source *source)
{
	const struct trace_options *options = &source->options;
	const char *action = options->action;

	source->action = action ? tolower((unsigned char)action[0]) : 'q';
	if (action && (strlen(action) != 1 || !strchr("qdc", source->action)))
		die_usage("--action %s: allowed: Q, D, C", action);
	if (options->only && options->merge)
		die_usage("--only does not go with --%s", options->merge_name ?: "merge");
	if (options->format)
		trace_format_named(options->format);
	source->room = PCM_MAX_SIZE;
	files_add(&source->files, source->path);
	for (u32 i = 0; i < source->more_count; i++)
		files_add(&source->files, source->more_paths[i]);
	files_note_missing_cpus(&source->files);
}

void trace_release(struct trace_source *source)
{
	files_free(&source->files);
	packing_free(&source->packing);
	kept_free(&source->kept);
}

static _Noreturn void refuse_size(const struct trace_source *source, struct pcm_text *text, u64 end,
				  bool is_exact)
{
	const char *compact = source->options.compact ? "" : ", or --compact to pack its pages";

	if (end > PCM_MAX_SIZE)
		die_usage("%s; the trace needs %s%llu bytes, past 1T, the largest disk; give %s",
			  text->buf, is_exact ? "" : "at least ", end,
			  source->options.compact ? "a part of it" : "--compact to pack its pages");
	pcm_print(text, "; the trace needs %ssize=", is_exact ? "" : "at least ");
	pcm_print_size(text, ALIGN(end, PCM_PAGE_SIZE));
	die_usage("%s; give size=auto to take that%s%s", text->buf, compact,
		  source->is_replayed ? ", or --wrap" : "");
}

static _Noreturn void refuse_access(const struct trace_source *source, struct trace *trace,
				    struct access *access)
{
	PCM_DEFINE_TEXT(text, 1024);
	u64 end = 0;
	u32 rows = 0;

	trace_print_place(trace, &text);
	pcm_print(&text, ": %llu bytes at offset %llu go past the end of a disk of ", access->len,
		  access->offset);
	pcm_print_size(&text, source->room);
	do {
		end = max(end, access->offset + access->len);
		if (++rows % ACCESSES_PER_REPORT == 0)
			progress_show("finding the size that the trace needs");
	} while (rows < MOST_ROWS_MEASURED && trace_next(trace, access));
	refuse_size(source, &text, end, rows < MOST_ROWS_MEASURED);
}

static bool deliver(struct trace_source *source, trace_visit_fn *visit, void *context,
		    struct access *access)
{
	access->has_data &= !source->options.random_data;
	if (source->options.compact)
		packing_apply(&source->packing, access);
	if (source->options.compact &&
	    access->offset + access->len > source->packing.pages * PCM_PAGE_SIZE)
		die("%s: it has changed since it was first read", source->path);
	return !access->len || visit(context, access);
}

/* With no @visit it is a survey, which learns where the trace goes. Returns whether it has any access. */
static bool read_files(struct trace_source *source, trace_visit_fn *visit, void *context,
		       bool quiet)
{
	struct trace *trace = trace_open(&source->files, &source->options, source->action, quiet);
	bool keeps = !source->has_been_read && (source->repeats || !visit);
	struct trace_summary summary;
	struct access access = {};
	u64 count = 0;

	while (trace_next(trace, &access)) {
		if (!source->options.compact && access.offset + access.len > source->room)
			refuse_access(source, trace, &access);
		if (keeps)
			kept_add(&source->kept, &access);
		if (!visit && source->options.compact)
			packing_add(&source->packing, &access);
		if (++count % ACCESSES_PER_REPORT == 0 && !(visit && source->is_replayed))
			progress_show("%s: %llu accesses read", source->path, count);
		if (visit && !deliver(source, visit, context, &access))
			break;
	}
	trace_close(trace, source->has_been_read ? &summary : &source->summary);
	return count;
}

static void read_first_time(struct trace_source *source, trace_visit_fn *visit, void *context)
{
	const struct trace_summary *summary = &source->summary;
	bool is_pipe = files_find_pipe(&source->files), any;

	source->kept.must_keep_all = is_pipe;
	any = read_files(source, visit, context, false);
	if (!any && summary->other_action) {
		if (source->options.action || is_pipe)
			die_usage("%s: no %c events; try --action %c", source->path,
				  toupper(source->action), toupper(summary->other_action));
		note("%s has no Q events; replaying its %c events", source->path,
		     toupper(summary->other_action));
		source->action = summary->other_action;
		any = read_files(source, visit, context, true);
	}
	progress_clear();
	if (!summary->format && summary->parts_left_out)
		die_usage("%s holds no trace that pcmctl knows; see --format and --columns",
			  source->path);
	if (!summary->format)
		die_usage("%s: the trace is empty", source->path);
	if (!any)
		die_usage("%s: no reads, writes or discards (read as %s)", source->path,
			  summary->format);
	source->has_been_read = true;
}

u64 trace_size(struct trace_source *source)
{
	PCM_DEFINE_TEXT(text, 1024);
	u64 size;

	if (!source->has_been_read) {
		read_first_time(source, NULL, NULL);
		packing_finish(&source->packing);
	}
	if (!source->options.compact)
		return ALIGN(source->summary.totals.end, PCM_PAGE_SIZE);
	size = max(source->packing.pages, 1) * PCM_PAGE_SIZE;
	if (size <= source->room)
		return size;
	pcm_print(&text, "%s: even packed, it goes past the end of a disk of ", source->path);
	pcm_print_size(&text, source->room);
	refuse_size(source, &text, size, true);
}

void trace_pass(struct trace_source *source, trace_visit_fn *visit, void *context)
{
	struct access access;

	if (source->options.compact)
		trace_size(source);
	if (!source->has_been_read)
		return read_first_time(source, visit, context);
	if (!kept_has_all(&source->kept)) {
		read_files(source, visit, context, true);
		return;
	}
	for (u64 i = 0; i < source->kept.count; i++) {
		kept_get(&source->kept, i, &access);
		if (!deliver(source, visit, context, &access))
			break;
	}
}
