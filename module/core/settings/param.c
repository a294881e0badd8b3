// SPDX-License-Identifier: GPL-2.0
#include "core/settings/param.h"

const struct pcm_param *pcm_param_find(const struct pcm_param *table, const char *key)
{
	const struct pcm_param *param;

	pcm_for_each_param(param, table)
		if (!strcmp(param->key, key))
			return param;
	return NULL;
}

static const char *key_at(const void *table, u32 index)
{
	return ((const struct pcm_param *)table)[index].key;
}

void pcm_param_suggest(const struct pcm_param *table, const char *key, struct pcm_text *err)
{
	pcm_suggest(err, key, key_at, table);
}

int pcm_param_refuse(const struct pcm_param *param, const char *reason, struct pcm_text *err)
{
	pcm_print(err, "%s; allowed: ", reason);
	param->type->print_allowed(param, err);
	return -EINVAL;
}

int pcm_param_parse(const struct pcm_param *param, const char *word, void *values,
		    struct pcm_text *err)
{
	if (!*word)
		return pcm_param_refuse(param, "the value is missing", err);
	return param->type->parse(param, word, (char *)values + param->offset, err);
}

void pcm_param_print(const struct pcm_param *param, const void *values, struct pcm_text *out)
{
	param->type->print(param, (const char *)values + param->offset, out);
}

void pcm_params_preset(const struct pcm_param *table, void *values)
{
	const struct pcm_param *param;
	PCM_DEFINE_TEXT(ignored, 1);

	pcm_for_each_param(param, table)
		if (param->preset)
			WARN_ON_ONCE(pcm_param_parse(param, param->preset, values, &ignored));
}
