// SPDX-License-Identifier: GPL-2.0
/* CSV: a log of watch or replay, which is one run, or a table of sim or sweep, a run a row. */
#include <math.h>

#include "core/config.h"
#include "pcmctl/fail.h"
#include "pcmctl/report/quote.h"
#include "pcmctl/report/sources.h"
#include "pcmctl/textfile.h"

#define MAX_COLUMNS 256

struct table {
	struct text_file *file;
	char *headings[MAX_COLUMNS];
	u32 columns;
};

static bool has_column(const struct table *table, const char *heading)
{
	for (u32 i = 0; i < table->columns; i++)
		if (!strcmp(table->headings[i], heading))
			return true;
	return false;
}

static bool holds_text(const char *heading)
{
	return !strcmp(heading, "state") || !strcmp(heading, "config") ||
	       !strcmp(heading, "projection") || !strcmp(heading, "engine");
}

/* The reader has lowered the case of the settings, and the core restores it. */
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

static void read_row(struct run *run, const struct table *table, char *line)
{
	PCM_DEFINE_TEXT(words, PCM_CONFIG_SIZE);
	char *fields[MAX_COLUMNS];
	u32 count = text_split(table->file, line, fields, table->columns);

	for (u32 i = 0; i < table->columns; i++) {
		const char *heading = table->headings[i], *field = i < count ? fields[i] : "";
		bool is_setting = pcm_param_find(pcm_settings, heading);

		if (!*field && (is_setting || !strcmp(heading, "config")))
			text_fail(table->file, "the %s is missing", heading);
		if (is_setting) {
			pcm_print(&words, "%s=%s ", heading, field);
			continue;
		}
		json_set_text(run->facts, heading, field);
		if (*field && !holds_text(heading) && isnan(run_number(run, heading)))
			text_fail(table->file, "%s '%.80s' is not a number", heading, field);
	}
	pcm_print(&words, "%s", has_column(table, "config") ? run_text(run, "config") : "");
	set_config(run, table, words.buf);
}

void read_csv_source(struct runs *runs, const char *path)
{
	struct table table = { .file = text_open(path) };
	char *header = need_memory(strdup(text_next_line(table.file) ?: "")), *line;
	struct run *run = NULL;
	bool is_log;

	table.columns = text_split(table.file, header, table.headings, MAX_COLUMNS);
	is_log = has_column(&table, "state") && has_column(&table, "config");
	if (!is_log && !has_column(&table, "writes_to_50pct"))
		text_fail(table.file, "not a snapshot, JSON, or CSV from %s",
			  "watch, 'replay --log', 'sim --csv' or sweep");

	while ((line = text_next_line(table.file))) {
		if (!run || !is_log)
			run = runs_add(runs, path);
		read_row(run, &table, line);
		if (is_log) {
			char *place = text_of("%s:%llu", path, text_line_number(table.file));

			run_add_present(run, place);
			free(place);
		}
	}
	text_close(table.file);
	free(header);
}
