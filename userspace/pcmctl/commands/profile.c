// SPDX-License-Identifier: GPL-2.0
#include <signal.h>
#include <spawn.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "core/base/cpu.h"
#include "pcmctl/cli/command.h"
#include "pcmctl/cli/fail.h"
#include "pcmctl/input/workload.h"
#include "pcmctl/output/profile_summary.h"
#include "pcmctl/output/trace_report.h"
#include "workload/builder.h"

/* A file of that name is a trace. */
static bool names_disk(const char *name)
{
	const char *number = name + (strncmp(name, "pcm", 3) ? 0 : 3);
	struct stat info;

	if (!stat(name, &info))
		return S_ISBLK(info.st_mode);
	return !strncmp(name, "/dev/pcm", 8) || (*number && !number[strspn(number, "0123456789")]);
}

static pid_t start_command(char **command, const sigset_t *mask)
{
	posix_spawn_file_actions_t actions;
	posix_spawnattr_t attributes;
	pid_t child;
	int ret;

	posix_spawnattr_init(&attributes);
	posix_spawnattr_setsigmask(&attributes, mask);
	posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);
	/* Standard output is for the summary alone. */
	posix_spawn_file_actions_init(&actions);
	posix_spawn_file_actions_adddup2(&actions, STDERR_FILENO, STDOUT_FILENO);
	ret = posix_spawnp(&child, *command, &actions, &attributes, command, environ);
	if (ret)
		die("cannot run %s: %s", *command, strerror(ret));
	posix_spawn_file_actions_destroy(&actions);
	posix_spawnattr_destroy(&attributes);
	return child;
}

/* Waits for the command to end or, with none, for an interrupt. Returns whether all went well. */
static bool wait_for_end(char **command)
{
	bool interrupted = false;
	sigset_t signals, before;
	int status = 0;
	pid_t child;

	sigemptyset(&signals);
	sigaddset(&signals, SIGINT);
	sigaddset(&signals, SIGTERM);
	if (*command)
		sigaddset(&signals, SIGCHLD);
	sigprocmask(SIG_BLOCK, &signals, &before);
	child = *command ? start_command(command, &before) : 0;
	if (!child)
		note("recording; interrupt to finish");
	for (;;) {
		int signal = sigwaitinfo(&signals, NULL);

		if (signal == SIGINT || signal == SIGTERM) {
			interrupted = true;
			if (!child)
				break;
			kill(child, signal);
		}
		if (child && waitpid(child, &status, WNOHANG) == child)
			break;
	}
	sigprocmask(SIG_SETMASK, &before, NULL);
	if (status && !interrupted)
		note("%s failed, with %s %d; the profile holds what it wrote", *command,
		     WIFEXITED(status) ? "status" : "signal",
		     WIFEXITED(status) ? WEXITSTATUS(status) : WTERMSIG(status));
	return !status || interrupted;
}

static bool record(struct profile *profile, unsigned int disk, char **command)
{
	struct pcm_recorded_page *record = need_memory(malloc(PCM_MAX_RECORDED_SIZE));
	struct builder builder = { profile, .sampled = true };
	u32 held = 0, surplus = 0;
	struct pcmemu_error err;
	bool succeeded;
	u64 started;
	int fd;

	/* What waits in the page cache belongs to the time at which it was written. */
	sync();
	fd = need_success(pcmemu_record_open(disk, &err), &err);
	started = ktime_get_ns();
	succeeded = wait_for_end(command);
	sync();

	*profile = (struct profile){ .head = { disk_counter(disk, "../size") * 512,
					       (ktime_get_ns() - started) * 1e-9 } };
	while (need_success(pcmemu_record_read(fd, record, &err), &err)) {
		builder_add_record(&builder, record);
		held += !!(record->flags & PCM_RECORDED_HELD);
		surplus = record->peak_surplus;
	}
	profile->head.most_held = held + surplus;
	builder_finish(&builder);
	close(fd);
	free(record);
	return succeeded;
}

static void read_trace(struct workload *workload, struct trace_source *source, char **operands,
		       const char *output)
{
	operands = trace_take_operands(source, operands);
	if (*operands)
		die_usage("unexpected '%s': only a disk takes a command", *operands);
	trace_prepare(source);
	if (output && files_include(&source->files, output))
		die_usage("%s is the input; it would be overwritten", output);
	workload_read(workload, source, false);
}

static void print_summary(const struct profile *profile, const struct trace_source *source,
			  const char *name, bool json)
{
	struct json_object *summary = profile_summary(profile);

	json_set_text(summary, "format", NULL);
	if (source->summary.format && json)
		trace_report_json(summary, source);
	json_set(summary, "too_short",
		 json_object_new_boolean(profile_warn_if_short(profile, name)));
	if (source->summary.format && !json) {
		printf("Trace:      ");
		trace_report_print(source);
	}
	if (json)
		json_print(json_object_get(summary));
	else
		profile_summary_print(summary);
	json_object_put(summary);
}

static int run(int argc, char **argv)
{
	struct trace_source source = {};
	const char *output = NULL;
	bool json = false, succeeded = true;
	const struct cli_option options[] = {
		{ "output", "FILE", "Or -o: write the profile there", .text = &output,
		  .letter = 'o' },
		TRACE_OPTIONS(&source),
		JSON_OPTION(&json),
		{},
	};
	char **operands = parse_options(&profile_command, options, argc, argv);
	struct workload workload = {};

	source.path = operands[0];
	if (output)
		sealed_check_writable(output);
	if (names_disk(source.path)) {
		if (!output)
			die_usage("recording a disk needs -o FILE");
		if (trace_options_given(&source.options))
			die_usage("the options of a trace do not go with a disk");
		succeeded = record(&workload.profile, disk_operand(source.path), operands + 1);
	} else {
		read_trace(&workload, &source, operands, output);
	}
	if (output && !workload.profile.writes)
		die("%s: nothing was written, so there is no profile", source.path);
	if (output)
		profile_save(&workload.profile, output);

	print_summary(&workload.profile, &source, output ?: source.path, json);
	trace_release(&source);
	workload_free(&workload);
	return succeeded ? EXIT_SUCCESS : EXIT_FAILURE;
}

const struct command profile_command = {
	.name = "profile",
	.operands = "DEV|TRACE...|PROFILE [-- COMMAND...]",
	.summary = "Record or describe a workload, for --workload",
	.details =
		"A disk is recorded, with its real data, while COMMAND runs or until interrupted.\n"
		"A trace is one that replay reads. Without -o it is only described.\n\n"
		"Example: pcmctl profile pcm0 -o mail.profile -- ./my-benchmark /mnt",
	.more_help = trace_print_formats,
	.min_operands = 1,
	.max_operands = ANY_NUMBER,
	.run = run,
};
