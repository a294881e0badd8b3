// SPDX-License-Identifier: GPL-2.0
/* Wears out one random disk after another, and names the seed of any that goes wrong. */
#include <getopt.h>
#include <signal.h>
#include <time.h>
#include <unistd.h>

#include "core/cells/loops/loops.h"
#include "torture.h"

#define LONGEST_LIFE 100000000ULL
/* A second life has a second of CPU, on average, for each so many operations in the whole run. */
#define STRETCH_DIVISOR 1e8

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

static struct tally total;
static u64 lives;
static int verbose;

static double cpu_seconds(void)
{
	return (double)clock() / CLOCKS_PER_SEC;
}

/* Returns the number of operations. */
static u64 live(u64 seed, u64 longest)
{
	u64 before = total.operations;

	snprintf(replay, sizeof(replay),
		 "FAILED; replay with: --seed %llu --longest %llu --verbose\n", seed, longest);
	live_one_life(seed, longest, verbose, &total);
	if (++lives % 50 == 0)
		printf("# %llu lives, %llu operations, %.0f s of CPU so far\n", lives,
		       total.operations, cpu_seconds());
	return total.operations - before;
}

/*
 * An operation costs a hundred times more on some disks than on others. Each gets a short life,
 * and then a longer one, whose share of the time is in proportion to the cube of its speed.
 */
static void live_twice(u64 seed, u64 longest, double mean_seconds)
{
	static double sum_of_weights, disks;
	double start = cpu_seconds(), operations = live(seed, longest);
	double speed = operations / max(cpu_seconds() - start, 1e-6);
	double weight = speed * speed * speed, seconds, stretch;

	sum_of_weights += weight;
	seconds = mean_seconds * weight / (sum_of_weights / ++disks);
	stretch = seconds * speed / operations;
	if (stretch > 2)
		live(seed, min((u64)(stretch * longest), LONGEST_LIFE));
}

int main(int argc, char **argv)
{
	u64 seed = 1, wanted_lives = 1, wanted_operations = 0, longest = 2000;
	u64 *const numbers[] = { &seed, &wanted_lives, &wanted_operations, &longest };
	const struct option options[] = {
		{ "seed", required_argument },		 { "lives", required_argument },
		{ "operations", required_argument },	 { "longest", required_argument },
		{ "verbose", no_argument, &verbose, 1 }, {},
	};
	int option, index;

	while ((option = getopt_long(argc, argv, "", options, &index)) != -1)
		if (option || (optarg && pcm_parse_count(optarg, numbers[index])))
			return usage();
	if (optind < argc || !longest || longest > LONGEST_LIFE)
		return usage();

	setlinebuf(stdout);
	signal(SIGABRT, report_failure);
	signal(SIGALRM, report_failure);
#if !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
	signal(SIGSEGV, report_failure);
	signal(SIGFPE, report_failure);
#endif
	scribble_init();
	pcm_loops_choose_fastest();
	while (lives < wanted_lives || total.operations < wanted_operations)
		live_twice(seed++, longest, wanted_operations / STRETCH_DIVISOR);
	printf("# %llu buffers changed in flight, %llu requests recorded, %llu errors heard\n",
	       total.scribbled, total.recorded, corrected_errors_heard());
	printf("# %llu writes refused, %.0f s of CPU\n", total.refused, cpu_seconds());
	printf("%llu lives, %llu operations, nothing lost\n", lives, total.operations);
	return EXIT_SUCCESS;
}
