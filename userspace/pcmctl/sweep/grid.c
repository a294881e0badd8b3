// SPDX-License-Identifier: GPL-2.0
#include "pcmctl/cli/fail.h"
#include "pcmctl/input/textfile.h"
#include "pcmctl/sweep/grid.h"

#define SEPARATORS " \t\r\n,;|"
#define DIGITS "0123456789"
#define MAX_AXIS_VALUES 10000

struct reader {
	struct grid *grid;
	const struct text_file *file; /* NULL for the command line */
	struct axis *axis; /* that the next value belongs to */
	bool axis_is_bare; /* it has been named, but no value has followed */
	struct pcm_text *value; /* read so far; options may follow */
};

static __printf(2, 3) _Noreturn void refuse(const struct reader *reader, const char *format, ...)
{
	char reason[1024];
	va_list args;

	va_start(args, format);
	vsnprintf(reason, sizeof(reason), format, args);
	va_end(args);
	if (reader->file)
		text_fail(reader->file, "%s", reason);
	die_usage("%s", reason);
}

static void add_value(struct reader *reader, const char *value)
{
	PCM_DEFINE_TEXT(word, 2 * PCM_WORD_SIZE);
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	struct axis *axis = reader->axis;
	struct pcm_config config;

	pcm_config_init(&config);
	pcm_print(&word, "%s=%s", axis->setting->key, value);
	if (!settings_is_auto_size(word.buf)) {
		if (pcm_config_parse(&config, word.buf, &err))
			refuse(reader, "%s", err.buf);
		pcm_text_cut(&word, strlen(axis->setting->key) + 1);
		pcm_param_print(axis->setting, &config, &word);
	}
	for (u32 i = 0; i < axis->count; i++)
		if (!strcmp(axis->values[i].word, word.buf))
			return;
	if (axis->count == MAX_AXIS_VALUES)
		refuse(reader, "%s has more than %u values", axis->setting->key, MAX_AXIS_VALUES);
	axis->values =
		need_memory(reallocarray(axis->values, axis->count + 1, sizeof(*axis->values)));
	strscpy(axis->values[axis->count].word, word.buf, PCM_WORD_SIZE);
	axis->values[axis->count++].line = reader->file ? text_line_number(reader->file) : 0;
}

static void add_range(struct reader *reader, const char *value)
{
	const char *dots = strstr(value, ".."), *start = dots;
	u64 first, last;
	char *rest;

	if (!dots) {
		add_value(reader, value);
		return;
	}
	while (start > value && isdigit((unsigned char)start[-1]))
		start--;
	errno = 0;
	first = strtoull(start, NULL, 10);
	last = strtoull(dots + 2, &rest, 10);
	if (start == dots || !isdigit((unsigned char)dots[2]) || errno || first > last ||
	    (start > value && !strchr(":=+x", start[-1])) || !strchr(",+x%kmgt", *rest))
		refuse(reader,
		       "%s=%s: a range goes up from one whole number to another, as in 1..5",
		       reader->axis->setting->key, value);
	do {
		PCM_DEFINE_TEXT(one, 2 * PCM_WORD_SIZE);

		pcm_print(&one, "%.*s%llu%s", (int)(start - value), value, first, rest);
		add_range(reader, one.buf);
	} while (first++ < last);
}

static void end_value(struct reader *reader)
{
	if (!reader->value->len)
		return;
	add_range(reader, reader->value->buf);
	pcm_text_cut(reader->value, 0);
	reader->axis_is_bare = false;
}

static void end_axis(struct reader *reader)
{
	end_value(reader);
	if (reader->axis_is_bare)
		refuse(reader, "%s has no values; they follow its name, on the same line",
		       reader->axis->setting->key);
	reader->axis = NULL;
}

static struct axis *find_axis(struct grid *grid, const struct pcm_param *setting)
{
	for (u32 i = 0; i < grid->count; i++)
		if (grid->axes[i].setting == setting)
			return &grid->axes[i];
	return NULL;
}

static void start_axis(struct reader *reader, const struct pcm_param *setting)
{
	struct grid *grid = reader->grid;

	end_axis(reader);
	reader->axis = find_axis(grid, setting) ?: &grid->axes[grid->count++];
	reader->axis->setting = setting;
	reader->axis_is_bare = true;
	if (!reader->file && reader->axis->count && reader->axis->values->line)
		reader->axis->count = 0;
}

/* A key that is no setting is left for the choice to judge. */
static bool is_option(const struct reader *reader, const char *key)
{
	char name[PCM_WORD_SIZE];

	strscpy(name, reader->value->buf, sizeof(name));
	name[strcspn(name, ":,")] = '\0';
	for (enum pcm_layer layer = 0; *name && layer < PCM_NR_LAYERS; layer++) {
		const struct pcm_kind *kind = pcm_kind_find(layer, name);

		if (!strcmp(pcm_layer_key(layer), reader->axis->setting->key))
			return !pcm_param_find(pcm_settings, key) ||
			       (kind && pcm_param_find(kind->options, key));
	}
	return false;
}

static void read_item(struct reader *reader, char *item, bool after_comma)
{
	PCM_DEFINE_TEXT(hint, PCM_ERROR_SIZE);
	const char *key = strsep(&item, "=");
	const struct pcm_param *setting = pcm_param_find(pcm_settings, key);

	if (item && after_comma && is_option(reader, key)) {
		pcm_print(reader->value, ",%s=%s", key, item);
	} else if (setting) {
		start_axis(reader, setting);
		pcm_print(reader->value, "%s", item ?: "");
	} else if (reader->axis && !item) {
		end_value(reader);
		pcm_print(reader->value, "%s", key);
	} else {
		pcm_param_suggest(pcm_settings, key, &hint);
		refuse(reader, "unknown setting '%.80s'%s", key, hint.buf);
	}
}

/* 0,1 and 1,000 must not pass as two values each, nor 2,5 where something else parts values. */
static void refuse_commas_in_numbers(const struct reader *reader, const char *line)
{
	for (const char *comma = line; (comma = strchr(comma, ',')); comma++) {
		const char *start = comma;
		bool fraction, thousands;

		while (start > line && isdigit((unsigned char)start[-1]))
			start--;
		if (start == comma || !isdigit((unsigned char)comma[1]))
			continue;
		fraction = *start == '0' && (start == line || strchr("= \t;|", start[-1])) &&
			   strchr(" \t;|", comma[1 + strspn(comma + 1, DIGITS)]);
		thousands = comma[1] == '0' && isdigit((unsigned char)comma[2]);
		if (fraction || thousands || strpbrk(line, ";|"))
			refuse(reader,
			       "'%.*s' is ambiguous: write one number without a comma, or two with a space",
			       (int)strspn(start, DIGITS ",."), start);
	}
}

/* A spreadsheet quotes a cell that shows 1500 as 1,500. */
static void refuse_grouped_cells(const struct reader *reader, const char *line)
{
	for (const char *cell = line; (cell = strstr(cell, ",\""));) {
		const char *end;
		size_t lead;

		cell += 2;
		lead = strspn(cell, DIGITS);
		for (end = cell + lead; *end == ',' && strspn(end + 1, DIGITS) == 3;)
			end += 4;
		if (lead && lead <= 3 && end > cell + lead && *end == '"')
			refuse(reader, "'%.*s' is ambiguous: %s", (int)(end - cell), cell,
			       "write one number without a comma, or two in cells of their own");
	}
}

static void read_line(struct reader *reader, char *line)
{
	refuse_grouped_cells(reader, line);
	settings_tighten(line);
	refuse_commas_in_numbers(reader, line);
	for (;;) {
		size_t gap = strspn(line, SEPARATORS), len = strcspn(line + gap, SEPARATORS);
		char *item;

		if (!len)
			return;
		item = need_memory(strndup(line + gap, len));
		read_item(reader, item, strspn(line, " ") < gap);
		free(item);
		line += gap + len;
	}
}

static void read_file(struct reader *reader, const char *path)
{
	struct text_file *file = text_open(path);
	char *line;

	reader->file = file;
	reader->grid->file = text_name(file);
	while ((line = text_next_line(file))) {
		read_line(reader, line);
		end_axis(reader);
	}
	if (!reader->grid->count)
		die_usage("%s: the grid holds no settings", text_name(file));
	reader->file = NULL;
	text_close(file);
}

static void read_grid(struct grid *grid, const char *path, const char *const *words)
{
	PCM_DEFINE_TEXT(value, 2 * PCM_WORD_SIZE);
	struct reader reader = { .grid = grid, .value = &value };
	u64 points = 1;

	if (path)
		read_file(&reader, path);
	for (; *words; words++) {
		char *line = need_memory(strdup(*words));

		for (char *c = line; *c; c++)
			*c = tolower((unsigned char)*c);
		read_line(&reader, line);
		free(line);
	}
	end_axis(&reader);

	for (u32 i = 0; i < grid->count; i++) {
		points *= grid->axes[i].count;
		if (points > MAX_GRID_POINTS)
			die_usage("the grid has more than %u points; split it", MAX_GRID_POINTS);
	}
	grid->points = points;
}

void grid_load(struct grid *grid, const char *path, char *const *words)
{
	memset(grid, 0, sizeof(*grid));
	read_grid(grid, path, (const char *const *)words);
}

void grid_default(struct grid *grid, const char *word)
{
	char *key = need_memory(strndup(word, strcspn(word, "=")));

	if (!find_axis(grid, pcm_param_find(pcm_settings, key)))
		read_grid(grid, NULL, (const char *const[]){ word, NULL });
	free(key);
}

void grid_free(struct grid *grid)
{
	for (u32 i = 0; i < grid->count; i++)
		free(grid->axes[i].values);
}

static const struct grid_value *value_at(const struct grid *grid, u32 axis, u32 point)
{
	for (u32 later = axis + 1; later < grid->count; later++)
		point /= grid->axes[later].count;
	return &grid->axes[axis].values[point % grid->axes[axis].count];
}

void grid_point(const struct grid *grid, u32 point, struct settings *settings)
{
	char *words[MAX_SETTINGS + 1] = {};

	for (u32 i = 0; i < grid->count; i++)
		words[i] = (char *)value_at(grid, i, point)->word;
	settings_load(settings, NULL, words);
	settings->file = grid->file;
	for (u32 i = 0; i < grid->count; i++)
		settings->line[grid->axes[i].setting - pcm_settings] =
			value_at(grid, i, point)->line;
}

void grid_label(const struct grid *grid, u32 point, struct pcm_text *label)
{
	for (u32 i = 0; i < grid->count; i++)
		if (grid->axes[i].count > 1 || grid->points == 1)
			pcm_print(label, "%s%s", label->len ? " " : "",
				  value_at(grid, i, point)->word);
}
