// SPDX-License-Identifier: GPL-2.0
#include "core/plugin.h"

static DEFINE_MUTEX(registry_lock);

static const struct {
	const char *key;
	const char *noun;
} layers[PCM_NR_LAYERS] = {
	[PCM_LAYER_LEVEL] = { "level", "leveller" },
	[PCM_LAYER_RETIRE] = { "retire", "policy" },
	[PCM_LAYER_ENCODE] = { "encode", "encoder" },
	[PCM_LAYER_RECOVER] = { "scheme", "scheme" },
};

#define PCM_LEVELLER(name) { PCM_LAYER_LEVEL, &pcm_leveller_##name.kind },
#define PCM_POLICY(name) { PCM_LAYER_RETIRE, &pcm_policy_##name.kind },
#define PCM_ENCODER(name) { PCM_LAYER_ENCODE, &pcm_encoder_##name.kind },
#define PCM_SCHEME(name) { PCM_LAYER_RECOVER, &pcm_scheme_##name.kind },

static const struct {
	enum pcm_layer layer;
	const struct pcm_kind *kind;
} builtin[] = {
#include "core/registry_list.h"
};

const char *pcm_layer_key(enum pcm_layer layer)
{
	return layers[layer].key;
}

const char *pcm_layer_noun(enum pcm_layer layer)
{
	return layers[layer].noun;
}

void pcm_registry_lock(void)
{
	mutex_lock(&registry_lock);
}

void pcm_registry_unlock(void)
{
	mutex_unlock(&registry_lock);
}

const struct pcm_kind *pcm_kind_at(enum pcm_layer layer, u32 index)
{
	const struct pcm_plugin *plugin;

	for (u32 i = 0; i < ARRAY_SIZE(builtin); i++)
		if (builtin[i].layer == layer && !index--)
			return builtin[i].kind;
	for (u32 i = 0; (plugin = pcm_plugin_at(i)); i++)
		if (pcm_plugin_kind(plugin, layer) && !index--)
			return pcm_plugin_kind(plugin, layer);
	return NULL;
}

const struct pcm_kind *pcm_kind_find(enum pcm_layer layer, const char *name)
{
	const struct pcm_kind *kind;

	for (u32 i = 0; (kind = pcm_kind_at(layer, i)); i++)
		if (!strcmp(kind->name, name))
			break;
	return kind;
}
