/* SPDX-License-Identifier: GPL-2.0 */
/* The levellers, page policies, write encoders and recovery schemes that a user can choose. */
#ifndef PCM_SETTINGS_REGISTRY_H
#define PCM_SETTINGS_REGISTRY_H

#include "core/builtin.h"
#include "core/settings/param.h"

#define PCM_MAX_PLUGINS 32

struct pcm_plugin;
struct pcm_stream;

enum pcm_layer {
	PCM_LAYER_LEVEL,
	PCM_LAYER_RETIRE,
	PCM_LAYER_ENCODE,
	PCM_LAYER_RECOVER,
	PCM_NR_LAYERS
};

/**
 * struct pcm_kind - a choice that users have; the head of every ops table
 * @name: Up to 31 of a-z, 0-9, '-' and '_', starting with a letter. Unique in its layer.
 * @summary: One line of help.
 * @guarantee: Optional. One line on what it promises.
 * @arg: Optional. The ARG of NAME:ARG, keyed by its placeholder ("N"). The user must give
 *	it, unless it has a preset.
 * @options: Optional. A table that ends with an empty entry.
 * @state_size: Of the zeroed private state, which @arg and @options are parsed into before
 *	the init op runs.
 * @multilevel: What serves cell=3lc and cell=4lc: the kind itself, a variant, or NULL to
 *	refuse them.
 * @examples: Settings that select it, such as "scheme=ecp:2 line=64", ended by NULL. Help
 *	shows the first, by default SETTING=NAME. A built-in kind must have some, since the tests
 *	wear out a disk with each.
 *
 * It is read under the registry's lock or by a disk that has pinned its module, and must not
 * change once it is registered.
 */
struct pcm_kind {
	const char *name;
	const char *summary;
	const char *guarantee;
	struct pcm_param arg;
	const struct pcm_param *options;
	size_t state_size;
	const struct pcm_kind *multilevel;
	const char *const *examples;
};

struct pcm_registered {
	enum pcm_layer layer;
	const struct pcm_kind *kind;
	/* NULL if it is built in. */
	const struct pcm_plugin *plugin;
	struct module *owner;
};

/* Ends with an empty entry. It is defined above the layers, which the registry does not know. */
extern const struct pcm_registered pcm_builtin_kinds[];

/* The setting that chooses for @layer, and what to call the thing chosen. */
const char *pcm_layer_key(enum pcm_layer layer);
const char *pcm_layer_noun(enum pcm_layer layer);

/* Holds off plug-ins. A program that loads them before it starts threads can do without. */
void pcm_registry_lock(void);
void pcm_registry_unlock(void);

/* These need the lock. */
void pcm_registry_add(const struct pcm_registered *entry);
void pcm_registry_remove(const struct pcm_plugin *plugin);
/* If @kind is a plug-in's, keeps its module and sets *@plugin. False if that is being unloaded. */
bool pcm_registry_pin(const struct pcm_kind *kind, const struct pcm_plugin **plugin);

/* This takes the lock itself. */
void pcm_registry_unpin(const struct pcm_plugin *plugin);

/* Each needs the lock, and returns NULL if there is none. Plug-ins come last. */
const struct pcm_kind *pcm_kind_at(enum pcm_layer layer, u32 index);
const struct pcm_kind *pcm_kind_find(enum pcm_layer layer, const char *name);

#endif
