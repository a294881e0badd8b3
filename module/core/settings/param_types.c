// SPDX-License-Identifier: GPL-2.0
/* The types of value that settings and options share. */
#include "core/settings/param.h"

struct number_type {
	int (*scan)(const char *word, u64 *value);
	void (*print)(struct pcm_text *text, u64 value);
	const char *noun;
	const char *too_fine;
};

static const struct number_type *number_type(const struct pcm_param *param)
{
	static const struct number_type size = { pcm_parse_size, pcm_print_size, "a size",
						 "not a whole number of bytes" };
	static const struct number_type fraction = { pcm_parse_fraction, pcm_print_fraction,
						     "a number", "finer than 1e-9" };
	static const struct number_type count = { pcm_parse_count, pcm_print_count,
						  "a whole number", "not a whole number" };

	if (param->type == &pcm_type_size)
		return &size;
	return param->type == &pcm_type_fraction ? &fraction : &count;
}

static int find_word(const struct pcm_param *param, const char *word)
{
	for (int i = 0; param->words && param->words[i]; i++)
		if (!strcmp(param->words[i], word))
			return i;
	return -ENOENT;
}

static int parse_number(const struct pcm_param *param, const char *word, void *value,
			struct pcm_text *err)
{
	const struct number_type *type = number_type(param);
	int keyword = find_word(param, word), ret;
	u64 number;

	if (keyword >= 0) {
		*(u64 *)value = PCM_KEYWORD(keyword);
		return 0;
	}
	ret = type->scan(word, &number);
	if (ret == -EINVAL)
		return pcm_param_refuse(param, *word == '-' ? "negative" : "not a number", err);
	if (ret == -EDOM)
		return pcm_param_refuse(param, type->too_fine, err);
	if (ret || number > param->max)
		return pcm_param_refuse(param, "too large", err);
	if (number < param->min)
		return pcm_param_refuse(param, "too small", err);
	if (param->power_of_2 && !is_power_of_2(number))
		return pcm_param_refuse(param, "not a power of two", err);
	*(u64 *)value = number;
	return 0;
}

static void print_number(const struct pcm_param *param, const void *value, struct pcm_text *out)
{
	u64 number = READ_ONCE(*(const u64 *)value);

	if (number > param->max)
		pcm_print(out, "%s", param->words[U64_MAX - number]);
	else
		number_type(param)->print(out, number);
}

static void print_range(const struct pcm_param *param, struct pcm_text *out)
{
	pcm_print(out, " from ");
	number_type(param)->print(out, param->min);
	pcm_print(out, " to ");
	number_type(param)->print(out, param->max);
}

static void print_allowed_numbers(const struct pcm_param *param, struct pcm_text *out)
{
	for (int i = 0; param->words && param->words[i]; i++)
		pcm_print(out, "%s, or ", param->words[i]);
	pcm_print(out, "%s", param->power_of_2 ? "a power of two" : number_type(param)->noun);
	print_range(param, out);
}

const struct pcm_type pcm_type_count = { parse_number, print_number, print_allowed_numbers };
const struct pcm_type pcm_type_size = { parse_number, print_number, print_allowed_numbers };
const struct pcm_type pcm_type_fraction = { parse_number, print_number, print_allowed_numbers };

static const char *word_at(const void *words, u32 index)
{
	return ((const char *const *)words)[index];
}

static int parse_word(const struct pcm_param *param, const char *word, void *value,
		      struct pcm_text *err)
{
	int index = find_word(param, word);

	if (index < 0) {
		pcm_print(err, "unknown value '%s'", word);
		pcm_suggest(err, word, word_at, param->words);
		return -EINVAL;
	}
	*(u64 *)value = index;
	return 0;
}

static void print_word(const struct pcm_param *param, const void *value, struct pcm_text *out)
{
	pcm_print(out, "%s", param->words[READ_ONCE(*(const u64 *)value)]);
}

static void print_allowed_words(const struct pcm_param *param, struct pcm_text *out)
{
	for (int i = 0; param->words[i]; i++)
		pcm_print(out, "%s%s", i ? ", " : "", param->words[i]);
}

const struct pcm_type pcm_type_word = { parse_word, print_word, print_allowed_words };

/* A plug-in may ask for more than a list holds. */
static u32 most_items(const struct pcm_param *param)
{
	return min_t(u32, param->max_items, PCM_MAX_LIST_ITEMS);
}

static int parse_list(const struct pcm_param *param, const char *word, void *value,
		      struct pcm_text *err)
{
	const char separator[] = { param->separator, '\0' };
	char copy[PCM_WORD_SIZE], *rest = copy, *item;
	struct pcm_list list = {};

	strscpy(copy, word, sizeof(copy));
	while ((item = strsep(&rest, separator))) {
		u64 number;

		if (list.count == most_items(param))
			return pcm_param_refuse(param, "too many numbers", err);
		if (parse_number(param, item, &number, err))
			return -EINVAL;
		list.item[list.count++] = number;
	}
	if (list.count < param->min_items)
		return pcm_param_refuse(param, "too few numbers", err);
	*(struct pcm_list *)value = list;
	return 0;
}

static void print_list(const struct pcm_param *param, const void *value, struct pcm_text *out)
{
	const struct pcm_list *list = value;

	for (u32 i = 0; i < list->count; i++)
		pcm_print(out, "%.*s%u", !!i, &param->separator, list->item[i]);
}

static void print_allowed_lists(const struct pcm_param *param, struct pcm_text *out)
{
	pcm_print(out, "%u", param->min_items);
	if (most_items(param) > param->min_items)
		pcm_print(out, " to %u", most_items(param));
	pcm_print(out, " whole numbers");
	print_range(param, out);
	pcm_print(out, ", joined by '%c'", param->separator);
}

const struct pcm_type pcm_type_list = { parse_list, print_list, print_allowed_lists };
