// SPDX-License-Identifier: GPL-2.0
#include "pcmctl/cli/command.h"
#include "pcmctl/cli/fail.h"
#include "pcmctl/input/snapshot.h"
#include "pcmctl/output/status.h"

static void describe(const char *file, bool json)
{
	struct pcm_device *dev = snapshot_open(file);
	struct status status;

	status_from_device(&status, dev);
	status_warn(&status);
	if (json)
		json_print(status_json(&status));
	else
		status_print_table(&status);
	pcm_device_destroy(dev);
}

static void restore(const char *file, bool json)
{
	struct image image = sealed_read(&snapshot_format, file);
	char path[PCMEMU_PATH_SIZE];
	struct pcmemu_error err;
	int disk = pcmemu_restore(image.bytes, image.size, &err);

	if (disk < 0)
		die("%s: %s", file, err.text);
	free(image.bytes);
	pcmemu_path(disk, path);
	if (json) {
		struct json_object *result = json_new_object();

		json_set_text(result, "device", path);
		json_print(result);
	} else {
		puts(path);
	}
}

static int run(int argc, char **argv)
{
	bool json = false, dry_run = false;
	const struct cli_option options[] = {
		{ "dry-run", NULL, "Only check the file, and print the saved disk's status",
		  .given = &dry_run },
		JSON_OPTION(&json),
		{},
	};
	char **operands = parse_options(&restore_command, options, argc, argv);

	if (dry_run)
		describe(operands[0], json);
	else
		restore(operands[0], json);
	return EXIT_SUCCESS;
}

const struct command restore_command = {
	.name = "restore",
	.operands = "FILE",
	.summary = "Make a disk from a saved one, and print its path",
	.min_operands = 1,
	.max_operands = 1,
	.run = run,
};
