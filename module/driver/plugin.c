// SPDX-License-Identifier: GPL-2.0
/* Registration of other modules' kinds, and the list of them that any user may read. */
#include <linux/proc_fs.h>
#include <linux/seq_file.h>

#include "core/plugin.h"
#include "driver/plugin.h"
#include "uapi/pcmemu.h"

static const char *owner_name(const struct pcm_plugin *plugin)
{
	const struct module *owner = plugin->owner;

	return owner ? owner->name : "kernel";
}

int pcm_plugin_register(const struct pcm_plugin *plugin)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	int ret = pcm_plugin_add(plugin, &err);

	if (ret)
		pr_err("pcmemu: refused the plug-in %s: %s\n", owner_name(plugin), err.buf);
	return ret;
}

void pcm_plugin_unregister(const struct pcm_plugin *plugin)
{
	pcm_plugin_remove(plugin);
}

static void show_param(struct seq_file *out, const char *role, const struct pcm_param *param)
{
	PCM_DEFINE_TEXT(allowed, PCM_ERROR_SIZE);

	param->type->print_allowed(param, &allowed);
	seq_printf(out, "%s\t%s\t%s\t%s\t%s\n", role, param->key, param->help, allowed.buf,
		   param->preset ?: "");
}

static void show_plugin(struct seq_file *out, const struct pcm_plugin *plugin)
{
	for (enum pcm_layer layer = 0; layer < PCM_NR_LAYERS; layer++) {
		const struct pcm_kind *kind = pcm_plugin_kind(plugin, layer);
		PCM_DEFINE_TEXT(example, PCM_ERROR_SIZE);
		const struct pcm_param *option;

		if (!kind)
			continue;
		pcm_kind_print_example(layer, kind, &example);
		seq_printf(out, "%s\t%s\t%s\t%s\t%s\t%s\n", pcm_layer_key(layer), kind->name,
			   kind->summary, kind->guarantee ?: "", example.buf, owner_name(plugin));
		if (kind->arg.key)
			show_param(out, "argument", &kind->arg);
		pcm_for_each_param(option, kind->options)
			show_param(out, "option", option);
	}
}

static int show_plugins(struct seq_file *out, void *unused)
{
	const struct pcm_plugin *plugin;

	pcm_registry_lock();
	for (u32 i = 0; (plugin = pcm_plugin_at(i)); i++)
		show_plugin(out, plugin);
	pcm_registry_unlock();
	return 0;
}

int pcm_plugins_init(void)
{
	if (!IS_ENABLED(CONFIG_PROC_FS))
		return 0;
	return proc_create_single(PCM_PLUGINS_PROC_NAME, 0444, NULL, show_plugins) ? 0 : -ENOMEM;
}

void pcm_plugins_exit(void)
{
	remove_proc_entry(PCM_PLUGINS_PROC_NAME, NULL);
}
