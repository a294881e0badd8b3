// SPDX-License-Identifier: GPL-2.0
#include "pcmctl/cli/command.h"
#include "pcmctl/cli/fail.h"
#include "pcmctl/output/output.h"
#include "pcmctl/output/wear_map.h"

static void need_host_policy(unsigned int disk, const char *name)
{
	char policy[PCM_WORD_SIZE];
	struct pcmemu_error err;

	need_success(pcmemu_read_text(disk, "retire", policy, sizeof(policy), &err), &err);
	if (strcmp(policy, "host"))
		die_usage("%s has retire=%s, and only retire=host leaves bad blocks to the host",
			  name, policy);
}

static int run(int argc, char **argv)
{
	u64 block_size = PCM_PAGE_SIZE;
	bool json = false;
	const struct cli_option options[] = {
		{ "block-size", "SIZE", "That of the filesystem (default 4K)", .size = &block_size,
		  .min = 512, .max = 1 << 16, .letter = 'b' },
		JSON_OPTION(&json),
		{},
	};
	char **operands = parse_options(&badblocks_command, options, argc, argv);
	struct json_object *list = json_new_array();
	struct wear_source source = {};
	struct wear_map map = {};
	struct pcmemu_error err;
	u64 block = 0;

	if (!is_power_of_2(block_size))
		die_usage("--block-size %llu: not a power of two", block_size);
	source.disk = disk_operand(operands[0]);
	need_host_policy(source.disk, operands[0]);
	need_success(wear_map_read(&map, &source, &err), &err);
	for (u64 page = 0; page < map.pages; page++) {
		if (map.page[page].state != PCM_PAGE_RETIRED)
			continue;
		for (block = max(block, page * PCM_PAGE_SIZE / block_size);
		     block * block_size < (page + 1) * PCM_PAGE_SIZE; block++) {
			if (json)
				json_append(list, need_memory(json_object_new_int64(block)));
			else
				printf("%llu\n", block);
		}
	}
	if (json)
		json_print(json_object_get(list));
	json_object_put(list);
	wear_map_free(&map);
	return EXIT_SUCCESS;
}

const struct command badblocks_command = {
	.name = "badblocks",
	.operands = "DEV",
	.summary = "List the bad blocks of a disk with retire=host",
	.details = "It prints one block number a line, counted from the start of the disk, as\n"
		   "'e2fsck -l' reads them. The list is whole even when the kernel's own, in\n"
		   "/sys/block/pcmN/badblocks, is full.",
	.min_operands = 1,
	.max_operands = 1,
	.run = run,
};
