/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Typed parameters. One table of them, ended by an empty entry, drives the parsing,
 * validation, printing and help of the disk's settings or of a choice's options.
 */
#ifndef PCM_SETTINGS_PARAM_H
#define PCM_SETTINGS_PARAM_H

#include "core/base/number.h"

/* The longest key=value word, with its terminator. */
#define PCM_WORD_SIZE 160

struct pcm_param;

struct pcm_type {
	/* Stores nothing when it fails. */
	int (*parse)(const struct pcm_param *param, const char *word, void *value,
		     struct pcm_text *err);
	void (*print)(const struct pcm_param *param, const void *value, struct pcm_text *out);
	void (*print_allowed)(const struct pcm_param *param, struct pcm_text *out);
};

struct pcm_param {
	const char *key;
	const char *help;
	const char *preset; /* the default, as a user would write it; NULL leaves zero */
	const struct pcm_type *type;
	size_t offset; /* of the value, in the struct that the table fills */
	u64 min, max;
	bool power_of_2;
	const char *const *words; /* ended by NULL */
	char separator; /* of a list */
	u8 min_items, max_items;
};

#define PCM_WORDS(...) ((const char *const[]){ __VA_ARGS__, NULL })

/* These fill a u64. A number may also be one of @words, held as PCM_KEYWORD(its index). */
extern const struct pcm_type pcm_type_count, pcm_type_size, pcm_type_fraction;
#define PCM_KEYWORD(index) (U64_MAX - (index))

/* Fills a u64 with an index into @words. */
extern const struct pcm_type pcm_type_word;

/* Fills a struct pcm_list with counts such as 17x31, each from @min to @max. */
extern const struct pcm_type pcm_type_list;

#define PCM_MAX_LIST_ITEMS 8

struct pcm_list {
	u32 count;
	u32 item[PCM_MAX_LIST_ITEMS];
};

#define pcm_for_each_param(param, table) for (param = (table); param && param->key; param++)

const struct pcm_param *pcm_param_find(const struct pcm_param *table, const char *key);
void pcm_param_suggest(const struct pcm_param *table, const char *key, struct pcm_text *err);
int pcm_param_parse(const struct pcm_param *param, const char *word, void *values,
		    struct pcm_text *err);
void pcm_param_print(const struct pcm_param *param, const void *values, struct pcm_text *out);
void pcm_params_preset(const struct pcm_param *table, void *values);

/* Gives @reason and what @param allows, and returns -EINVAL. */
int pcm_param_refuse(const struct pcm_param *param, const char *reason, struct pcm_text *err);

#endif
