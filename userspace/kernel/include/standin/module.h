/* SPDX-License-Identifier: GPL-2.0 */
/* Userspace stand-ins for module references. A shared object is never unloaded. */
#ifndef PCM_STANDIN_MODULE_H
#define PCM_STANDIN_MODULE_H

#include <stdbool.h>

struct module;

static inline bool try_module_get(struct module *module)
{
	return true;
}

static inline void module_put(struct module *module)
{
}

#endif
