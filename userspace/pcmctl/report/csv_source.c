// SPDX-License-Identifier: GPL-2.0
/* CSV: a log of watch or replay, which is one run, or a table of sim or sweep, a run a row. */
#include <math.h>

#include "core/common/counters.h"
#include "core/settings/config.h"
#include "pcmctl/cli/fail.h"
#include "pcmctl/input/rows.h"
#include "pcmctl/output/quote.h"
#include "pcmctl/output/status.h"
#include "pcmctl/report/sources.h"

struct table {
	struct text_file *file;
	struct row header;
};

static bool has_column(const struct row *header, const char *heading)
{
	for (u32 i = 0; i < header->count; i++)
		if (!strcmp(row_field(header, i), heading))
			return true;
	return false;
}

static bool is_log(const struct row *header)
{
	return has_column(header, "state") && has_column(header, "config");
}

static bool is_header(const struct row *row)
{
	return is_log(row) || has_column(row, "writes_to_50pct") ||
	       has_column(row, "bytes_to_worn_out");
}

/* A file's name, or a command. */
static bool holds_users_words(const char *heading)
{
	return !strcmp(heading, "workload") || !strcmp(heading, "policy");
}

static bool holds_text(const char *heading)
{
	return !strcmp(heading, "state") || !strcmp(heading, "config") ||
	       !strcmp(heading, "projection") || !strcmp(heading, "engine") ||
	       holds_users_words(heading) || is_for_remarks(heading);
}

static bool is_missing(const char *heading, const char *field)
{
	return !*field && (pcm_param_find(pcm_settings, heading) || !strcmp(heading, "config"));
}

static bool is_bad_number(const char *heading, const char *field)
{
	return *field && !holds_text(heading) && !pcm_param_find(pcm_settings, heading) &&
	       isnan(number_in(field));
}

/* Where the point groups thousands, a count of 73.728 is not 74. */
static void check_count(const struct table *table, const char *heading, const char *field)
{
	if (!strchr(field, '.') || strchr(field, 'e'))
		return;
	for (u32 i = 0; i < PCM_NR_COUNTERS; i++)
		if (!strcmp(heading, pcm_counters[i].name))
			text_count(table->file, heading, field, U64_MAX);
}

static bool fits(const struct row *row, const void *context)
{
	const struct row *header = context;

	if (!header->count)
		return is_header(row);
	for (u32 i = 0; i < header->count; i++)
		if (is_missing(row_field(header, i), row_field(row, i)) ||
		    is_bad_number(row_field(header, i), row_field(row, i)))
			return false;
	return row->count <= header->count;
}

/* The settings are in lower case by now, and the core restores theirs. */
static void set_config(struct run *run, const struct table *table, const char *words)
{
	PCM_DEFINE_TEXT(text, PCM_CONFIG_SIZE);
	struct pcm_config config;

	pcm_config_init(&config);
	if (pcm_config_parse(&config, words, &text))
		text_fail(table->file, "%s", text.buf);
	pcm_config_print(&config, &text);
	json_set_text(run->facts, "config", text.buf);
}

/* Undoes put_csv()'s guard against formulas in the user's words, and lowers the case of the rest. */
static const char *plain_field(char *copy, size_t size, const char *heading, const char *field)
{
	if (holds_users_words(heading))
		return field +
		       (*field == '\'' && strspn(field + 1 + strspn(field + 1, " "), "=+-@"));
	strscpy(copy, field, size);
	for (char *c = copy; *c; c++)
		*c = tolower((unsigned char)*c);
	return copy;
}

static void read_row(struct run *run, const struct table *table, const struct row *row)
{
	PCM_DEFINE_TEXT(words, PCM_CONFIG_SIZE);
	const struct row *header = &table->header;

	if (row->count > header->count)
		text_fail(table->file, "%u fields, for %u columns", row->count, header->count);
	for (u32 i = 0; i < header->count; i++) {
		char copy[TEXT_LINE_MAX + 1];
		const char *heading = row_field(header, i);
		const char *field = plain_field(copy, sizeof(copy), heading, row_field(row, i));

		if (is_missing(heading, field))
			text_fail(table->file, "the %s is missing", heading);
		if (is_bad_number(heading, field))
			text_fail(table->file, "%s '%.80s' is not a number", heading, field);
		check_count(table, heading, field);
		if (pcm_param_find(pcm_settings, heading))
			pcm_print(&words, "%s=%s ", heading, field);
		else
			json_set_text(run->facts, heading, field);
	}
	pcm_print(&words, "%s", has_column(header, "config") ? run_text(run, "config") : "");
	set_config(run, table, words.buf);
	if (run_number(run, "pages_unsure") > 0 && !run_list(run, "warnings"))
		status_add_unsure_warning(run->facts);
}

void read_csv_source(struct runs *runs, const char *path)
{
	struct table table = { .file = text_open(path) };
	struct row_reader reader = { table.file, fits, &table.header };
	const struct row *row = rows_next(&reader);
	struct run *run = NULL;

	if (!row || !is_header(row))
		text_fail(table.file, "not a snapshot, JSON, or CSV from %s",
			  "watch, 'replay --log', 'sim --csv' or sweep");
	table.header = *row;
	text_keep_case(table.file);

	while ((row = rows_next(&reader))) {
		if (!run || !is_log(&table.header))
			run = runs_add(runs, path);
		read_row(run, &table, row);
		if (is_log(&table.header)) {
			char *place = text_of("%s:%llu", path, text_line_number(table.file));

			run_add_present(run, place);
			free(place);
		}
	}
	text_close(table.file);
}
