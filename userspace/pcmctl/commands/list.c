// SPDX-License-Identifier: GPL-2.0
#include "pcmctl/output/readable.h"
#include "pcmctl/cli/command.h"
#include "pcmctl/cli/fail.h"
#include "pcmctl/output/status.h"

static const struct column columns[] = {
	{ "DEVICE", 0 },
	{ "SIZE", SCOLS_FL_RIGHT },
	{ "STATE", 0 },
	{ "SCHEME", 0 },
	{ "RETIRE", 0 },
	{ "WRITTEN", SCOLS_FL_RIGHT },
	{ "STUCK", SCOLS_FL_RIGHT },
	{ "RETIRED", SCOLS_FL_RIGHT },
	{ "SPARES", SCOLS_FL_RIGHT },
	{},
};

static void add_row(struct libscols_table *table, const struct status *status)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	PCM_DEFINE_TEXT(state, 64);
	struct pcm_config config;

	pcm_print(&state, "%s%s", status->state, status_doubt(status));
	pcm_config_init(&config);
	if (pcm_config_parse(&config, status->config, &err))
		die("the module is of another version than pcmctl: %s", err.buf);
	table_add(table, status->device, bytes_text(config.size).text, state.buf,
		  config.scheme.text, config.retire.text,
		  bytes_text(status->counters[PCM_BYTES_WRITTEN]).text,
		  count_text(status->counters[PCM_STUCK_CELLS]).text,
		  count_text(status->counters[PCM_PAGES_RETIRED]).text,
		  count_text(status->counters[PCM_SPARES_LEFT]).text);
}

static int run(int argc, char **argv)
{
	bool json = false;
	const struct cli_option options[] = { JSON_OPTION(&json), {} };
	unsigned int disks[PCM_MAX_DISKS];
	struct libscols_table *table;
	struct json_object *array;
	struct pcmemu_error err;
	int count;

	parse_options(&list_command, options, argc, argv);
	count = need_success(pcmemu_list(disks, &err), &err);
	array = json ? json_new_array() : NULL;
	table = json ? NULL : table_new(columns);
	for (int i = 0; i < count; i++) {
		struct status status;
		int ret = status_from_disk(&status, disks[i], &err);

		if (ret == -ENXIO) /* destroyed meanwhile */
			continue;
		need_success(ret, &err);
		if (json)
			json_append(array, status_json(&status));
		else
			add_row(table, &status);
	}
	if (json)
		json_print(array);
	else
		table_print(table);
	return EXIT_SUCCESS;
}

const struct command list_command = {
	.name = "list",
	.summary = "List the disks",
	.run = run,
};
