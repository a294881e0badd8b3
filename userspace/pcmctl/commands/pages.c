// SPDX-License-Identifier: GPL-2.0
#include "core/common/names.h"
#include "pcmctl/cli/command.h"
#include "pcmctl/cli/fail.h"
#include "pcmctl/output/output.h"

#define BATCH 1024

/* CSV and JSON are printed row by row, so that a disk of any size fits in memory. */
struct listing {
	bool json, csv;
	struct libscols_table *table;
	u64 rows;
};

/* The headings are the JSON keys, in capitals. */
static const struct column page_columns[] = {
	{ "PAGE", SCOLS_FL_RIGHT },
	{ "STATE", 0 },
	{ "SLOT", SCOLS_FL_RIGHT },
	{ "LOGICAL_PAGE", SCOLS_FL_RIGHT },
	{ "STUCK_CELLS", SCOLS_FL_RIGHT },
	{ "WRITES", SCOLS_FL_RIGHT },
	{ "PARTNERS", 0 },
	{ "FLIPS", SCOLS_FL_RIGHT },
	{ "HOTTEST_CELL", SCOLS_FL_RIGHT },
	{ "HOTTEST_FLIPS", SCOLS_FL_RIGHT },
	{},
};

#define COLUMNS_WITHOUT_FLIPS 7

static const struct column cell_columns[] = {
	{ "CELL", SCOLS_FL_RIGHT },
	{ "FLIPS", SCOLS_FL_RIGHT },
	{ "VALUE", SCOLS_FL_RIGHT },
	{ "STUCK", SCOLS_FL_RIGHT },
	{},
};

static void start_listing(struct listing *listing, const struct column *columns)
{
	if (listing->json) {
		putchar('[');
	} else if (listing->csv) {
		for (; columns->heading; columns++) {
			for (const char *c = columns->heading; *c; c++)
				putchar(tolower(*c));
			putchar(columns[1].heading ? ',' : '\n');
		}
	} else {
		listing->table = table_new(columns);
	}
}

static void print_value(struct json_object *value, struct pcm_text *out)
{
	if (!json_object_is_type(value, json_type_array)) {
		pcm_print(out, "%s", json_object_get_string(value) ?: "");
		return;
	}
	for (size_t i = 0; i < json_object_array_length(value); i++)
		pcm_print(out, "%s%s", i ? " " : "",
			  json_object_get_string(json_object_array_get_idx(value, i)));
}

/* Takes over @row, whose members are in the order of the columns. */
static void add_row(struct listing *listing, struct json_object *row)
{
	char texts[ARRAY_SIZE(page_columns)][12 * PCM_MAX_PARTNERS];
	const char *cells[ARRAY_SIZE(page_columns)];
	struct json_object_iter member;
	u32 count = 0;

	if (listing->json) {
		printf("%s\n%s", listing->rows++ ? "," : "",
		       json_object_to_json_string_ext(row, JSON_C_TO_STRING_PLAIN));
		json_object_put(row);
		return;
	}
	json_object_object_foreachC(row, member) {
		struct pcm_text text = pcm_text_in(texts[count], sizeof(texts[count]));

		print_value(member.val, &text);
		cells[count++] = text.buf;
	}
	json_object_put(row);
	if (listing->table)
		table_add_cells(listing->table, cells);
	for (u32 i = 0; listing->csv && i < count; i++)
		printf("%s%c", cells[i], i + 1 < count ? ',' : '\n');
}

static void end_listing(struct listing *listing)
{
	if (listing->json)
		puts("\n]");
	if (listing->table)
		table_print(listing->table);
}

static void set_index(struct json_object *row, const char *key, u32 index)
{
	if (index == PCM_NONE)
		json_set(row, key, NULL);
	else
		json_set_count(row, key, index);
}

static struct json_object *page_row(const struct pcm_page_health *page, bool flips)
{
	struct json_object *row = json_new_object(), *partners;

	json_set_count(row, "page", page->page);
	json_set_text(row, "state", pcm_page_state_name(page->state));
	set_index(row, "slot", page->slot);
	set_index(row, "logical_page", page->logical_page);
	json_set_count(row, "stuck_cells", page->stuck_cells);
	json_set_count(row, "writes", page->writes);
	partners = json_set(row, "partners", json_new_array());
	for (u32 i = 0; i < page->partner_count; i++)
		json_append(partners, need_memory(json_object_new_uint64(page->partners[i])));
	if (flips) {
		json_set_count(row, "flips", page->flips);
		set_index(row, "hottest_cell", page->hottest_cell);
		json_set_count(row, "hottest_flips", page->hottest_flips);
	}
	return row;
}

static void list_pages(struct listing *listing, unsigned int disk, bool flips)
{
	struct column columns[ARRAY_SIZE(page_columns)] = {};
	static struct pcm_page_health pages[BATCH];
	struct pcmemu_error err;
	bool bounded = false;

	memcpy(columns, page_columns,
	       flips ? sizeof(columns) : COLUMNS_WITHOUT_FLIPS * sizeof(*columns));
	for (u32 first = 0, count = BATCH; count == BATCH; first += count) {
		count = need_success(pcmemu_pages(disk, first, BATCH, flips ? PCM_PAGES_FLIPS : 0,
						  pages, NULL, &err),
				     &err);
		if (!first)
			start_listing(listing, columns);
		for (u32 i = 0; i < count; i++) {
			bounded |= pages[i].hottest_flips && pages[i].hottest_cell == PCM_NONE;
			add_row(listing, page_row(&pages[i], flips));
		}
	}
	end_listing(listing);
	if (bounded)
		note("count=weak cannot tell every page's hottest cell; %s",
		     "where it names none, hottest_flips is an upper bound");
}

static void list_cells(struct listing *listing, unsigned int disk, u32 page)
{
	static struct pcm_cell_health cells[BATCH];
	struct pcmemu_error err;
	bool unknown = false;

	for (u32 first = 0, count = BATCH; count == BATCH; first += count) {
		count = need_success(pcmemu_cells(disk, page, first, BATCH, cells, NULL, &err),
				     &err);
		if (!first)
			start_listing(listing, cell_columns);
		for (u32 i = 0; i < count; i++) {
			struct json_object *row = json_new_object();

			json_set_count(row, "cell", first + i);
			unknown |= cells[i].flips == PCM_UNKNOWN_FLIPS;
			if (cells[i].flips == PCM_UNKNOWN_FLIPS)
				json_set(row, "flips", NULL);
			else
				json_set_count(row, "flips", cells[i].flips);
			json_set_count(row, "value", cells[i].value);
			json_set_count(row, "stuck", cells[i].stuck);
			add_row(listing, row);
		}
	}
	end_listing(listing);
	if (unknown)
		note("count=weak has counted only this page's weakest cells; %s",
		     "the others' flips are left empty");
}

static int run(int argc, char **argv)
{
	bool flips = false, cells = false;
	struct listing listing = {};
	u64 page;
	const struct cli_option options[] = {
		{ "flips", NULL, "Add each page's flips and its hottest cell", .given = &flips },
		{ "cells", "PAGE", "List the cells of one physical page instead", .given = &cells,
		  .count = &page, .max = PCM_NONE - 1 },
		JSON_OPTION(&listing.json),
		{ "csv", NULL, "Print CSV", .given = &listing.csv },
		{},
	};
	char **operands = parse_options(&pages_command, options, argc, argv);

	if (listing.json && listing.csv)
		die_usage("give only one of --json and --csv");
	if (cells)
		list_cells(&listing, disk_operand(operands[0]), page);
	else
		list_pages(&listing, disk_operand(operands[0]), flips);
	return EXIT_SUCCESS;
}

const struct command pages_command = {
	.name = "pages",
	.operands = "DEV",
	.summary = "List each physical page's state, faults, writes and partners",
	.details = "Example: pcmctl pages /dev/pcm0 --flips --csv",
	.min_operands = 1,
	.max_operands = 1,
	.run = run,
};
