// SPDX-License-Identifier: GPL-2.0
/* Wears out one random disk after another, and names the seed of any that goes wrong. */
#include <getopt.h>
#include <signal.h>
#include <unistd.h>

#include "torture.h"

/* A life takes well under a minute, even under a sanitizer, unless it hangs. */
#define WATCHDOG_SECONDS 600

static char replay[160];

/* The sanitizers then end through the handler below. */
const char *__asan_default_options(void)
{
	return "abort_on_error=1";
}

const char *__ubsan_default_options(void)
{
	return "abort_on_error=1";
}

const char *__tsan_default_options(void)
{
	return "abort_on_error=1 halt_on_error=1";
}

static void report_failure(int signal)
{
	_exit(write(STDERR_FILENO, replay, strlen(replay)) < 0 ? 3 : EXIT_FAILURE);
}

static int usage(void)
{
	fputs("usage: torture [OPTION...]\n", stderr);
	fputs("  --seed N        of the first life; the next ones count up (1)\n", stderr);
	fputs("  --lives N       live at least this many (1)\n", stderr);
	fputs("  --operations N  and do at least this many operations (0)\n", stderr);
	fputs("  --longest N     operations that a life is planned for, at most (2000)\n", stderr);
	fputs("  --verbose       print each life's settings\n", stderr);
	return 2;
}

int main(int argc, char **argv)
{
	u64 seed = 1, wanted_lives = 1, wanted_operations = 0, longest = 2000;
	u64 *const numbers[] = { &seed, &wanted_lives, &wanted_operations, &longest };
	int verbose = 0, index;
	const struct option options[] = {
		{ "seed", required_argument },		 { "lives", required_argument },
		{ "operations", required_argument },	 { "longest", required_argument },
		{ "verbose", no_argument, &verbose, 1 }, {},
	};
	u64 lives = 0, operations = 0;
	int option;

	while ((option = getopt_long(argc, argv, "", options, &index)) != -1)
		if (option || (optarg && pcm_parse_count(optarg, numbers[index])))
			return usage();
	if (optind < argc || !longest || longest > 100000000)
		return usage();

	setlinebuf(stdout);
	signal(SIGABRT, report_failure);
	signal(SIGALRM, report_failure);
#if !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
	signal(SIGSEGV, report_failure);
	signal(SIGFPE, report_failure);
#endif
	for (; lives < wanted_lives || operations < wanted_operations; lives++, seed++) {
		snprintf(replay, sizeof(replay),
			 "FAILED; replay with: --seed %llu --longest %llu --verbose\n", seed,
			 longest);
		alarm(WATCHDOG_SECONDS);
		operations += live_one_life(seed, longest, verbose);
		if (lives % 500 == 499)
			printf("# %llu lives, %llu operations so far\n", lives + 1, operations);
	}
	printf("%llu lives, %llu operations, nothing lost\n", lives, operations);
	return EXIT_SUCCESS;
}
