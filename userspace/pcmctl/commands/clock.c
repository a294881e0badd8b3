// SPDX-License-Identifier: GPL-2.0
#include "core/settings/config.h"
#include "pcmctl/cli/command.h"
#include "pcmctl/cli/fail.h"
#include "pcmctl/output/output.h"

static u64 parse_time(const char *word)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	u64 seconds;

	if (pcm_type_duration.parse(pcm_param_find(pcm_settings, "clock"), word, &seconds, &err))
		die_usage("--advance %s: %s", word, err.buf);
	return seconds;
}

static int run(int argc, char **argv)
{
	const char *advance = NULL;
	bool json = false;
	const struct cli_option options[] = {
		{ "advance", "TIME", "Seconds, or a number with m, h, d or y", .text = &advance },
		JSON_OPTION(&json),
		{},
	};
	char **operands = parse_options(&clock_command, options, argc, argv);
	u64 step = advance ? parse_time(advance) : 0;
	unsigned int disk = disk_operand(operands[0]);
	u64 now = disk_counter(disk, "clock");
	struct json_object *result;
	struct pcmemu_error err;

	if (step > PCM_MAX_CLOCK - now)
		die_usage("--advance %s: the clock stops at %llu seconds", advance, PCM_MAX_CLOCK);
	now += step;
	if (step)
		need_success(pcmemu_write_text(disk, "clock", count_text(now).text, &err), &err);
	if (!json) {
		puts(count_text(now).text);
		return EXIT_SUCCESS;
	}
	result = json_new_object();
	json_set_count(result, "clock", now);
	json_print(result);
	return EXIT_SUCCESS;
}

const struct command clock_command = {
	.name = "clock",
	.operands = "DEV",
	.summary = "Show or advance the time by which cells drift, in seconds",
	.details = "The clock moves only when it is told to, and matters only with drift on.\n"
		   "Example: pcmctl clock /dev/pcm0 --advance 2h",
	.min_operands = 1,
	.max_operands = 1,
	.run = run,
};
