// SPDX-License-Identifier: GPL-2.0
#include "pcmctl/cli/command.h"
#include "pcmctl/cli/fail.h"
#include "pcmctl/output/status.h"

static int run(int argc, char **argv)
{
	bool json = false;
	const struct cli_option options[] = { JSON_OPTION(&json), {} };
	char **operands = parse_options(&status_command, options, argc, argv);
	struct pcmemu_error err;
	struct status status;

	need_success(status_from_disk(&status, disk_operand(operands[0]), &err), &err);
	status_warn(&status);
	if (json)
		json_print(status_json(&status));
	else
		status_print_table(&status);
	return EXIT_SUCCESS;
}

const struct command status_command = {
	.name = "status",
	.operands = "DEV",
	.summary = "Show a disk's state, settings and counters",
	.min_operands = 1,
	.max_operands = 1,
	.run = run,
};
