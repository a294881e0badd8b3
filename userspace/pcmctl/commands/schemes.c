// SPDX-License-Identifier: GPL-2.0
#include "pcmctl/cli/command.h"
#include "pcmctl/cli/fail.h"
#include "pcmctl/cli/plugin.h"
#include "pcmctl/input/kernel_kinds.h"
#include "pcmctl/input/settings.h"
#include "pcmctl/output/output.h"

struct overhead {
	u64 bits, line;
};

/* Read off a real device, so that it cannot disagree with the metadata's layout. */
static struct overhead measure(const struct settings *settings)
{
	struct settings with_bounds = *settings;
	struct overhead overhead;
	struct pcm_device *dev;

	with_bounds.config.simulated = true;
	dev = settings_create_device(&with_bounds, NULL, NULL);
	overhead.bits = pcm_device_counter(dev, PCM_OVERHEAD_BITS);
	overhead.line = dev->env.config.line;
	pcm_device_destroy(dev);
	return overhead;
}

/* With no scheme but the example's own, an encoder's figure is just its flags. */
static struct overhead measure_example(char *example)
{
	char *const words[] = { "size=4K scheme=none", example, NULL };
	struct settings settings;

	settings_load(&settings, NULL, words);
	return measure(&settings);
}

static void print_overhead(struct overhead overhead)
{
	printf("%llu bits per %llu-bit line (%.1f%%)\n", overhead.bits, overhead.line,
	       100.0 * overhead.bits / overhead.line);
}

static void set_overhead(struct json_object *object, struct overhead overhead)
{
	json_set_count(object, "overhead_bits", overhead.bits);
	json_set_count(object, "line", overhead.line);
}

/* Policies and levellers add no cells to a line. */
static bool has_overhead(enum pcm_layer layer)
{
	return layer == PCM_LAYER_RECOVER || layer == PCM_LAYER_ENCODE;
}

static void print_param(const struct pcm_param *param, const char *suffix)
{
	PCM_DEFINE_TEXT(allowed, PCM_ERROR_SIZE);
	PCM_DEFINE_TEXT(label, PCM_WORD_SIZE);

	param->type->print_allowed(param, &allowed);
	if (param->preset)
		pcm_print(&allowed, "; default %s", param->preset);
	pcm_print(&label, "%s%s", param->key, suffix);
	printf("    %-11s %s (%s)\n", label.buf, param->help, allowed.buf);
}

/* A kind from a @module cannot be built here, so it has no overhead to show. */
static void print_kind(enum pcm_layer layer, const struct pcm_kind *kind, const char *module)
{
	PCM_DEFINE_TEXT(example, PCM_CONFIG_SIZE);
	PCM_DEFINE_TEXT(usage, PCM_WORD_SIZE);
	const struct pcm_param *option;

	pcm_kind_print_example(layer, kind, &example);
	pcm_kind_print_usage(kind, &usage);
	printf("%s=%s\n    %s\n", pcm_layer_key(layer), usage.buf, kind->summary);
	if (kind->arg.key)
		print_param(&kind->arg, "");
	pcm_for_each_param(option, kind->options)
		print_param(option, "=");
	if (kind->guarantee)
		printf("    %-11s %s\n", "Guarantee", kind->guarantee);
	printf("    %-11s %s\n", "Example", example.buf);
	if (module) {
		printf("    %-11s %s\n", "Module", module);
	} else if (has_overhead(layer)) {
		printf("    %-11s ", "Overhead");
		print_overhead(measure_example(example.buf));
	}
	putchar('\n');
}

static struct json_object *param_json(const struct pcm_param *param)
{
	PCM_DEFINE_TEXT(allowed, PCM_ERROR_SIZE);
	struct json_object *object = json_new_object();

	param->type->print_allowed(param, &allowed);
	json_set_text(object, "name", param->key);
	json_set_text(object, "help", param->help);
	json_set_text(object, "allowed", allowed.buf);
	json_set_text(object, "default", param->preset);
	return object;
}

static struct json_object *kind_json(enum pcm_layer layer, const struct pcm_kind *kind,
				     const char *module)
{
	struct json_object *object = json_new_object(), *options, *examples;
	PCM_DEFINE_TEXT(example, PCM_CONFIG_SIZE);
	const struct pcm_param *option;

	pcm_kind_print_example(layer, kind, &example);
	json_set_text(object, "setting", pcm_layer_key(layer));
	json_set_text(object, "name", kind->name);
	json_set_text(object, "summary", kind->summary);
	json_set_text(object, "guarantee", kind->guarantee);
	json_set(object, "argument", kind->arg.key ? param_json(&kind->arg) : NULL);
	options = json_set(object, "options", json_new_array());
	pcm_for_each_param(option, kind->options)
		json_append(options, param_json(option));
	json_set_text(object, "example", example.buf);
	examples = json_set(object, "examples", json_new_array());
	json_append(examples, json_object_new_string(example.buf));
	for (u32 i = 1; kind->examples && kind->examples[i]; i++)
		json_append(examples, json_object_new_string(kind->examples[i]));
	json_set_text(object, "module", module);
	if (!module && has_overhead(layer))
		set_overhead(object, measure_example(example.buf));
	return object;
}

static void show_kind(struct json_object *array, enum pcm_layer layer, const struct pcm_kind *kind,
		      const char *module)
{
	if (array)
		json_append(array, kind_json(layer, kind, module));
	else
		print_kind(layer, kind, module);
}

static void show_all(bool json)
{
	struct json_object *array = json ? json_new_array() : NULL;
	const struct pcm_kind *kind;

	for (enum pcm_layer layer = PCM_NR_LAYERS; layer--;) {
		for (u32 i = 0; (kind = pcm_kind_at(layer, i)); i++)
			show_kind(array, layer, kind, NULL);
		for (const struct kernel_kind *added = kernel_kinds(); added; added = added->next)
			if (added->layer == layer)
				show_kind(array, layer, &added->kind, added->module);
	}
	if (json)
		json_print(array);
}

static void show_one(const struct settings *settings, bool json)
{
	PCM_DEFINE_TEXT(config, PCM_CONFIG_SIZE);
	struct overhead overhead = measure(settings);
	struct json_object *object;

	if (!json) {
		print_overhead(overhead);
		return;
	}
	object = json_new_object();
	pcm_config_print(&settings->config, &config);
	json_set_text(object, "config", config.buf);
	set_overhead(object, overhead);
	json_print(object);
}

static int run(int argc, char **argv)
{
	const char *config_path = NULL, *plugin = NULL;
	bool json = false;
	const struct cli_option options[] = {
		CONFIG_OPTION(&config_path),
		PLUGIN_OPTION(&plugin),
		JSON_OPTION(&json),
		{},
	};
	char **operands = parse_options(&schemes_command, options, argc, argv);
	struct settings settings;

	plugin_load(plugin);
	if (config_path || operands[0]) {
		settings_load(&settings, config_path, operands);
		show_one(&settings, json);
	} else {
		show_all(json);
	}
	return EXIT_SUCCESS;
}

const struct command schemes_command = {
	.name = "schemes",
	.operands = "[KEY=VALUE...]",
	.summary = "Describe every scheme, encoder, page policy and leveller",
	.details = "With settings, it prints the overhead of that one configuration.\n"
		   "Example: pcmctl schemes scheme=ecp:4 line=256",
	.max_operands = ANY_NUMBER,
	.run = run,
};
