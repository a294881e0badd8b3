// SPDX-License-Identifier: GPL-2.0
#include "pcmctl/output/readable.h"
#include "pcmctl/cli/fail.h"
#include "pcmctl/output/trace_report.h"

#define REPORT_SIZE 2048

static u64 rows_skipped(const struct skipped_rows *skipped)
{
	u64 rows = 0;

	for (u32 i = 0; i < TRACE_MAX_REASONS; i++)
		rows += skipped->counts[i];
	return rows;
}

static void print_count(struct pcm_text *text, const char *before, u64 count, const char *noun)
{
	pcm_print(text, "%s%llu %s%s", before, count, noun, count == 1 ? "" : "s");
}

static void describe(struct pcm_text *text, const struct trace_source *source)
{
	const struct trace_summary *summary = &source->summary;
	const struct skipped_rows *skipped = &summary->skipped;
	const u64 *requests = summary->totals.requests;

	pcm_print(text, "%s", summary->format);
	if (*summary->columns)
		pcm_print(text, " (%s)", summary->columns);
	if (summary->parts > 1)
		pcm_print(text, " in %u files", summary->parts);
	print_count(text, ", ", requests[ACCESS_WRITE], "write");
	print_count(text, ", ", requests[ACCESS_READ], "read");
	if (requests[ACCESS_DISCARD])
		print_count(text, ", ", requests[ACCESS_DISCARD], "discard");
	if (summary->is_partial)
		pcm_print(text, " up to where the replay stopped");
	if (source->options.compact)
		pcm_print(text, ", packed into %s",
			  bytes_text(source->packing.pages * PCM_PAGE_SIZE).text);
	print_count(text, "; ", rows_skipped(skipped), "row");
	pcm_print(text, " skipped");
	for (u32 i = 0; i < TRACE_MAX_REASONS && skipped->reasons[i]; i++)
		pcm_print(text, "%s %llu %s", i ? "," : ":", skipped->counts[i],
			  skipped->reasons[i]);
}

void trace_report_print(const struct trace_source *source)
{
	PCM_DEFINE_TEXT(text, REPORT_SIZE);

	describe(&text, source);
	puts(text.buf);
}

void trace_report_note(const struct trace_source *source)
{
	PCM_DEFINE_TEXT(text, REPORT_SIZE);

	describe(&text, source);
	note("%s: read as %s", source->path, text.buf);
}

void trace_report_json(struct json_object *object, const struct trace_source *source)
{
	const struct trace_summary *summary = &source->summary;
	const struct skipped_rows *skipped = &summary->skipped;
	struct json_object *trace = json_new_object(), *reasons = json_new_object();

	json_set_text(object, "format", summary->format);
	json_set_count(object, "rows_skipped", rows_skipped(skipped));
	json_set(object, "trace", trace);
	json_set_count(trace, "writes", summary->totals.requests[ACCESS_WRITE]);
	json_set_count(trace, "bytes_written", summary->totals.bytes[ACCESS_WRITE]);
	json_set_count(trace, "reads", summary->totals.requests[ACCESS_READ]);
	json_set_count(trace, "bytes_read", summary->totals.bytes[ACCESS_READ]);
	json_set_count(trace, "discards", summary->totals.requests[ACCESS_DISCARD]);
	json_set_count(trace, "highest_byte", summary->totals.end);
	json_set(trace, "partial", json_object_new_boolean(summary->is_partial));
	json_set(trace, "skipped", reasons);
	for (u32 i = 0; i < TRACE_MAX_REASONS && skipped->reasons[i]; i++)
		json_set_count(reasons, skipped->reasons[i], skipped->counts[i]);
	if (rows_skipped(skipped) || *summary->columns)
		trace_report_note(source);
}

void trace_print_formats(void)
{
	const struct trace_format *format;

	printf("\nFormats:\n");
	for (u32 i = 0; (format = trace_format_at(i)); i++)
		printf("  %-20s %s\n", format->name, format->summary);
}
