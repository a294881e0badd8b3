// SPDX-License-Identifier: GPL-2.0
#include "pcmctl/cli/command.h"
#include "pcmctl/cli/fail.h"
#include "pcmctl/input/settings.h"
#include "pcmctl/output/output.h"

/* The kernel is the judge, as it may know more schemes. If it cannot be asked, the core is. */
static unsigned int create_disk(const struct settings *settings, const char *words)
{
	struct pcmemu_error err;
	int disk = pcmemu_create(words, &err);

	if (disk == -ENODEV || disk == -EACCES || disk == -EPERM)
		pcm_device_destroy(settings_create_device(settings, NULL, NULL));
	if (disk < 0)
		settings_fail(settings, disk, err.text);
	return disk;
}

static int run(int argc, char **argv)
{
	PCM_DEFINE_TEXT(words, PCM_CONFIG_SIZE);
	const char *config_path = NULL, *device = NULL;
	bool json = false, dry_run = false;
	const struct cli_option options[] = {
		CONFIG_OPTION(&config_path),
		{ "dry-run", NULL, "Only check the settings, and print them all",
		  .given = &dry_run },
		JSON_OPTION(&json),
		{},
	};
	char **operands = parse_options(&create_command, options, argc, argv);
	char path[PCMEMU_PATH_SIZE];
	struct settings settings;

	settings_load(&settings, config_path, operands);
	pcm_config_print(&settings.config, &words);
	if (dry_run)
		pcm_device_destroy(settings_create_device(&settings, NULL, NULL));
	else
		device = pcmemu_path(create_disk(&settings, words.buf), path);

	if (json) {
		struct json_object *result = json_new_object();

		json_set_text(result, "device", device);
		json_set_text(result, "config", words.buf);
		json_print(result);
	} else {
		puts(device ?: words.buf);
	}
	return EXIT_SUCCESS;
}

const struct command create_command = {
	.name = "create",
	.operands = "[KEY=VALUE...]",
	.summary = "Make a disk and print its path",
	.details = "Example: pcmctl create size=256M endurance=1e4 scheme=ecp:6",
	.more_help = settings_print_help,
	.max_operands = ANY_NUMBER,
	.run = run,
};
