// SPDX-License-Identifier: GPL-2.0
#include "core/common/open_choice.h"

static const char *kind_name_at(const void *layer, u32 index)
{
	const struct pcm_kind *kind = pcm_kind_at(*(const enum pcm_layer *)layer, index);

	return kind ? kind->name : NULL;
}

static int parse_arg(const struct pcm_kind *kind, const char *arg, void *state,
		     struct pcm_text *err)
{
	size_t len = err->len;

	if (!kind->arg.key)
		return arg ? pcm_refuse(err, "%s takes no argument", kind->name) : 0;

	pcm_print(err, "%s in %s:%s: ", kind->arg.key, kind->name, kind->arg.key);
	if (pcm_param_parse(&kind->arg, arg ?: kind->arg.preset ?: "", state, err))
		return -EINVAL;
	pcm_text_cut(err, len);
	return 0;
}

/* @kind is the one that the user @named, or its multi-level variant. */
static int refuse_option(enum pcm_layer layer, const struct pcm_kind *named,
			 const struct pcm_kind *kind, const char *key, struct pcm_text *err)
{
	const struct pcm_kind *other;
	u32 owners = 0;

	if (pcm_param_find(named->options, key))
		return pcm_refuse(err, "option %s works on bits, so it needs cell=slc", key);
	pcm_print(err, "%s has no option '%s'", kind->name, key);
	for (u32 i = 0; (other = pcm_kind_at(layer, i)); i++)
		if (pcm_param_find(other->options, key))
			pcm_print(err, "%s%s", owners++ ? ", " : ", which applies only to ",
				  other->name);
	if (!kind->options)
		return pcm_refuse(err, "; it takes no options");
	pcm_param_suggest(kind->options, key, err);
	return -EINVAL;
}

static int parse_options(enum pcm_layer layer, const struct pcm_kind *named,
			 const struct pcm_kind *kind, char *options, void *state,
			 struct pcm_text *err)
{
	char *value;

	pcm_params_preset(kind->options, state);
	while ((value = strsep(&options, ","))) {
		const char *key = strsep(&value, "=");
		const struct pcm_param *option = pcm_param_find(kind->options, key);
		size_t len = err->len;

		if (!option)
			return refuse_option(layer, named, kind, key, err);
		pcm_print(err, "option %s: ", key);
		if (pcm_param_parse(option, value ?: "", state, err))
			return -EINVAL;
		pcm_text_cut(err, len);
	}
	return 0;
}

int pcm_plugin_pin(struct pcm_env *env, enum pcm_layer layer, const struct pcm_kind *kind,
		   struct pcm_text *err)
{
	if (!pcm_registry_pin(kind, &env->plugins[layer]))
		return pcm_refuse(err, "its module is being unloaded");
	return 0;
}

void pcm_plugins_unpin(struct pcm_env *env)
{
	for (enum pcm_layer layer = 0; layer < PCM_NR_LAYERS; layer++)
		if (env->plugins[layer])
			pcm_registry_unpin(env->plugins[layer]);
}

static int fit_to_cells(enum pcm_layer layer, const struct pcm_env *env,
			const struct pcm_kind **kind, struct pcm_text *err)
{
	const struct pcm_kind *other;
	u32 fitting = 0;

	/* A leveller never sees a cell. */
	if (env->config.cell == PCM_CELL_SLC || layer == PCM_LAYER_LEVEL)
		return 0;
	if ((*kind)->multilevel) {
		*kind = (*kind)->multilevel;
		return 0;
	}
	pcm_print(err, "%s works on bits, so it needs cell=slc", (*kind)->name);
	for (u32 i = 0; (other = pcm_kind_at(layer, i)); i++)
		if (other->multilevel)
			pcm_print(err, "%s%s", fitting++ ? ", " : "; multi-level cells take ",
				  other->name);
	return -EINVAL;
}

static int open_locked(const struct pcm_choice *choice, struct pcm_env *env,
		       const struct pcm_kind **kind, void **state, struct pcm_text *err)
{
	char copy[PCM_WORD_SIZE], *options = copy, *arg, *name;
	const struct pcm_kind *named;

	strscpy(copy, choice->text, sizeof(copy));
	arg = strsep(&options, ",");
	name = strsep(&arg, ":");

	named = pcm_kind_find(choice->layer, name);
	if (!named) {
		pcm_print(err, "unknown %s '%s'", pcm_layer_noun(choice->layer), name);
		pcm_suggest(err, name, kind_name_at, &choice->layer);
		return -EINVAL;
	}
	*kind = named;
	if (pcm_plugin_pin(env, choice->layer, named, err) ||
	    fit_to_cells(choice->layer, env, kind, err))
		return -EINVAL;
	env->allocating_for = choice;
	*state = pcm_env_alloc(env, (*kind)->state_size);
	if (!*state)
		return -ENOMEM;
	return parse_arg(*kind, arg, *state, err) ?:
		       parse_options(choice->layer, named, *kind, options, *state, err);
}

int pcm_choice_open(const struct pcm_choice *choice, struct pcm_env *env,
		    const struct pcm_kind **kind, void **state, struct pcm_text *err)
{
	int ret;

	pcm_registry_lock();
	ret = open_locked(choice, env, kind, state, err);
	pcm_registry_unlock();
	return ret;
}
