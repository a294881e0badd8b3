// SPDX-License-Identifier: GPL-2.0
#include "pcmctl/cli/fail.h"
#include "trace/detect/candidates.h"
#include "trace/detect/detect.h"
#include "trace/detect/own_table.h"
#include "trace/formats/blkparse.h"
#include "trace/formats/blktrace.h"

/* So many offsets do not all fall on a multiple of 256 KiB by chance. */
#define TELLING_ROWS 8
#define SNIFFED_BYTES 256

static bool is_blkparse(const struct trace_format *format)
{
	return format == &blkparse_format || format == &blkparse_bytes_format;
}

static const struct trace_format *given_format(const struct detection *detection)
{
	const struct trace_options *options = detection->options;

	if (options->format)
		return trace_format_named(options->format);
	return options->columns ? &table_format : NULL;
}

static const struct trace_format *find_blkparse_unit(struct sample *sample, struct parts *parts)
{
	const struct trace_format *format;
	struct text_file *file;

	for (u32 i = sample->first; i < sample->count; i++)
		if (blkparse_shows_sectors(sample_row(sample, i, &blkparse_format)))
			return &blkparse_format;
	parts_make_rewindable(parts);
	file = text_open_source(sample->name, stream_read, parts->stream);
	format = blkparse_find_unit(file, &sample->row);
	text_close(file);
	stream_rewind(parts->stream);
	return format;
}

static const struct trace_format *settle_blkparse(struct detection *detection, struct parts *parts)
{
	const struct trace_format *given = given_format(detection);
	const struct trace_format *found = find_blkparse_unit(&detection->sample, parts);

	if (given && found && given != found && !detection->quiet)
		note("warning: %s looks like %s, not %s; its sizes may be 512 times off",
		     detection->sample.name, found->name, given->name);
	if (given || found || is_blkparse(detection->format))
		return given ?: found ?: detection->format;
	sample_fail(
		&detection->sample, detection->sample.first,
		"every count after the plus is a multiple of 512, and no summary tells its unit; %s",
		"give --format blkparse for sectors, or --format blkparse-bytes for bytes (%N)");
}

/* Returns how many are not 0, or 0 if any is no multiple of 512. */
static u32 multiples_of_sector(struct sample *sample, const struct trace_format *format,
			       enum role role)
{
	u32 count = 0;

	for (u32 i = sample->first; i < sample->count; i++) {
		const struct trace_row *row = sample_row(sample, i, format);
		u64 value = strtoull(row_word(row, format->layout.at[role] - 1), NULL, 10);

		if (value % TRACE_SECTOR)
			return 0;
		count += !!value;
	}
	return format->layout.unit[role] == TRACE_SECTOR ? count : 0;
}

/* Some copies of a trace have bytes where the original has sectors. */
static void doubt_sectors(struct detection *detection, const struct trace_format *format)
{
	const u32 *at = format->layout.at;
	struct sample *sample = &detection->sample;
	PCM_DEFINE_TEXT(columns, 80);

	if (multiples_of_sector(sample, format, ROLE_SIZE))
		pcm_print(&columns, "offset=%u:bytes|sectors,size=%u:bytes", at[ROLE_OFFSET],
			  at[ROLE_SIZE]);
	else if (multiples_of_sector(sample, format, ROLE_OFFSET) >= TELLING_ROWS)
		pcm_print(&columns, "offset=%u:bytes", at[ROLE_OFFSET]);
	if (columns.len)
		sample_fail(
			sample, sample->first,
			"its sectors look like bytes; give --format %s, and if they are, --columns %s",
			format->name, columns.buf);
}

static void find_own_layout(struct detection *detection)
{
	struct pcm_text doubt = pcm_text_in(detection->time_doubt, PCM_ERROR_SIZE);
	const struct trace_format *lookalike = best_candidate(&detection->sample);
	PCM_DEFINE_TEXT(alternative, 80);

	if (lookalike)
		pcm_print(&alternative, ", or give --format %s", lookalike->name);
	own_table_layout(&detection->layout, &detection->sample, detection->options->columns,
			 alternative.buf, &doubt);
}

static void find_layout(struct detection *detection, const struct trace_format *format)
{
	const char *columns = detection->options->columns;

	/* A table that was split has its header in the first part only. */
	if (format == &table_format && detection->format && !sample_header(&detection->sample))
		return;
	if (format == &table_format)
		return find_own_layout(detection);
	detection->layout = format->layout;
	if (columns && !format->layout.width)
		die_usage("--columns does not go with --format %s, which is no plain table",
			  format->name);
	if (columns)
		change_layout(&detection->layout, &detection->sample, columns);
	else if (format->layout.width && !detection->options->format && !detection->format)
		doubt_sectors(detection, format);
}

/* Whether most of the rows could be of a format that the user gave, or that earlier parts had. */
static bool could_be(struct sample *sample, const struct trace_format *format)
{
	u32 rows = 0;

	if (!format->layout.width && format != &table_format)
		return mostly_fits(sample, is_blkparse(format) ? &blkparse_format : format);
	for (u32 i = sample->first; i < sample->count; i++)
		rows += sample_holds_data(sample, i) && sample_row(sample, i, format)->count > 2;
	return 2 * rows > sample->count - sample->first;
}

/* What a header says must not be dropped as a title, for a format that its rows happen to fit. */
static void refuse_stray_header(struct sample *sample)
{
	for (u32 i = 0; i < sample->first; i++)
		if (names_columns(sample_row(sample, i, &table_format)))
			sample_fail(sample, i, "a header that is not right over its columns; %s",
				    "give them by number with --columns, or give --format");
}

/* Returns NULL if nothing fits. */
static const struct trace_format *find_text_format(struct detection *detection, bool is_unnamed)
{
	const struct trace_format *format = given_format(detection);
	struct sample *sample = &detection->sample;

	if (sample->first == sample->count)
		return NULL;
	if (format)
		return !is_unnamed || could_be(sample, format) ? format : NULL;
	format = format_with_header(sample_header(sample));
	if (format && mostly_fits(sample, format))
		return format;
	if (names_columns(sample_header(sample)) && !starts_surely(sample))
		return !is_unnamed || could_be(sample, &table_format) ? &table_format : NULL;
	if (detection->format == &table_format && could_be(sample, &table_format))
		return &table_format;
	if (!is_unnamed && !starts_surely(sample))
		refuse_stray_header(sample);
	return choose_candidate(sample, detection->format, is_unnamed);
}

static void pass_preamble(struct detection *detection, const struct trace_format *format)
{
	struct sample *sample = &detection->sample;
	u32 titles = sample->first;

	detection->header = NULL;
	if (titles && sample_header(sample) &&
	    (format == &table_format || format_with_header(sample_header(sample)) ||
	     names_columns(sample_header(sample))))
		detection->header = sample->lines[--titles].text;
	for (u32 i = 0; i < titles && !detection->quiet; i++)
		note("%s:%llu: skipped as a title: %.60s", sample->name, sample->lines[i].number,
		     sample->lines[i].text);
	detection->first_line = sample->first ? sample->lines[sample->first - 1].number + 1 : 1;
	detection->separator = sample_separator_for(sample, format);
}

static bool leave_out(struct detection *detection, const char *name, const char *reason)
{
	if (!detection->quiet)
		note("%s is left out: %s", name, reason);
	detection->left_out++;
	return false;
}

static bool adopt(struct detection *detection, const struct trace_format *format, const char *name)
{
	if (detection->format && detection->format != format)
		die_usage("%s is %s, but what came before it is %s; a trace has one format", name,
			  format->name, detection->format->name);
	detection->format = format;
	return true;
}

static bool is_empty(struct sample *sample)
{
	return !sample->count ||
	       (sample->count == 1 && format_with_header(sample_row(sample, 0, &table_format)));
}

static bool detect_text(struct detection *detection, struct parts *parts, bool is_unnamed)
{
	struct sample *sample = &detection->sample;
	const struct trace_format *format;

	sample_take(sample, parts->stream);
	if (is_empty(sample) && parts->stream->end < STREAM_BUFFER)
		return is_unnamed || parts->list->count > 1 ?
			       leave_out(detection, sample->name, "it is empty") :
			       false;
	if (!sample->count)
		die_usage("%s: its first %u bytes are only comments and blanks", sample->name,
			  STREAM_BUFFER);
	format = find_text_format(detection, is_unnamed);
	if (!format && is_unnamed)
		return leave_out(detection, sample->name, "it is not a trace");
	if (!format)
		sample_fail(sample, sample->first % sample->count,
			    "not the start of a trace that pcmctl knows; %s %s",
			    "name a format with --format, or describe a table with",
			    "--columns time=1:s,op=2,offset=3:sectors,size=4:bytes");
	if (is_blkparse(format))
		format = settle_blkparse(detection, parts);
	if (!detection->format || detection->format == format)
		find_layout(detection, format);
	pass_preamble(detection, format);
	return adopt(detection, format, sample->name);
}

bool detect(struct detection *detection, struct parts *parts)
{
	const struct trace_format *given = given_format(detection);
	bool is_unnamed = parts_is_unnamed(parts);
	const char *name = parts->stream->name;
	const u8 *head;
	size_t len = stream_peek(parts->stream, &head);

	if (blktrace_recognises(head, len) && given && given != &blktrace_format)
		die_usage("%s is binary blktrace, not %s", name, given->name);
	if (blktrace_recognises(head, len) || (given == &blktrace_format && len && !is_unnamed))
		return adopt(detection, &blktrace_format, name);
	/* A CPU that saw no request leaves an empty file. */
	if (!len && strstr(name, ".blktrace."))
		return false;
	if (is_unnamed &&
	    (given == &blktrace_format || !text_is_plausible(head, min(len, SNIFFED_BYTES))))
		return leave_out(detection, name, "it is not a trace");
	return detect_text(detection, parts, is_unnamed);
}
