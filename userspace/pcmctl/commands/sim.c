// SPDX-License-Identifier: GPL-2.0
#include "pcmctl/cli/command.h"
#include "pcmctl/cli/fail.h"
#include "pcmctl/cli/plugin.h"
#include "pcmctl/sweep/outcome.h"

static int run(int argc, char **argv)
{
	bool json = false, csv = false, curve = false;
	const char *config_path = NULL;
	struct method method = {};
	const struct cli_option options[] = {
		CONFIG_OPTION(&config_path),
		PLUGIN_OPTION(&method.plugin),
		POLICY_OPTION(&method.program),
		POLICY_TIMEOUT_OPTION(&method.program),
		WORKLOAD_OPTIONS(&method),
		TRACE_OPTIONS(&method.trace),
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
	if (method.paths.count > 1)
		die_usage(
			"--workload is given twice; sweep compares several, and a folder or a quoted pattern joins files into one");
	plugin_load(method.plugin);
	if (method.paths.count)
		settings_allow_auto_size();
	settings_load(&simulation.settings, config_path, operands);
	method_load(&method);
	simulation_init(&simulation, &method, 0);
	method_check_use(&method, simulation.options.agency, simulation.rate);
	simulation_run(&simulation, "simulating");
	outcome = outcome_json(&simulation);
	outcome_warn(outcome);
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
	method_free(&method);
	return EXIT_SUCCESS;
}

const struct command sim_command = {
	.name = "sim",
	.operands = "[KEY=VALUE...]",
	.summary = "Wear a chip to death, with no module",
	.details =
		"Random writes are spread evenly over the surviving pages, and three defaults\n"
		"differ from those below: size=8M (2,048 pages), spare=0 and mem_limit=none.\n"
		"With --workload, size is the workload's, and spare is as below.\n\n"
		"Example: pcmctl sim --workload mail.profile level=start-gap --rate 50M/s --runs 5",
	.more_help = settings_print_help,
	.max_operands = ANY_NUMBER,
	.run = run,
};
