/* SPDX-License-Identifier: GPL-2.0 */
/* The user's own schemes and policies: shared objects, and modules in the kernel. */
#ifndef PCMCTL_PLUGIN_H
#define PCMCTL_PLUGIN_H

#include "core/registry.h"

#define PLUGIN_OPTION(path)                                                           \
	{                                                                             \
		"plugin", "FILE.so", "Load your own scheme or policy", .text = (path) \
	}

/* Does nothing for a NULL @path, and exits if it fails. Call it before reading settings. */
void plugin_load(const char *path);

/* Only describes: it has no ops, and its parameters cannot parse. */
struct kernel_kind {
	struct kernel_kind *next;
	enum pcm_layer layer;
	struct pcm_kind kind;
	const char *module;
};

/* What modules have added to the running kernel's pcmemu, or NULL. It lasts until exit. */
const struct kernel_kind *kernel_kinds(void);

#endif
