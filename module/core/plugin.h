/* SPDX-License-Identifier: GPL-2.0 */
/*
 * All that a plug-in includes; see Documentation/how-to/plugins.rst.
 *
 * Invariants: a name is unique in its layer; a disk pins the owner of each kind it uses.
 * Locking: the registry's lock guards the list of plug-ins. The I/O path never takes it.
 */
#ifndef PCM_PLUGIN_H
#define PCM_PLUGIN_H

#include "core/base/random.h"
#include "core/common/stream.h"
#include "core/level/level.h"
#include "core/recover/forecast.h"
#include "core/retire/lines/lenders.h"

#define PCM_MAX_NAME 31

/* Raise it for a change to these headers that leaves the sizes below as they are. */
#define PCM_PLUGIN_VERSION 2ULL

#define PCM_MIX(hash, type) ((hash)*1000003 + sizeof(struct type))
#define PCM_MIX_LAYER(hash, layer) PCM_MIX(PCM_MIX(hash, layer), layer##_ops)
#define PCM_CELLS_ABI PCM_MIX(PCM_MIX(PCM_PLUGIN_VERSION, pcm_page), pcm_tile)
#define PCM_SHARED_ABI PCM_MIX(PCM_MIX(PCM_MIX(PCM_CELLS_ABI, pcm_env), pcm_io), pcm_forecast)
#define PCM_LOWER_ABI PCM_MIX_LAYER(PCM_MIX_LAYER(PCM_SHARED_ABI, pcm_scheme), pcm_encoder)
#define PCM_REMAP_ABI PCM_MIX_LAYER(PCM_LOWER_ABI, pcm_remap)
#define PCM_PLUGIN_ABI PCM_MIX_LAYER(PCM_MIX_LAYER(PCM_REMAP_ABI, pcm_policy), pcm_leveller)

struct pcm_plugin {
	u64 abi;
	struct module *owner;
	/* At least one of these. */
	const struct pcm_leveller_ops *leveller;
	const struct pcm_policy_ops *policy;
	const struct pcm_encoder_ops *encoder;
	const struct pcm_scheme_ops *scheme;
};

/* Adds all of its kinds, or none: returns -EINVAL, with the reason in @err. */
int pcm_plugin_add(const struct pcm_plugin *plugin, struct pcm_text *err);
/* No disk may be using it. */
void pcm_plugin_remove(const struct pcm_plugin *plugin);

/* Each returns NULL if there is none. The first needs the lock, as pcm_kind_at() does. */
const struct pcm_plugin *pcm_plugin_at(u32 index);
const struct pcm_kind *pcm_plugin_kind(const struct pcm_plugin *plugin, enum pcm_layer layer);

/* Ends a plug-in's source file: PCM_PLUGIN("What it is", .policy = &my_policy); */
#ifdef __KERNEL__

#include <linux/device.h>

/* For module_init() and module_exit(). The reason for a refusal goes to the kernel log. */
int pcm_plugin_register(const struct pcm_plugin *plugin);
void pcm_plugin_unregister(const struct pcm_plugin *plugin);

#define PCM_PLUGIN(description, ...)                                                \
	static const struct pcm_plugin pcm_this_plugin = { .abi = PCM_PLUGIN_ABI,   \
							   .owner = THIS_MODULE,    \
							   __VA_ARGS__ };           \
	module_driver(pcm_this_plugin, pcm_plugin_register, pcm_plugin_unregister); \
	MODULE_DESCRIPTION(description);                                            \
	MODULE_LICENSE("GPL")

#else

#define PCM_PLUGIN(description, ...) \
	const struct pcm_plugin pcm_this_plugin = { .abi = PCM_PLUGIN_ABI, __VA_ARGS__ }

#endif

#endif
