// SPDX-License-Identifier: GPL-2.0
/* pcmctl: picks the command. */
#include "core/base/text.h"
#include "core/cells/loops/loops.h"
#include "pcmctl/cli/command.h"
#include "pcmctl/cli/fail.h"
#include "uapi/pcmemu_version.h"

static const struct command *const commands[] = {
#define COMMAND(name) (&name##_command),
#include "pcmctl/cli/command_list.h"
#undef COMMAND
};

static void print_usage(FILE *out)
{
	fputs("Usage: pcmctl COMMAND [ARGUMENT...]\n", out);
	fputs("Make and study disks that wear out like phase-change memory.\n\nCommands:\n", out);
	for (u32 i = 0; i < ARRAY_SIZE(commands); i++)
		fprintf(out, "  %-9s %s\n", commands[i]->name, commands[i]->summary);
	fputs("\n'pcmctl COMMAND --help' describes one; 'pcmctl --version' names the release.\n",
	      out);
}

static const char *command_name_at(const void *unused, u32 index)
{
	return index < ARRAY_SIZE(commands) ? commands[index]->name : NULL;
}

static const struct command *find_command(const char *name)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);

	for (u32 i = 0; i < ARRAY_SIZE(commands); i++)
		if (!strcmp(commands[i]->name, name))
			return commands[i];
	pcm_suggest(&err, name, command_name_at, NULL);
	die_usage("unknown command '%s'%s", name, err.buf);
}

int main(int argc, char **argv)
{
	if (argc < 2) {
		print_usage(stderr);
		return EXIT_USAGE;
	}
	if (!strcmp(argv[1], "--version")) {
		puts("pcmctl " PCMEMU_VERSION);
		return finish_output(EXIT_SUCCESS);
	}
	pcm_loops_choose_fastest();
	if (strcmp(argv[1], "--help") && strcmp(argv[1], "-h") && strcmp(argv[1], "help"))
		return finish_output(find_command(argv[1])->run(argc - 1, argv + 1));
	if (argc > 2)
		return find_command(argv[2])->run(2, (char *[]){ argv[2], "--help", NULL });
	print_usage(stdout);
	return finish_output(EXIT_SUCCESS);
}
