// SPDX-License-Identifier: GPL-2.0
#include <getopt.h>

#include "core/base/number.h"
#include "pcmctl/cli/command.h"
#include "pcmctl/cli/fail.h"

/* getopt_long() returns this plus the option's index, clear of every character. */
#define FIRST_OPTION 256

static void print_option(const char *name, const char *placeholder, const char *help)
{
	PCM_DEFINE_TEXT(usage, 64);

	pcm_print(&usage, "--%s %s", name, placeholder ?: "");
	printf("  %-20s %s\n", usage.buf, help);
}

static void print_help(const struct command *command, const struct cli_option *options)
{
	printf("Usage: pcmctl %s [OPTION...]%s%s\n%s.\n", command->name,
	       command->operands ? " " : "", command->operands ?: "", command->summary);
	if (command->details)
		printf("\n%s\n", command->details);
	printf("\nOptions:\n");
	for (const struct cli_option *option = options; option->name; option++)
		print_option(option->name, option->placeholder, option->help);
	print_option("help", NULL, "Show this help");
	if (command->more_help)
		command->more_help();
}

static void store_number(const struct cli_option *option, const char *word, const char *noun,
			 int (*parse)(const char *, u64 *), void (*print)(struct pcm_text *, u64),
			 u64 *value)
{
	PCM_DEFINE_TEXT(range, 80);
	u64 max = option->max ?: U64_MAX;
	char *lower = need_memory(strdup(word));
	int ret;

	for (char *c = lower; *c; c++)
		*c = tolower((unsigned char)*c);
	ret = parse(lower, value);
	free(lower);
	if (ret && ret != -ERANGE)
		die_usage("--%s %s: not %s", option->name, word, noun);
	if (!ret && *value >= option->min && *value <= max)
		return;
	print(&range, option->min);
	pcm_print(&range, " to ");
	print(&range, max);
	die_usage("--%s %s: out of range; allowed: %s", option->name, word, range.buf);
}

static void store(const struct cli_option *option, const char *word)
{
	if (option->given)
		*option->given = true;
	if (option->text)
		*option->text = word;
	if (option->list && option->list->count == MAX_REPEATS)
		die_usage("--%s is given more than %u times", option->name, MAX_REPEATS);
	if (option->list)
		option->list->words[option->list->count++] = word;
	if (option->count)
		store_number(option, word, "a whole number", pcm_parse_count, pcm_print_count,
			     option->count);
	if (option->size)
		store_number(option, word, "a size", pcm_parse_size, pcm_print_size, option->size);
	if (option->fraction)
		store_number(option, word, "a fraction", pcm_parse_fraction, pcm_print_fraction,
			     option->fraction);
}

static const char *option_name_at(const void *options, u32 index)
{
	return ((const struct option *)options)[index].name;
}

static _Noreturn void refuse_option(const struct option *known, const char *letters,
				    const char *typed)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);

	if (optopt >= FIRST_OPTION) {
		known += optopt - FIRST_OPTION;
		die_usage("--%s %s value", known->name, known->has_arg ? "needs a" : "takes no");
	}
	if (optopt && optopt != ':' && strchr(letters, optopt))
		die_usage("-%c needs a value", optopt);
	if (optopt)
		die_usage("unknown option '-%c'; see --help", optopt);
	pcm_suggest(&err, typed + strspn(typed, "-"), option_name_at, known);
	die_usage("unknown option '%s'%s", typed, err.buf);
}

char **parse_options(const struct command *command, const struct cli_option *options, int argc,
		     char **argv)
{
	PCM_DEFINE_TEXT(letters, 32);
	struct option *known;
	u32 count = 0;
	bool *seen;
	int found;

	pcm_print(&letters, "h");
	for (; options[count].name; count++)
		if (options[count].letter)
			pcm_print(&letters, "%c:", options[count].letter);
	known = need_memory(calloc(count + 2, sizeof(*known)));
	seen = need_memory(calloc(count + 1, sizeof(*seen)));
	for (u32 i = 0; i < count; i++)
		known[i] = (struct option){ options[i].name, !!options[i].placeholder, NULL,
					    FIRST_OPTION + i };
	known[count] = (struct option){ "help", no_argument, NULL, FIRST_OPTION + count };

	opterr = 0;
	while ((found = getopt_long(argc, argv, letters.buf, known, NULL)) != -1) {
		if (found == 'h' || found == FIRST_OPTION + count) {
			print_help(command, options);
			exit(finish_output(EXIT_SUCCESS));
		}
		for (u32 i = 0; i < count; i++)
			if (found == options[i].letter)
				found = FIRST_OPTION + i;
		if (found < FIRST_OPTION)
			refuse_option(known, letters.buf, argv[optind - 1]);
		found -= FIRST_OPTION;
		if (seen[found] && options[found].placeholder && !options[found].list)
			die_usage("--%s is given twice", options[found].name);
		seen[found] = true;
		store(&options[found], optarg);
	}
	free(seen);
	free(known);

	if (argc - optind < command->min_operands)
		die_usage("%s needs %s; see 'pcmctl %s --help'", command->name, command->operands,
			  command->name);
	if (argc - optind > command->max_operands)
		die_usage("unexpected '%s'; see 'pcmctl %s --help'",
			  argv[optind + command->max_operands], command->name);
	return argv + optind;
}

unsigned int disk_operand(const char *name)
{
	struct pcmemu_error err;

	return need_success(pcmemu_find(name, &err), &err);
}

u64 disk_counter(unsigned int disk, const char *name)
{
	struct pcmemu_error err;
	uint64_t value;

	need_success(pcmemu_read_counter(disk, name, &value, &err), &err);
	return value;
}
