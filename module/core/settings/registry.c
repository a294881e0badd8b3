// SPDX-License-Identifier: GPL-2.0
#include "core/settings/registry.h"

static DEFINE_MUTEX(registry_lock);

/* A plug-in adds at most one kind to each layer. */
static struct pcm_registered added[PCM_MAX_PLUGINS * PCM_NR_LAYERS];
static u32 added_count;

static const struct {
	const char *key;
	const char *noun;
} layers[PCM_NR_LAYERS] = {
	[PCM_LAYER_LEVEL] = { "level", "leveller" },
	[PCM_LAYER_RETIRE] = { "retire", "policy" },
	[PCM_LAYER_ENCODE] = { "encode", "encoder" },
	[PCM_LAYER_RECOVER] = { "scheme", "scheme" },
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

void pcm_registry_add(const struct pcm_registered *entry)
{
	if (!WARN_ON_ONCE(added_count == ARRAY_SIZE(added)))
		added[added_count++] = *entry;
}

void pcm_registry_remove(const struct pcm_plugin *plugin)
{
	u32 kept = 0;

	for (u32 i = 0; i < added_count; i++)
		if (added[i].plugin != plugin)
			added[kept++] = added[i];
	added_count = kept;
}

bool pcm_registry_pin(const struct pcm_kind *kind, const struct pcm_plugin **plugin)
{
	for (u32 i = 0; i < added_count; i++) {
		if (added[i].kind != kind)
			continue;
		if (!try_module_get(added[i].owner))
			return false;
		*plugin = added[i].plugin;
		break;
	}
	return true;
}

void pcm_registry_unpin(const struct pcm_plugin *plugin)
{
	pcm_registry_lock();
	for (u32 i = 0; i < added_count; i++) {
		if (added[i].plugin == plugin) {
			module_put(added[i].owner);
			break;
		}
	}
	pcm_registry_unlock();
}

const struct pcm_kind *pcm_kind_at(enum pcm_layer layer, u32 index)
{
	for (const struct pcm_registered *entry = pcm_builtin_kinds; entry->kind; entry++)
		if (entry->layer == layer && !index--)
			return entry->kind;
	for (u32 i = 0; i < added_count; i++)
		if (added[i].layer == layer && !index--)
			return added[i].kind;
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
