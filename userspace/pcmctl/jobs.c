// SPDX-License-Identifier: GPL-2.0
#include "pcmctl/fail.h"
#include "pcmctl/jobs.h"

/* Slurm's default MaxArraySize allows no more. */
#define MAX_SLURM_TASKS 1000U

static void print_quoted(const char *word)
{
	putchar('\'');
	for (; *word; word++) {
		if (*word == '\'')
			fputs("'\\'", stdout);
		putchar(*word);
	}
	fputs("' ", stdout);
}

static void need_one_line(const char *path)
{
	if (strpbrk(path, "\r\n"))
		die_usage("%s: a job cannot name a path with a line break", path);
}

/* Returns the path of this program, once all the paths are known to fit on a line. */
static char *check_paths(const struct jobs *jobs)
{
	char *program = realpath("/proc/self/exe", NULL);

	if (!program)
		die("cannot find this program's path: %s", strerror(errno));
	need_one_line(program);
	need_one_line(jobs->folder);
	return program;
}

static u64 threads_per_job(const struct jobs *jobs)
{
	return jobs->method->threads ?: 1;
}

static void print_job(const struct jobs *jobs, const char *program, u32 index)
{
	PCM_DEFINE_TEXT(config, PCM_CONFIG_SIZE);
	struct simulation simulation;

	grid_point(jobs->grid, jobs->points[index], &simulation.settings);
	simulation_init(&simulation, jobs->method);
	pcm_config_print(&simulation.settings.config, &config);

	print_quoted(program);
	fputs("sweep --dir ", stdout);
	print_quoted(jobs->folder);
	print_quoted(config.buf);
	printf("--runs %u --write-width %u --threads %llu%s --no-table\n", simulation.runs,
	       simulation.options.write_width, threads_per_job(jobs),
	       simulation.options.exact ? " --exact" : "");
}

void jobs_print_list(const struct jobs *jobs)
{
	char *program = check_paths(jobs);

	for (u32 i = 0; i < jobs->count; i++)
		print_job(jobs, program, i);
	free(program);
}

void jobs_print_slurm(const struct jobs *jobs)
{
	u32 tasks = max(min(jobs->count, MAX_SLURM_TASKS), 1U);
	char *program = check_paths(jobs);

	puts("#!/bin/sh\n#SBATCH --job-name=pcmemu-sweep");
	printf("#SBATCH --array=0-%u\n", tasks - 1);
	printf("#SBATCH --cpus-per-task=%llu\n", threads_per_job(jobs));
	puts("set -e\ncase ${SLURM_ARRAY_TASK_ID:?submit this script with sbatch} in");
	for (u32 task = 0; task < tasks; task++) {
		printf("%u)\n", task);
		for (u32 i = task; i < jobs->count; i += tasks) {
			putchar('\t');
			print_job(jobs, program, i);
		}
		puts("\t;;");
	}
	puts("esac");
	free(program);
}
