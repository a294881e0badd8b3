// SPDX-License-Identifier: GPL-2.0
#include "pcmctl/cli/command.h"
#include "pcmctl/cli/fail.h"
#include "pcmctl/input/snapshot.h"

static int run(int argc, char **argv)
{
	const struct cli_option options[] = { {} };
	char **operands = parse_options(&save_command, options, argc, argv);
	struct pcmemu_error err;
	struct image image;

	need_success(pcmemu_save(disk_operand(operands[0]), &image.bytes, &image.size, &err), &err);
	sealed_write(&snapshot_format, operands[1], &image);
	free(image.bytes);
	return EXIT_SUCCESS;
}

const struct command save_command = {
	.name = "save",
	.operands = "DEV FILE",
	.summary = "Save a disk, with its data and its wear",
	.details = "The disk may be busy: its I/O waits while one instant of it is copied.",
	.min_operands = 2,
	.max_operands = 2,
	.run = run,
};
