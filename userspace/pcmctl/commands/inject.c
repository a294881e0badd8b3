// SPDX-License-Identifier: GPL-2.0
#include "core/common/symbols.h"
#include "pcmctl/cli/command.h"
#include "pcmctl/cli/fail.h"
#include "pcmctl/input/faults.h"
#include "pcmctl/output/output.h"

struct request {
	u64 page, cell, value, random, seed;
	bool has_page, has_cell, has_seed, dry_run, json;
	const char *map, *device;
};

static void check_usage(const struct request *request)
{
	if (request->has_cell + !!request->random + !!request->map != 1)
		die_usage("give one of: --page P --cell C, --random N, --map FILE");
	if (request->has_cell && !request->has_page)
		die_usage("--cell needs --page");
	if (request->map && request->has_page)
		die_usage("--page does not go with --map");
	if (request->has_seed && !request->random)
		die_usage("--seed goes only with --random");
	if (!request->device && !(request->dry_run && (request->map || request->has_page)))
		die_usage("inject needs DEV; see 'pcmctl inject --help'");
}

static void gather(struct fault_list *list, const struct request *request, u32 pages)
{
	if (request->page >= pages)
		die_usage("page %llu does not exist; allowed: 0 to %u", request->page, pages - 1);
	if (request->cell >= list->cells)
		die_usage("cell %llu does not exist; allowed: 0 to %u", request->cell,
			  list->cells - 1);
	if (request->value != PCM_NONE && request->value >= list->levels)
		die_usage("a cell cannot hold the value %llu; allowed: 0 to %u", request->value,
			  list->levels - 1);
	if (request->map)
		faults_read_map(list, request->map, pages, request->value);
	else if (request->random)
		faults_draw(list, request->random, request->seed, request->page,
			    request->has_page ? 1 : pages, request->value);
	else
		faults_add(list, request->page, request->cell, request->value);
}

static void print_map(const struct fault_list *list)
{
	puts("page,cell,value");
	for (const struct pcm_fault *fault = list->faults; fault < list->faults + list->count;
	     fault++)
		printf("%u,%u,%s\n", fault->page, fault->cell,
		       fault->value == PCM_NONE ? "" : count_text(fault->value).text);
}

static void inject(unsigned int disk, const struct fault_list *list, bool json)
{
	struct pcmemu_error err;
	struct json_object *result;
	u32 stuck;

	need_success(pcmemu_inject(disk, list->faults, list->count, &stuck, &err), &err);
	if (!json) {
		printf("%u newly stuck, %u already stuck\n", stuck, list->count - stuck);
		return;
	}
	result = json_new_object();
	json_set_count(result, "newly_stuck", stuck);
	json_set_count(result, "already_stuck", list->count - stuck);
	json_print(result);
}

static int run(int argc, char **argv)
{
	struct request request = { .value = PCM_NONE, .seed = 1 };
	const struct cli_option options[] = {
		{ "page", "P", "Physical page", .given = &request.has_page,
		  .count = &request.page },
		{ "cell", "C", "Data cell of that page: bit C%8 of byte C/8",
		  .given = &request.has_cell, .count = &request.cell, .max = PCM_PAGE_BITS - 1 },
		{ "value", "LEVEL", "Stuck value (default: the next after what the cell holds)",
		  .count = &request.value, .max = PCM_MAX_LEVELS - 1 },
		{ "random", "N", "N different cells of the disk, or of --page",
		  .count = &request.random, .min = 1, .max = PCM_MAX_FAULTS },
		{ "seed", "S", "Picks the random cells (default 1)", .given = &request.has_seed,
		  .count = &request.seed },
		{ "map", "FILE", "Cells from a file with rows of page,cell[,value]",
		  .text = &request.map },
		{ "dry-run", NULL, "Only print the faults, as a map", .given = &request.dry_run },
		JSON_OPTION(&request.json),
		{},
	};
	struct fault_list list = { .cells = PCM_PAGE_BITS, .levels = 2 };
	unsigned int disk;

	request.device = parse_options(&inject_command, options, argc, argv)[0];
	check_usage(&request);
	if (request.dry_run && request.json)
		die_usage("--dry-run prints a map, and does not go with --json");
	disk = request.device ? disk_operand(request.device) : PCM_NONE;
	if (request.device) {
		list.cells = disk_counter(disk, "data_cells");
		list.levels = disk_counter(disk, "cell_levels");
	}
	gather(&list, &request, request.device ? disk_counter(disk, "pages_total") : PCM_NONE);
	if (request.dry_run)
		print_map(&list);
	else
		inject(disk, &list, request.json);
	free(list.faults);
	return EXIT_SUCCESS;
}

const struct command inject_command = {
	.name = "inject",
	.operands = "DEV",
	.summary = "Make cells stick; stored data survives",
	.details = "Example: pcmctl inject /dev/pcm0 --page 3 --cell 100 --value 1",
	.max_operands = 1,
	.run = run,
};
