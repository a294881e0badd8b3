// SPDX-License-Identifier: GPL-2.0
#include <search.h>
#include <stdint.h>

#include "core/base/number.h"
#include "core/base/random.h"
#include "core/base/text.h"
#include "pcmctl/cli/fail.h"
#include "pcmctl/input/faults.h"
#include "pcmctl/input/rows.h"

enum {
	PAGE,
	CELL,
	VALUE,
	NR_COLUMNS
};

static const char *const column_names[NR_COLUMNS] = { "page", "cell", "value" };

/* Which field of a row holds each column; PCM_NONE if none does. */
struct layout {
	u32 field[NR_COLUMNS];
	u32 fields;
};

void faults_add(struct fault_list *list, u32 page, u32 cell, u32 value)
{
	if (list->count == list->capacity) {
		list->capacity = list->capacity * 2 ?: 64;
		list->faults = need_memory(
			reallocarray(list->faults, list->capacity, sizeof(*list->faults)));
	}
	list->faults[list->count++] = (struct pcm_fault){ page, cell, value };
}

/* Returns NR_COLUMNS if there is none of that name. */
static u32 find_column(const char *name)
{
	u32 column = 0;

	while (column < NR_COLUMNS && strcmp(name, column_names[column]))
		column++;
	return column;
}

static bool is_header(const struct row *row)
{
	for (u32 i = 0; i < row->count; i++)
		if (find_column(row_field(row, i)) != NR_COLUMNS)
			return true;
	return false;
}

static bool is_whole_header(const struct row *row)
{
	bool named[NR_COLUMNS + 1] = {};

	for (u32 i = 0; i < row->count; i++)
		if (!is_for_remarks(row_field(row, i)))
			named[find_column(row_field(row, i))] = true;
	return named[PAGE] && named[CELL] && !named[NR_COLUMNS];
}

static bool is_fault(const struct row *row, const struct layout *layout)
{
	for (u32 column = 0; column < NR_COLUMNS; column++) {
		const char *field = row_field(row, layout->field[column]);
		u64 number;

		if ((*field || column != VALUE) && pcm_parse_count(field, &number))
			return false;
	}
	return row->count <= layout->fields;
}

static bool fits(const struct row *row, const void *layout)
{
	return is_fault(row, layout) || is_whole_header(row);
}

static struct layout read_header(const struct text_file *file, const struct row *row)
{
	struct layout layout = { { PCM_NONE, PCM_NONE, PCM_NONE }, row->count };

	for (u32 i = 0; i < row->count; i++) {
		const char *heading = row_field(row, i);
		u32 column = find_column(heading);

		if (is_for_remarks(heading))
			continue;
		if (column == NR_COLUMNS)
			text_fail(file,
				  "unknown column '%.80s'; allowed: page, cell, value, comment",
				  heading);
		if (layout.field[column] != PCM_NONE)
			text_fail(file, "the column '%s' appears twice", heading);
		layout.field[column] = i;
	}
	if (layout.field[PAGE] == PCM_NONE || layout.field[CELL] == PCM_NONE)
		text_fail(file, "the header must name the columns page and cell");
	return layout;
}

void faults_read_map(struct fault_list *list, const char *path, u32 pages, u32 value)
{
	struct layout layout = { { PAGE, CELL, VALUE }, NR_COLUMNS };
	struct text_file *file = text_open(path);
	struct row_reader reader = { file, fits, &layout };
	const struct row *row;

	while ((row = rows_next(&reader))) {
		const char *level = row_field(row, layout.field[VALUE]);
		u32 page, cell;

		if (is_header(row) && !is_fault(row, &layout)) {
			layout = read_header(file, row);
			continue;
		}
		if (row->count > layout.fields)
			text_fail(file, "%u fields, for %u columns", row->count, layout.fields);
		if (list->count == PCM_MAX_FAULTS)
			text_fail(file, "more than %u faults; split the map", PCM_MAX_FAULTS);
		page = text_count(file, "page", row_field(row, layout.field[PAGE]), pages - 1);
		cell = text_count(file, "cell", row_field(row, layout.field[CELL]),
				  list->cells - 1);
		faults_add(list, page, cell,
			   *level ? text_count(file, "value", level, list->levels - 1) : value);
	}
	if (!list->count)
		die_usage("%s: the map holds no faults", text_name(file));
	text_close(file);
}

/* The set holds numbers in place of pointers. */
static int compare_members(const void *a, const void *b)
{
	return ((uintptr_t)a > (uintptr_t)b) - ((uintptr_t)a < (uintptr_t)b);
}

static void keep_member(void *member)
{
}

/* Floyd's sampling: one draw for each fault, however few cells are left. */
void faults_draw(struct fault_list *list, u32 count, u64 seed, u32 first_page, u32 pages, u32 value)
{
	u64 cells = (u64)pages * list->cells;
	void *chosen = NULL;

	if (count > cells)
		die_usage("cannot draw %u faults from %llu cells", count, cells);
	for (u64 last = cells - count; last < cells; last++) {
		u64 cell = mul_u64_u64_shr(pcm_random(&seed), last + 1, 64);

		if (tfind((void *)(uintptr_t)cell, &chosen, compare_members))
			cell = last;
		need_memory(tsearch((void *)(uintptr_t)cell, &chosen, compare_members));
		faults_add(list, first_page + cell / list->cells, cell % list->cells, value);
	}
	tdestroy(chosen, keep_member);
}
