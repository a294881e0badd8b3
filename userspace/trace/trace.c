// SPDX-License-Identifier: GPL-2.0
#include "pcmctl/cli/fail.h"
#include "trace/clock.h"
#include "trace/detect/columns.h"
#include "trace/detect/detect.h"
#include "trace/formats/blktrace.h"
#include "trace/trace.h"
#include "trace/volumes.h"

/* A question about volumes should not wait for terabytes. */
#define MOST_ROWS_LISTED 2000000
/* MQSim's nanoseconds are further apart than this, but DiskSim's milliseconds may not be. */
#define LEAST_MQSIM_GAP 1e-6

struct trace {
	const struct trace_options *options;
	struct parts parts;
	u32 parts_read;
	struct blktrace blktrace;
	struct trace_clock clock;
	struct trace_totals totals;
	u64 whole_sectors; /* the requests whose size is a multiple of one */
	struct volumes volumes; /* while --only has met nothing */
	bool has_volume, has_ended;
	char volume[TEXT_LINE_MAX + 1]; /* of the first access */
	struct parser parser;
	struct detection detection;
};

struct trace *trace_open(const struct file_list *files, const struct trace_options *options,
			 char action, bool quiet)
{
	struct trace *trace = need_memory(calloc(1, sizeof(*trace)));

	trace->options = options;
	trace->parts.list = files;
	trace->parser.action = action;
	trace->detection.options = options;
	trace->detection.quiet = quiet;
	return trace;
}

static void start_text(struct trace *trace)
{
	struct stream *stream = trace->parts.stream;
	struct parser *parser = &trace->parser;

	parser->file = text_open_source(stream->name, stream_read, stream);
	parser->layout = trace->detection.layout;
	parser->row.separator = trace->detection.separator;
	parser->version = 0;
	for (u64 line = 1; line < trace->detection.first_line;
	     line = text_line_number(parser->file) + 1)
		text_next_whole_line(parser->file);
}

/* Text is read part by part, but blktrace's parts are all opened first. */
static bool next_part(struct trace *trace)
{
	struct parser *parser = &trace->parser;

	if (parser->file)
		text_close(parser->file);
	parser->file = NULL;
	clock_end_stretch(&trace->clock);
	while (parts_next(&trace->parts)) {
		if (!detect(&trace->detection, &trace->parts))
			continue;
		trace->parts_read++;
		parser->format = trace->detection.format;
		if (parser->format != &blktrace_format) {
			start_text(trace);
			return true;
		}
		blktrace_add(&trace->blktrace, parser, parts_take(&trace->parts));
	}
	return blktrace_has_more(&trace->blktrace);
}

static const char *after_spaces(const char *text)
{
	while (*text == ' ')
		text++;
	return text;
}

static bool next_row(struct trace *trace)
{
	const char *header = trace->detection.header;
	struct parser *parser = &trace->parser;

	if (!parser->file)
		return blktrace_has_more(&trace->blktrace);
	while (row_read(&parser->row, parser->file)) {
		if (!header || strcmp(after_spaces(parser->row.line), after_spaces(header)))
			return true;
		parser_skip(parser, "that repeat the header");
	}
	return false;
}

/* A row that is cut within its last number is still a row, but it stands out. */
static void check_last_row(const struct trace *trace, const struct access *access)
{
	const struct parser *parser = &trace->parser;
	const struct layout *layout = &parser->layout;
	const u64 *requests = trace->totals.requests;
	u64 earlier = requests[ACCESS_READ] + requests[ACCESS_WRITE] + requests[ACCESS_DISCARD];

	if ((layout->at[ROLE_TIME] == parser->row.seen &&
	     parser->time < trace->clock.stretch.first / 2) ||
	    (layout->at[ROLE_SIZE] == parser->row.seen && access->len % TRACE_SECTOR &&
	     earlier > 1 && trace->whole_sectors == earlier))
		parser_fail(parser,
			    "the file seems cut short in this row; if it is whole, end the line");
}

static bool parse_row(struct trace *trace, struct access *access)
{
	struct parser *parser = &trace->parser;
	bool moves_data;

	parser->time = NAN;
	parser->volume = NULL;
	parser->restarts_clock = false;
	parser->has_more = false;
	access->has_data = false;
	access->digest_sectors = 0;
	moves_data = parser->file ? parser->format->parse(parser, access) :
				    blktrace_parse(&trace->blktrace, parser, access);
	if (parser->restarts_clock)
		clock_end_stretch(&trace->clock);
	if (!moves_data)
		return false;
	if (access->offset > U64_MAX - PCM_PAGE_SIZE - access->len)
		parser_fail(parser, "offset %llu is out of range", access->offset);
	if (parser->file && !text_line_is_ended(parser->file))
		check_last_row(trace, access);
	return access->len || parser_skip(parser, "of size 0");
}

/* Of whichever volume. */
static bool next_access(struct trace *trace, struct access *access)
{
	struct parser *parser = &trace->parser;

	do {
		parser->piece = parser->has_more ? parser->piece + 1 : 0;
		while (!parser->piece && !next_row(trace))
			if (!next_part(trace))
				return false;
	} while (!parse_row(trace, access));
	return true;
}

/* Only FIU's rows are split, as they are too long; a row of Ramulator's has two requests. */
static bool is_new_request(const struct trace *trace, const struct access *access)
{
	return !trace->parser.piece || !access->digest_sectors;
}

static void count_volume(struct trace *trace, const struct access *access)
{
	struct trace_totals *totals = volume_totals(&trace->volumes, trace->parser.volume);

	if (totals)
		totals_add(totals, access, is_new_request(trace, access));
}

static _Noreturn void ask_for_volume(struct trace *trace, struct access *access)
{
	PCM_DEFINE_TEXT(question, 1024);
	u32 rows = 0;

	trace_print_place(trace, &question);
	pcm_print(&question, ": I/O to both '%.200s' and '%.200s'", trace->volume,
		  trace->parser.volume);
	*volume_totals(&trace->volumes, trace->volume) = trace->totals;
	do {
		count_volume(trace, access);
	} while (++rows < MOST_ROWS_LISTED && next_access(trace, access));
	volumes_list(&trace->volumes);
	if (rows == MOST_ROWS_LISTED)
		note("these are from the trace's start only; it may have more");
	die_usage(
		"%s (read as %s); pick one with --only VOLUME, or lay them over each other with --%s",
		question.buf, trace->parser.format->name, trace->options->merge_name ?: "merge");
}

/* What joins the two words of "8,16" or "hm_0" is only our own choice. */
static bool is_named(const struct parser *parser, const char *only)
{
	const char *name = parser->volume;

	for (; *name; name++, only++)
		if (*name != tolower((unsigned char)*only) &&
		    (parser->format == &fio_format || !*only || !strchr(",_", *name) ||
		     !strchr(",_:", *only)))
			return false;
	return !*only;
}

static bool is_chosen(struct trace *trace, struct access *access)
{
	const struct trace_options *options = trace->options;
	const char *volume = trace->parser.volume;

	if (!volume && options->only)
		die_usage("--only does not go with this %s trace, which names no volumes",
			  trace->parser.format->name);
	if (!volume || options->merge)
		return true;
	if (options->only && !is_named(&trace->parser, options->only)) {
		if (!trace->has_volume)
			count_volume(trace, access);
		return parser_skip(&trace->parser, "of other volumes");
	}
	if (!trace->has_volume)
		strscpy(trace->volume, volume, sizeof(trace->volume));
	trace->has_volume = true;
	if (!options->only && strcmp(volume, trace->volume))
		ask_for_volume(trace, access);
	return true;
}

bool trace_next(struct trace *trace, struct access *access)
{
	while (next_access(trace, access)) {
		bool is_read = is_chosen(trace, access), is_new = is_new_request(trace, access);

		if (!isnan(trace->parser.time))
			clock_add(&trace->clock, trace->parser.time, trace->parser.volume, is_read);
		if (!is_read)
			continue;
		totals_add(&trace->totals, access, is_new);
		trace->whole_sectors += !(access->len % TRACE_SECTOR);
		return true;
	}
	trace->has_ended = true;
	if (!trace->has_volume && trace->volumes.count) {
		volumes_list(&trace->volumes);
		die_usage("%s: no reads, writes or discards for %s", trace->parts.list->files->path,
			  trace->options->only);
	}
	return false;
}

void trace_print_place(const struct trace *trace, struct pcm_text *text)
{
	const struct parser *parser = &trace->parser;

	if (parser->file)
		pcm_print(text, "%s:%llu", text_name(parser->file), text_line_number(parser->file));
	else
		pcm_print(text, "%s: byte %llu", parser->record_file, parser->record_position);
}

static void summarise_time(struct trace *trace, struct trace_summary *summary)
{
	const char *doubt;

	clock_end_stretch(&trace->clock);
	doubt = clock_doubt(&trace->clock, trace->options->merge);
	summary->seconds = clock_seconds(&trace->clock);
	if (trace->parser.format == &mqsim_format && !trace->options->format && summary->seconds) {
		doubt = doubt ?:
				"its times are taken as ns; else give --format mqsim --columns time=1:us";
		if (summary->seconds < LEAST_MQSIM_GAP * trace->clock.whole.rows) {
			summary->seconds = 0;
			doubt = "no rate: its times may be ns (--format mqsim) or ms (--format disksim)";
		}
	}
	if (*trace->detection.time_doubt)
		doubt = trace->detection.time_doubt;
	strscpy(summary->time_doubt, doubt ?: "", sizeof(summary->time_doubt));
}

void trace_close(struct trace *trace, struct trace_summary *summary)
{
	const struct parser *parser = &trace->parser;
	struct pcm_text columns;

	*summary = (struct trace_summary){
		.format = parser->format ? parser->format->name : NULL,
		.parts = trace->parts_read,
		.parts_left_out = trace->detection.left_out,
		.totals = trace->totals,
		.skipped = parser->skipped,
		.is_partial = !trace->has_ended,
		.other_action = parser->other_action,
	};
	columns = pcm_text_in(summary->columns, sizeof(summary->columns));
	if (parser->format == &table_format || trace->options->columns)
		columns_print(&columns, &parser->layout);
	summarise_time(trace, summary);
	if (parser->file)
		text_close(parser->file);
	parts_close(&trace->parts);
	blktrace_close(&trace->blktrace);
	volumes_free(&trace->volumes);
	clock_free(&trace->clock);
	free(trace);
}
