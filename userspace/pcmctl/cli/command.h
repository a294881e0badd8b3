/* SPDX-License-Identifier: GPL-2.0 */
/* What a command is, and how it reads its command line. */
#ifndef PCMCTL_COMMAND_H
#define PCMCTL_COMMAND_H

#include "core/kernel.h"

struct command {
	const char *name;
	const char *operands; /* for the usage line */
	const char *summary;
	const char *details; /* lines of at most 80 columns, or NULL */
	void (*more_help)(void);
	u32 min_operands, max_operands;
	/* Returns the exit status. argv[0] is the command's name. */
	int (*run)(int argc, char **argv);
};

#define ANY_NUMBER U32_MAX

#define COMMAND(name) extern const struct command name##_command;
#include "pcmctl/cli/command_list.h"
#undef COMMAND

#define MAX_REPEATS 256

struct word_list {
	const char *words[MAX_REPEATS];
	u32 count;
};

/* A table of these ends with an empty one. An option that is not given stores nothing. */
struct cli_option {
	const char *name;
	const char *placeholder; /* NULL if it takes no value */
	const char *help;
	bool *given;
	/* Where its value goes: at most one of these. */
	const char **text;
	u64 *count; /* 100, 1e8 */
	u64 *size; /* 4096, 64M */
	u64 *fraction; /* 0.25, 10%; in billionths */
	struct word_list *list; /* for an option that may be repeated */
	u64 min, max; /* for numbers; a @max of 0 is no limit */
	char letter; /* of its short form, if it has one */
};

#define JSON_OPTION(flag)                                   \
	{                                                   \
		"json", NULL, "Print JSON", .given = (flag) \
	}

/* Returns the operands, ended by NULL. Exits after --help and on bad usage. */
char **parse_options(const struct command *command, const struct cli_option *options, int argc,
		     char **argv);

/* Returns the number of the disk that the user named, or exits. */
unsigned int disk_operand(const char *name);
/* Returns one of its counters, or exits. */
u64 disk_counter(unsigned int disk, const char *name);

#endif
