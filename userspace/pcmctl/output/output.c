// SPDX-License-Identifier: GPL-2.0
#include <math.h>

#include "pcmctl/cli/fail.h"
#include "pcmctl/output/output.h"

struct json_object *json_new_object(void)
{
	return need_memory(json_object_new_object());
}

struct json_object *json_new_array(void)
{
	return need_memory(json_object_new_array());
}

struct json_object *json_set(struct json_object *object, const char *key, struct json_object *value)
{
	if (json_object_object_add(object, key, value))
		die("out of memory");
	return value;
}

struct json_object *json_append(struct json_object *array, struct json_object *value)
{
	if (json_object_array_add(array, value))
		die("out of memory");
	return value;
}

void json_set_text(struct json_object *object, const char *key, const char *text)
{
	json_set(object, key, text ? need_memory(json_object_new_string(text)) : NULL);
}

void json_set_count(struct json_object *object, const char *key, __uint128_t count)
{
	/* json-c reads a longer integer as the largest that it has, but a real as it stands. */
	PCM_DEFINE_TEXT(real, PCM_WIDE_SIZE + 2);

	if (count <= U64_MAX) {
		json_set(object, key, need_memory(json_object_new_uint64(count)));
		return;
	}
	pcm_print(&real, "%s.0", count_text(count).text);
	json_set(object, key, need_memory(json_object_new_double_s(count, real.buf)));
}

void json_set_real(struct json_object *object, const char *key, double real)
{
	json_set(object, key, isfinite(real) ? need_memory(json_object_new_double(real)) : NULL);
}

const char *json_text(struct json_object *object, const char *key)
{
	return json_object_get_string(json_object_object_get(object, key)) ?: "";
}

double json_real(struct json_object *object, const char *key)
{
	struct json_object *value = json_object_object_get(object, key);

	return value ? json_object_get_double(value) : NAN;
}

static void print_as(struct json_object *value, int style)
{
	style |= JSON_C_TO_STRING_NOSLASHESCAPE;
	puts(need_memory((void *)json_object_to_json_string_ext(value, style)));
	json_object_put(value);
}

void json_print(struct json_object *value)
{
	print_as(value, JSON_C_TO_STRING_PRETTY | JSON_C_TO_STRING_SPACED);
}

void json_print_line(struct json_object *value)
{
	print_as(value, JSON_C_TO_STRING_PLAIN);
}

struct libscols_table *table_new(const struct column *columns)
{
	struct libscols_table *table = need_memory(scols_new_table());

	scols_table_set_column_separator(table, "  ");
	for (; columns->heading; columns++)
		need_memory(scols_table_new_column(table, columns->heading, 0, columns->flags));
	return table;
}

void table_add_cells(struct libscols_table *table, const char *const *cells)
{
	struct libscols_line *line = need_memory(scols_table_new_line(table, NULL));

	for (size_t i = 0; i < scols_table_get_ncols(table); i++)
		if (cells[i] && scols_line_set_data(line, i, cells[i]))
			die("out of memory");
}

void table_print(struct libscols_table *table)
{
	if (scols_print_table(table))
		die("cannot print the table");
	scols_unref_table(table);
}

struct number_text count_text(__uint128_t count)
{
	struct number_text number;
	struct pcm_text out = pcm_text_in(number.text, sizeof(number.text));

	pcm_wide_print(&out, count);
	return number;
}
