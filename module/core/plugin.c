// SPDX-License-Identifier: GPL-2.0
/* The list of plug-ins, and what one must offer to get on it. */
#include "core/plugin.h"

static const struct pcm_plugin *plugins[PCM_MAX_PLUGINS];
static u32 plugin_count;

const struct pcm_plugin *pcm_plugin_at(u32 index)
{
	return index < plugin_count ? plugins[index] : NULL;
}

const struct pcm_kind *pcm_plugin_kind(const struct pcm_plugin *plugin, enum pcm_layer layer)
{
	switch (layer) {
	case PCM_LAYER_LEVEL:
		return plugin->leveller ? &plugin->leveller->kind : NULL;
	case PCM_LAYER_RETIRE:
		return plugin->policy ? &plugin->policy->kind : NULL;
	case PCM_LAYER_ENCODE:
		return plugin->encoder ? &plugin->encoder->kind : NULL;
	default:
		return plugin->scheme ? &plugin->scheme->kind : NULL;
	}
}

/* Settings are folded to lower case, and split at punctuation. */
static bool is_name(const char *name)
{
	return name && islower(*name) && strlen(name) <= PCM_MAX_NAME &&
	       !name[strspn(name, "abcdefghijklmnopqrstuvwxyz0123456789-_")];
}

static bool is_line(const char *text)
{
	return text && *text && !strpbrk(text, "\t\r\n");
}

static int check_param(const struct pcm_kind *kind, const struct pcm_param *param,
		       struct pcm_text *err)
{
	size_t size = param->type == &pcm_type_list ? sizeof(struct pcm_list) : sizeof(u64);

	if (!is_line(param->key) || !param->type || !is_line(param->help))
		return pcm_refuse(err, "%s: '%s' needs a type and a line of help", kind->name,
				  param->key);
	if (param->type == &pcm_type_word && !(param->words && param->words[0]))
		return pcm_refuse(err, "%s: '%s' has no words to choose from", kind->name,
				  param->key);
	if (param->offset + size > kind->state_size)
		return pcm_refuse(err, "%s: '%s' lies beyond state_size", kind->name, param->key);
	return 0;
}

static int check_kind(enum pcm_layer layer, const struct pcm_kind *kind, struct pcm_text *err)
{
	const struct pcm_param *option;

	if (!is_name(kind->name))
		return pcm_refuse(err, "'%s' is no name for a %s; allowed: up to %u of %s",
				  kind->name ?: "", pcm_layer_noun(layer), PCM_MAX_NAME,
				  "a-z, 0-9, - and _, starting with a letter");
	if (pcm_kind_find(layer, kind->name))
		return pcm_refuse(err, "there is a %s called '%s' already", pcm_layer_noun(layer),
				  kind->name);
	if (!is_line(kind->summary) || (kind->examples && !is_line(kind->examples[0])) ||
	    (kind->guarantee && !is_line(kind->guarantee)))
		return pcm_refuse(err, "%s needs a summary, and each text on one line", kind->name);
	if (!kind->examples && kind->arg.key && !kind->arg.preset)
		return pcm_refuse(err, "%s needs an example, or a preset for %s", kind->name,
				  kind->arg.key);
	if (kind->arg.key && check_param(kind, &kind->arg, err))
		return -EINVAL;
	pcm_for_each_param(option, kind->options) {
		if (!is_name(option->key))
			return pcm_refuse(err, "%s: '%s' is no name for an option", kind->name,
					  option->key);
		if (check_param(kind, option, err))
			return -EINVAL;
	}
	return 0;
}

static int check_ops(const struct pcm_plugin *plugin, struct pcm_text *err)
{
	const struct pcm_leveller_ops *leveller = plugin->leveller;
	const struct pcm_encoder_ops *encoder = plugin->encoder;
	const struct pcm_policy_ops *policy = plugin->policy;
	const struct pcm_scheme_ops *scheme = plugin->scheme;

	if (!leveller && !policy && !encoder && !scheme)
		return pcm_refuse(err, "it has no leveller, policy, encoder or scheme");
	if (leveller && !(leveller->map && leveller->unmap))
		return pcm_refuse(err, "a leveller needs map and unmap");
	if (policy && !policy->write && (policy->loss_chance || policy->exercise))
		return pcm_refuse(err, "a policy with loss_chance or exercise needs write");
	if (encoder && !(encoder->init && encoder->encode && encoder->decode))
		return pcm_refuse(err, "an encoder needs init, encode and decode");
	if (scheme && !scheme->write)
		return pcm_refuse(err, "a scheme needs write");
	return 0;
}

static int check_plugin(const struct pcm_plugin *plugin, struct pcm_text *err)
{
	if (plugin->abi != PCM_PLUGIN_ABI)
		return pcm_refuse(err, "it was built for another version of pcmemu: rebuild it");
	if (plugin_count == PCM_MAX_PLUGINS)
		return pcm_refuse(err, "%u plug-ins are loaded already", PCM_MAX_PLUGINS);
	for (enum pcm_layer layer = 0; layer < PCM_NR_LAYERS; layer++) {
		const struct pcm_kind *kind = pcm_plugin_kind(plugin, layer);

		if (kind && check_kind(layer, kind, err))
			return -EINVAL;
	}
	return check_ops(plugin, err);
}

static void add_checked(const struct pcm_plugin *plugin)
{
	plugins[plugin_count++] = plugin;
	for (enum pcm_layer layer = 0; layer < PCM_NR_LAYERS; layer++) {
		const struct pcm_registered entry = { layer, pcm_plugin_kind(plugin, layer), plugin,
						      plugin->owner };

		if (entry.kind)
			pcm_registry_add(&entry);
	}
}

int pcm_plugin_add(const struct pcm_plugin *plugin, struct pcm_text *err)
{
	int ret;

	pcm_registry_lock();
	ret = check_plugin(plugin, err);
	if (!ret)
		add_checked(plugin);
	pcm_registry_unlock();
	return ret;
}

void pcm_plugin_remove(const struct pcm_plugin *plugin)
{
	u32 kept = 0;

	pcm_registry_lock();
	for (u32 i = 0; i < plugin_count; i++)
		if (plugins[i] != plugin)
			plugins[kept++] = plugins[i];
	plugin_count = kept;
	pcm_registry_remove(plugin);
	pcm_registry_unlock();
}
