// SPDX-License-Identifier: GPL-2.0
#include "core/plugin.h"
#include "pcmctl/cli/fail.h"
#include "pcmctl/input/kernel_kinds.h"

#define KERNEL_LIST "/proc/" PCM_PLUGINS_PROC_NAME

static void print_first_word(const struct pcm_param *param, struct pcm_text *out)
{
	pcm_print(out, "%s", param->words[0]);
}

static const struct pcm_type described_type = { .print_allowed = print_first_word };

static const char *next_field(char **line)
{
	return need_memory(strdup(strsep(line, "\t\n") ?: ""));
}

static const char *optional_field(char **line)
{
	if (*line && !strchr("\t\n", **line))
		return next_field(line);
	strsep(line, "\t\n");
	return NULL;
}

static const char *const *list_of(const char *word)
{
	const char **words = need_memory(calloc(2, sizeof(*words)));

	words[0] = word;
	return words;
}

static void read_param(struct pcm_param *param, char *line)
{
	param->type = &described_type;
	param->key = next_field(&line);
	param->help = next_field(&line);
	param->words = list_of(next_field(&line));
	param->preset = optional_field(&line);
}

static void read_option(struct pcm_kind *kind, char *line)
{
	struct pcm_param *options = (struct pcm_param *)kind->options;
	u32 count = 0;

	while (options && options[count].key)
		count++;
	options = need_memory(reallocarray(options, count + 2, sizeof(*options)));
	memset(options + count, 0, 2 * sizeof(*options));
	read_param(&options[count], line);
	kind->options = options;
}

static struct kernel_kind *read_kind(const char *setting, char *line)
{
	struct kernel_kind *entry = need_memory(calloc(1, sizeof(*entry)));

	while (strcmp(pcm_layer_key(entry->layer), setting))
		if (++entry->layer == PCM_NR_LAYERS)
			die("the module is of another version than pcmctl: %s has '%s'",
			    KERNEL_LIST, setting);
	entry->kind.name = next_field(&line);
	entry->kind.summary = next_field(&line);
	entry->kind.guarantee = optional_field(&line);
	entry->kind.examples = list_of(next_field(&line));
	entry->module = next_field(&line);
	return entry;
}

const struct kernel_kind *kernel_kinds(void)
{
	static struct kernel_kind *first;
	struct kernel_kind *last = NULL;
	FILE *list = first ? NULL : fopen(KERNEL_LIST, "re");
	char *line = NULL;
	size_t size = 0;

	if (!list)
		return first;
	while (getline(&line, &size, list) > 0) {
		char *rest = line;
		const char *role = strsep(&rest, "\t");

		if (last && !strcmp(role, "argument")) {
			read_param(&last->kind.arg, rest);
		} else if (last && !strcmp(role, "option")) {
			read_option(&last->kind, rest);
		} else {
			struct kernel_kind **link = last ? &last->next : &first;

			last = read_kind(role, rest);
			*link = last;
		}
	}
	free(line);
	fclose(list);
	return first;
}
