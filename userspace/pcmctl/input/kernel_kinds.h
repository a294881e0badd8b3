/* SPDX-License-Identifier: GPL-2.0 */
/* The schemes and policies that plug-in modules have added to the running kernel. */
#ifndef PCMCTL_KERNEL_KINDS_H
#define PCMCTL_KERNEL_KINDS_H

#include "core/settings/registry.h"

/* Only describes: it has no ops, and its parameters cannot parse. */
struct kernel_kind {
	struct kernel_kind *next;
	enum pcm_layer layer;
	struct pcm_kind kind;
	const char *module;
};

/* A list, or NULL if there are none. It lasts until exit. */
const struct kernel_kind *kernel_kinds(void);

#endif
