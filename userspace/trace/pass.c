// SPDX-License-Identifier: GPL-2.0
#include <sys/stat.h>

#include "pcmctl/cli/fail.h"
#include "trace/pass.h"

void trace_check_options(struct trace_source *source)
{
	struct trace_options *options = &source->options;
	const char *action = source->action;

	options->action = action ? tolower((unsigned char)action[0]) : 'q';
	if (action && (strlen(action) != 1 || !strchr("qdc", options->action)))
		die_usage("--action %s: allowed: Q, D, C", action);
	if (options->only && options->merge)
		die_usage("--only does not go with --merge");
}

bool trace_can_reread(const struct trace_source *source)
{
	struct stat info;

	/* A missing file is left to the reader, which says so. */
	return strcmp(source->path, "-") && (stat(source->path, &info) || S_ISREG(info.st_mode));
}

/* Sets *@other to the blkparse action that the trace has besides the chosen one, if any. */
static bool visit_all(struct trace_source *source, trace_visit_fn *visit, void *context, char *other)
{
	struct access access;
	struct trace trace;
	bool any = false;

	trace_open(&trace, source->path, &source->options);
	source->format = trace.format->name;
	if (trace.format == &nvmain_format && source->options.only)
		die_usage("--only does not go with an NVMain trace, which names no files");
	while (trace_next(&trace, &access)) {
		any = true;
		if (!visit(context, &trace, &access))
			break;
	}
	trace_close(&trace);
	*other = trace.other_action;
	return any;
}

void trace_pass(struct trace_source *source, trace_visit_fn *visit, void *context)
{
	struct trace_options *options = &source->options;
	char other;

	if (visit_all(source, visit, context, &other))
		return;
	if (other && !options->only) {
		if (source->action || !trace_can_reread(source))
			die_usage("%s: no %c events; try --action %c", source->path,
				  toupper(options->action), toupper(other));
		note("%s has no Q events; replaying its %c events", source->path, toupper(other));
		options->action = other;
		if (visit_all(source, visit, context, &other))
			return;
	}
	die_usage("%s: no reads, writes or discards%s%s", source->path, options->only ? " for " : "",
		  options->only ?: "");
}
