// SPDX-License-Identifier: GPL-2.0
#include <sys/stat.h>

#include "pcmctl/cli/fail.h"
#include "pcmctl/sweep/jobs.h"

/* Slurm's default MaxArraySize allows no more. */
#define MAX_SLURM_TASKS 1000U

static void write_quoted(FILE *out, const char *word)
{
	putc('\'', out);
	for (; *word; word++) {
		if (*word == '\'')
			fputs("'\\'", out);
		putc(*word, out);
	}
	fputs("' ", out);
}

static void write_absolute(FILE *out, const char *before, const char *path)
{
	char *absolute = realpath(path, NULL);

	if (!absolute)
		die("%s: %s", path, strerror(errno));
	if (strpbrk(absolute, "\r\n"))
		die_usage("%s: a job cannot name a path with a line break", absolute);
	fputs(before, out);
	write_quoted(out, absolute);
	free(absolute);
}

/* Returns the words that every job starts with, which the caller frees. */
static char *command_start(const struct jobs *jobs)
{
	char *start = NULL;
	size_t len;
	FILE *out = need_memory(open_memstream(&start, &len));

	/* A program's command may name files in this folder. */
	if (jobs->method->agency) {
		write_absolute(out, "cd ", ".");
		fputs("&& ", out);
	}
	write_absolute(out, "", "/proc/self/exe");
	write_absolute(out, "sweep --dir ", jobs->folder);
	if (jobs->method->plugin)
		write_absolute(out, "--plugin ", jobs->method->plugin);
	if (fclose(out))
		die("out of memory");
	return start;
}

static u64 threads_per_job(const struct jobs *jobs)
{
	return jobs->method->threads ?: 1;
}

static void print_option(const char *name, const char *value)
{
	if (!value)
		return;
	if (strpbrk(value, "\r\n"))
		die_usage("--%s: a job cannot have a line break in it", name);
	printf("--%s ", name);
	write_quoted(stdout, value);
}

/* Not realpath(): it may be a pattern, and an outcome is filed under its last part as typed. */
static void print_workload_path(const char *path)
{
	char *folder = *path == '/' ? NULL : need_memory(realpath(".", NULL)), *absolute;
	struct stat info;

	if (!strcmp(path, "-") || (!stat(path, &info) && S_ISFIFO(info.st_mode)))
		die_usage("--workload %s: a job cannot read this pipe; make a profile of it", path);
	if (asprintf(&absolute, "%s%s%s", folder ?: "", folder ? "/" : "", path) < 0)
		need_memory(NULL);
	print_option("workload", absolute);
	free(absolute);
	free(folder);
}

static void print_workload(const struct simulation *simulation, const struct method *method)
{
	const struct trace_options *trace = &method->trace.options;
	PCM_DEFINE_TEXT(fill, PCM_WORD_SIZE);

	print_workload_path(simulation->workload_path);
	pcm_print_fraction(&fill, method->fill);
	printf("--fill %s ", fill.buf);
	print_option("format", trace->format);
	print_option("columns", trace->columns);
	print_option("only", trace->only);
	print_option("action", trace->action);
	printf("%s%s%s", trace->merge ? "--" MERGE_VOLUMES " " : "",
	       trace->compact ? "--compact " : "", trace->random_data ? "--random-data " : "");
}

static void print_program(const struct program *program)
{
	print_option("policy", program->command);
	if (program->timeout)
		printf("--policy-timeout %llu ", program->timeout);
}

static void print_job(const struct jobs *jobs, const char *start, u32 index)
{
	PCM_DEFINE_TEXT(config, PCM_CONFIG_SIZE);
	struct simulation simulation;

	simulation_at(&simulation, jobs->grid, jobs->method, jobs->points[index]);
	pcm_config_print(&simulation.settings.config, &config);

	fputs(start, stdout);
	write_quoted(stdout, config.buf);
	printf("--runs %u ", simulation.runs);
	print_option("rate", simulation.rate ? jobs->method->rate : NULL);
	if (simulation.options.agency)
		print_program(&jobs->method->program);
	if (simulation.workload_path)
		print_workload(&simulation, jobs->method);
	else
		printf("--write-width %u ", simulation.options.write_width);
	printf("--threads %llu%s --no-table\n", threads_per_job(jobs),
	       simulation.options.exact ? " --exact" : "");
}

void jobs_print_list(const struct jobs *jobs)
{
	char *start = command_start(jobs);

	for (u32 i = 0; i < jobs->count; i++)
		print_job(jobs, start, i);
	free(start);
}

void jobs_print_slurm(const struct jobs *jobs)
{
	u32 tasks = max(min(jobs->count, MAX_SLURM_TASKS), 1U);
	char *start = command_start(jobs);

	puts("#!/bin/sh\n#SBATCH --job-name=pcmemu-sweep");
	printf("#SBATCH --array=0-%u\n", tasks - 1);
	printf("#SBATCH --cpus-per-task=%llu\n", threads_per_job(jobs));
	puts("set -e\ncase ${SLURM_ARRAY_TASK_ID:?submit this script with sbatch} in");
	for (u32 task = 0; task < tasks; task++) {
		printf("%u)\n", task);
		for (u32 i = task; i < jobs->count; i += tasks) {
			putchar('\t');
			print_job(jobs, start, i);
		}
		puts("\t;;");
	}
	puts("esac");
	free(start);
}
