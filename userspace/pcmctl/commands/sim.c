// SPDX-License-Identifier: GPL-2.0
#include "pcmctl/cli/command.h"
#include "pcmctl/cli/fail.h"
#include "pcmctl/cli/plugin.h"
#include "pcmctl/sweep/outcome.h"

static int run(int argc, char **argv)
{
	bool json = false, csv = false, curve = false;
	const char *config_path = NULL, *plugin = NULL;
	struct method method = {};
	const struct cli_option options[] = {
		CONFIG_OPTION(&config_path),
		PLUGIN_OPTION(&plugin),
		RUNS_OPTION(&method),
		THREADS_OPTION(&method),
		WIDTH_OPTION(&method),
		EXACT_OPTION(&method),
		JSON_OPTION(&json),
		{ "csv", NULL, "Print the settings and results as one row of CSV", .given = &csv },
		{ "curve", NULL, "Print capacity against writes, as CSV", .given = &curve },
		{},
	};
	char **operands = parse_options(&sim_command, options, argc, argv);
	struct simulation simulation;
	struct json_object *outcome;

	if (json + csv + curve > 1)
		die_usage("give only one of --json, --csv and --curve");
	plugin_load(plugin);
	settings_load(&simulation.settings, config_path, operands);
	simulation_init(&simulation, &method);
	simulation_run(&simulation, "simulating");
	outcome = outcome_json(&simulation);
	if (json)
		json_print(json_object_get(outcome));
	else if (csv)
		outcome_print_csv(outcome, true);
	else if (curve)
		outcome_print_curve_csv(outcome);
	else
		outcome_print_table(outcome);
	json_object_put(outcome);
	free(simulation.results);
	return EXIT_SUCCESS;
}

const struct command sim_command = {
	.name = "sim",
	.operands = "[KEY=VALUE...]",
	.summary = "Wear a chip to death, with no module",
	.details =
		"Random writes are spread evenly over the surviving pages. Three defaults differ\n"
		"from those below: size=8M (2,048 pages), spare=0 and mem_limit=none.\n\n"
		"Example: pcmctl sim scheme=ecp:6 cov=0.2 --runs 5",
	.more_help = settings_print_help,
	.max_operands = ANY_NUMBER,
	.run = run,
};
