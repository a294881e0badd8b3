// SPDX-License-Identifier: GPL-2.0
#include <unistd.h>

#include "pcmctl/cli/command.h"
#include "pcmctl/cli/fail.h"

/* udev opens a disk for a moment after it is made, and after each writer closes it. */
#define BUSY_RETRIES 20
#define BUSY_PAUSE_US 50000

static int run(int argc, char **argv)
{
	const struct cli_option options[] = { {} };
	char **operands = parse_options(&destroy_command, options, argc, argv);
	unsigned int disk = disk_operand(operands[0]);
	struct pcmemu_error err;
	int ret = pcmemu_destroy(disk, &err);

	for (int i = 0; ret == -EBUSY && i < BUSY_RETRIES; i++) {
		usleep(BUSY_PAUSE_US);
		ret = pcmemu_destroy(disk, &err);
	}
	need_success(ret, &err);
	return EXIT_SUCCESS;
}

const struct command destroy_command = {
	.name = "destroy",
	.operands = "DEV",
	.summary = "Remove a disk, with its data and its wear",
	.details = "A disk is refused while it, or a partition of it, is mounted or open.",
	.min_operands = 1,
	.max_operands = 1,
	.run = run,
};
