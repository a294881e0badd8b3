/* SPDX-License-Identifier: GPL-2.0 */
/* The user's own schemes and policies, loaded into this process from a shared object. */
#ifndef PCMCTL_PLUGIN_H
#define PCMCTL_PLUGIN_H

#define PLUGIN_OPTION(path)                                                           \
	{                                                                             \
		"plugin", "FILE.so", "Load your own scheme or policy", .text = (path) \
	}

/* Does nothing for a NULL @path, and exits if it fails. Call it before reading settings. */
void plugin_load(const char *path);

#endif
