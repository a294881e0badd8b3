// SPDX-License-Identifier: GPL-2.0
#include "core/settings/choice.h"

static enum pcm_layer layer_of(const struct pcm_param *param)
{
	enum pcm_layer layer = 0;

	while (strcmp(pcm_layer_key(layer), param->key))
		layer++;
	return layer;
}

/* The rest is judged by pcm_choice_open(), where the kinds that exist are known. */
static int parse_choice(const struct pcm_param *param, const char *word, void *value,
			struct pcm_text *err)
{
	struct pcm_choice *choice = value;

	choice->layer = layer_of(param);
	strscpy(choice->text, word, sizeof(choice->text));
	return 0;
}

static void print_choice(const struct pcm_param *param, const void *value, struct pcm_text *out)
{
	pcm_print(out, "%s", ((const struct pcm_choice *)value)->text);
}

void pcm_kind_print_usage(const struct pcm_kind *kind, struct pcm_text *out)
{
	pcm_print(out, "%s", kind->name);
	if (kind->arg.key)
		pcm_print(out, ":%s", kind->arg.key);
}

void pcm_kind_print_example(enum pcm_layer layer, const struct pcm_kind *kind, struct pcm_text *out)
{
	if (kind->examples)
		pcm_print(out, "%s", kind->examples[0]);
	else
		pcm_print(out, "%s=%s", pcm_layer_key(layer), kind->name);
}

static void print_allowed_choices(const struct pcm_param *param, struct pcm_text *out)
{
	const struct pcm_kind *kind;

	pcm_registry_lock();
	for (u32 i = 0; (kind = pcm_kind_at(layer_of(param), i)); i++) {
		pcm_print(out, "%s", i ? ", " : "");
		pcm_kind_print_usage(kind, out);
	}
	pcm_registry_unlock();
}

const struct pcm_type pcm_type_choice = { parse_choice, print_choice, print_allowed_choices };

int pcm_choice_blame(const struct pcm_choice *choice, int ret, struct pcm_text *err)
{
	if (ret == -EINVAL)
		pcm_blame(err, pcm_layer_key(choice->layer), choice->text);
	return ret;
}
