// SPDX-License-Identifier: GPL-2.0
#include <dlfcn.h>

#include "core/plugin.h"
#include "pcmctl/cli/fail.h"
#include "pcmctl/cli/plugin.h"

void plugin_load(const char *path)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	const struct pcm_plugin *plugin;
	char *full_path;
	void *object;

	if (!path)
		return;
	/* dlopen() would look for a bare name among the system's libraries. */
	full_path = realpath(path, NULL);
	if (!full_path)
		die_usage("--plugin %s: %s", path, strerror(errno));
	object = dlopen(full_path, RTLD_NOW | RTLD_LOCAL);
	free(full_path);
	if (!object)
		die_usage("--plugin %s: not a shared object for this pcmctl: %s", path, dlerror());
	plugin = dlsym(object, "pcm_this_plugin");
	if (!plugin)
		die_usage("--plugin %s: its source has no PCM_PLUGIN()", path);
	if (pcm_plugin_add(plugin, &err))
		die_usage("--plugin %s: %s", path, err.buf);
}
