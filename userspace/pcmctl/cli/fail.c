// SPDX-License-Identifier: GPL-2.0
#include "pcmctl/cli/fail.h"

clear_line_t before_message;

static __printf(1, 0) void print_line(const char *format, va_list args)
{
	clear_line_t clear = READ_ONCE(before_message);
	char line[8192];

	/* Messages quote the user's files, which must not get to drive the terminal. */
	vsnprintf(line, sizeof(line), format, args);
	for (char *c = line; *c; c++)
		if (iscntrl((unsigned char)*c))
			*c = *c == '\t' ? ' ' : '?';
	if (clear)
		clear();
	fflush(stdout);
	fprintf(stderr, "pcmctl: %s\n", line);
}

void note(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	print_line(format, args);
	va_end(args);
}

void die(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	print_line(format, args);
	va_end(args);
	exit(EXIT_FAILURE);
}

void die_usage(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	print_line(format, args);
	va_end(args);
	exit(EXIT_USAGE);
}

void die_with(int code, const char *reason)
{
	note("%s", reason);
	exit(code == -EINVAL ? EXIT_USAGE : EXIT_FAILURE);
}

int need_success(int ret, const struct pcmemu_error *err)
{
	if (ret < 0)
		die_with(ret, err->text);
	return ret;
}

void *need_memory(void *allocated)
{
	if (!allocated)
		die("out of memory");
	return allocated;
}

int finish_output(int status)
{
	if (fflush(stdout) || ferror(stdout))
		die("cannot write the output: %s", strerror(errno));
	return status;
}
