// SPDX-License-Identifier: GPL-2.0
#include "pcmctl/cli/fail.h"
#include "pcmctl/input/settings.h"
#include "pcmctl/input/textfile.h"

#define SEPARATORS " \t,;"

static const struct pcm_param *find_key(const struct pcm_param *table, const char *word)
{
	size_t len = strcspn(word, "=" SEPARATORS);
	const struct pcm_param *param;

	pcm_for_each_param(param, table)
		if (strlen(param->key) == len && !strncasecmp(param->key, word, len))
			return param;
	return NULL;
}

static u32 index_of(const struct pcm_param *setting)
{
	WARN_ON_ONCE(!setting || setting - pcm_settings >= MAX_SETTINGS);
	return setting - pcm_settings;
}

static bool allows_auto_size;

void settings_allow_auto_size(void)
{
	allows_auto_size = true;
}

bool settings_is_auto_size(const char *word)
{
	if (strcasecmp(word, "size=auto"))
		return false;
	if (!allows_auto_size)
		die_usage("size=auto is the size of a trace, so it needs replay or --workload");
	return true;
}

/* @file is NULL for the command line. */
static void apply_word(struct settings *settings, const char *word, const struct text_file *file)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	bool is_auto = settings_is_auto_size(word);
	u32 index;

	if (!is_auto && pcm_config_parse(&settings->config, word, &err)) {
		if (file)
			text_fail(file, "%s", err.buf);
		die_usage("%s", err.buf);
	}
	index = index_of(find_key(pcm_settings, word));
	if (!strcmp(pcm_settings[index].key, "size"))
		settings->auto_size = is_auto;
	settings->given[index] = !is_auto;
	settings->line[index] = file ? text_line_number(file) : 0;
}

void settings_set(struct settings *settings, const char *format, ...)
{
	char word[PCM_WORD_SIZE];
	va_list args;

	va_start(args, format);
	vsnprintf(word, sizeof(word), format, args);
	va_end(args);
	apply_word(settings, word, NULL);
}

void settings_tighten(char *line)
{
	char *out = line;

	for (const char *in = line; *in; in++) {
		bool binds = *in == '=' || *in == ':';

		while (binds && out > line && isblank((unsigned char)out[-1]))
			out--;
		if (*in != '"' && *in != '\'')
			*out++ = *in;
		if (binds)
			in += strspn(in + 1, " \t");
	}
	*out = '\0';
}

static bool has_option(enum pcm_layer layer, const char *choice, const char *item)
{
	char *name = need_memory(strndup(choice, strcspn(choice, ":,")));
	const struct pcm_kind *kind = pcm_kind_find(layer, name);

	free(name);
	return kind && find_key(kind->options, item);
}

/*
 * Commas, semicolons and tabs may part settings as well as a choice's options. Returns what
 * joins @item to @word, or NULL if it starts a new setting.
 */
static const char *joint(const char *word, const char *item, bool only_spaces)
{
	const struct pcm_param *setting = find_key(pcm_settings, word);
	bool is_setting = find_key(pcm_settings, item);
	bool has_value = item[strcspn(item, "=" SEPARATORS)] == '=';

	if (!setting || !strchr(word, '='))
		return NULL;
	if (only_spaces) {
		bool is_unit = strchr("kmgt%", *item) && strcspn(item, SEPARATORS) <= strlen("mib");

		return is_unit && isdigit((unsigned char)word[strlen(word) - 1]) ? "" : NULL;
	}
	for (enum pcm_layer layer = 0; layer < PCM_NR_LAYERS; layer++)
		if (!strcmp(pcm_layer_key(layer), setting->key))
			return !is_setting || has_option(layer, strchr(word, '=') + 1, item) ? "," :
											       NULL;
	/* "cov=0,25" stays whole, to be refused as it was written. */
	return is_setting || has_value ? NULL : ",";
}

static void apply_line(struct settings *settings, char *line, const struct text_file *file)
{
	PCM_DEFINE_TEXT(word, TEXT_LINE_MAX + 1);

	settings_tighten(line);
	for (;;) {
		size_t gap = strspn(line, SEPARATORS), len = strcspn(line + gap, SEPARATORS);
		const char *item = line + gap;
		const char *glue = len ? joint(word.buf, item, strspn(line, " ") == gap) : NULL;

		if (!glue && word.len) {
			apply_word(settings, word.buf, file);
			pcm_text_cut(&word, 0);
		}
		if (!len)
			return;
		pcm_print(&word, "%s%.*s", glue ?: "", (int)len, item);
		line += gap + len;
	}
}

static void apply_file(struct settings *settings, const char *path)
{
	struct text_file *file = text_open(path);
	char *line = text_next_line(file);

	settings->file = text_name(file);
	if (!line)
		note("%s holds no settings", settings->file);
	for (; line; line = text_next_line(file))
		apply_line(settings, line, file);
	text_close(file);
}

/* An argument may hold many words, as when a disk's config is passed in quotes. */
static void apply_argument(struct settings *settings, const char *argument)
{
	char *copy = need_memory(strdup(argument)), *rest = copy, *word;

	while ((word = strsep(&rest, " \t\r\n")))
		if (*word)
			apply_word(settings, word, NULL);
	free(copy);
}

void settings_load(struct settings *settings, const char *path, char *const *words)
{
	memset(settings, 0, sizeof(*settings));
	pcm_config_init(&settings->config);
	if (path)
		apply_file(settings, path);
	for (; *words; words++)
		apply_argument(settings, *words);
}

bool settings_given(const struct settings *settings, const char *key)
{
	return settings->given[index_of(pcm_param_find(pcm_settings, key))];
}

void settings_fail(const struct settings *settings, int code, const char *reason)
{
	const struct pcm_param *blamed = find_key(pcm_settings, reason);
	u64 line = blamed ? settings->line[index_of(blamed)] : 0;

	if (code == -EINVAL && line)
		die_usage("%s:%llu: %s", settings->file, line, reason);
	die_with(code, reason);
}

struct pcm_device *settings_create_device(const struct settings *settings, pcm_notify_fn *notify,
					  void *context)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	struct pcm_device *dev;
	int ret = pcm_device_create(&settings->config, notify, context, &dev, &err);

	if (ret)
		settings_fail(settings, ret, err.buf);
	return dev;
}

void settings_print_help(void)
{
	const struct pcm_param *setting;

	printf("\nSettings, with their defaults:\n");
	pcm_for_each_param(setting, pcm_settings) {
		PCM_DEFINE_TEXT(usage, PCM_WORD_SIZE);
		PCM_DEFINE_TEXT(allowed, PCM_ERROR_SIZE);

		pcm_print(&usage, "%s=%s", setting->key, setting->preset ?: "");
		setting->type->print_allowed(setting, &allowed);
		printf("  %-20s %s\n  %-20s (%s)\n", usage.buf, setting->help, "", allowed.buf);
	}
	printf("\nA choice is NAME[:ARG][,option=value...]; 'pcmctl schemes' describes each.\n");
}
