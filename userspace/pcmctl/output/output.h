/* SPDX-License-Identifier: GPL-2.0 */
/* JSON and tables on stdout. Every function exits if memory runs out. */
#ifndef PCMCTL_OUTPUT_H
#define PCMCTL_OUTPUT_H

#include <json.h>
#include <libsmartcols.h>

#include "core/base/wide.h"

struct json_object *json_new_object(void);
struct json_object *json_new_array(void);
/* These two take over @value, and return it. */
struct json_object *json_set(struct json_object *object, const char *key,
			     struct json_object *value);
struct json_object *json_append(struct json_object *array, struct json_object *value);
/* A NULL @text is null. */
void json_set_text(struct json_object *object, const char *key, const char *text);
void json_set_count(struct json_object *object, const char *key, __uint128_t count);
/* Infinity and NaN are null. */
void json_set_real(struct json_object *object, const char *key, double real);
/* A member as text; "" if it is missing or null. */
const char *json_text(struct json_object *object, const char *key);
/* A member as a number; NaN if it is missing or null. */
double json_real(struct json_object *object, const char *key);
/* Each prints @value and frees it: indented, or as one line of a stream. */
void json_print(struct json_object *value);
void json_print_line(struct json_object *value);

/* A list of these ends with an empty one. @flags are SCOLS_FL_*. */
struct column {
	const char *heading;
	int flags;
};

struct libscols_table *table_new(const struct column *columns);
/* Takes a text for each column; NULL leaves the cell empty. */
void table_add_cells(struct libscols_table *table, const char *const *cells);
#define table_add(table, ...) table_add_cells(table, (const char *const[]){ __VA_ARGS__ })
/* Prints @table and frees it. */
void table_print(struct libscols_table *table);

/* A number as text, which lasts to the end of the statement: count_text(n).text */
struct number_text {
	char text[PCM_WIDE_SIZE];
};

struct number_text count_text(__uint128_t count);

#endif
