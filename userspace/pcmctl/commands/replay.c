// SPDX-License-Identifier: GPL-2.0
#include <sys/stat.h>

#include "pcmctl/output/readable.h"
#include "pcmctl/cli/command.h"
#include "pcmctl/cli/fail.h"
#include "pcmctl/cli/interrupt.h"
#include "pcmctl/cli/plugin.h"
#include "pcmctl/input/settings.h"
#include "pcmctl/input/snapshot.h"
#include "pcmctl/input/workload.h"
#include "pcmctl/output/history.h"
#include "pcmctl/output/progress.h"
#include "pcmctl/output/trace_report.h"
#include "pcmctl/output/wear_map.h"
#include "pcmctl/policy/replayed.h"
#include "sim/exact/standstill.h"

/* The log gets a row whenever the writes have grown by this part. */
#define LOG_GROWTH 100

struct replay {
	struct trace_source trace;
	const char *log_path, *save_path, *from_path;
	bool loop, wrap;
	u64 max_passes, fill;

	struct pcm_device *dev;
	struct player player;
	struct replayed_policy policy;
	u32 pages_at_start; /* that held data */
	u64 corrupt_before; /* writes, by a disk from a snapshot */
	u64 passes, accesses, writes, generated_writes, failed_writes;
	const char *stopped; /* why, once it has */
	FILE *log;
	struct history history;
	u64 next_sample; /* in writes */
};

static void take_sample(struct replay *replay)
{
	struct status status;

	replay->next_sample = replay->writes + replay->writes / LOG_GROWTH + 1;
	status_from_device(&status, replay->dev);
	progress_show("pass %llu: %s written, %llu pages retired", replay->passes,
		      bytes_text(status.counters[PCM_BYTES_WRITTEN]).text,
		      (u64)status.counters[PCM_PAGES_RETIRED]);
	history_add(&replay->history, &status);
	if (replay->log)
		history_print_csv(&replay->history, &status, replay->log);
}

static u64 corrupt_writes(const struct replay *replay)
{
	return pcm_device_counter(replay->dev, PCM_CORRUPT_WRITES) - replay->corrupt_before;
}

static bool replay_access(void *context, struct access *access)
{
	struct replay *replay = context;
	int ret;

	replay->accesses++;
	replay->writes += access->kind == ACCESS_WRITE;
	replay->generated_writes += access->kind == ACCESS_WRITE && !access->has_data;

	ret = player_apply(&replay->player, access);
	lab_deliver(&replay->policy.lab);
	replay->failed_writes += ret && access->kind != ACCESS_READ;
	if (ret == -ENOMEM)
		die("%s: out of memory at access %llu; see mem_limit", replay->trace.path,
		    replay->accesses);
	if (replay->writes >= replay->next_sample)
		take_sample(replay);
	if (interrupt_pending())
		replay->stopped = "interrupted";
	else if (replay->loop && ret && access->kind != ACCESS_READ)
		replay->stopped = "worn-out";
	else if (replay->loop && corrupt_writes(replay))
		replay->stopped = "corrupt-write";
	return !replay->stopped;
}

/* With --passes there is an end anyway, and a listener may yet retire the pages. */
static bool could_run_for_ever(const struct replay *replay)
{
	return replay->max_passes == U64_MAX && !replay->policy.program.command &&
	       !lab_is_needed(replay->dev, NULL);
}

static void further_passes(struct replay *replay)
{
	struct standstill standstill = {};

	while (!replay->stopped && replay->passes < replay->max_passes) {
		u64 flips = pcm_device_counter(replay->dev, PCM_CELL_FLIPS);
		u64 random = replay->player.random;

		replay->passes++;
		trace_pass(&replay->trace, replay_access, replay);
		if (replay->stopped || random != replay->player.random)
			continue;
		if (flips == pcm_device_counter(replay->dev, PCM_CELL_FLIPS))
			die("%s would never wear the disk out: pass %llu flipped no cell%s",
			    replay->trace.path, replay->passes,
			    replay->writes ? ", as its data was there already; try --random-data" :
					     ", as it has no writes");
		if (could_run_for_ever(replay) &&
		    standstill_is_reached(&standstill, &replay->player))
			die("%s would never wear the disk out: by pass %llu it flipped only %s",
			    replay->trace.path, replay->passes,
			    "metadata, which does not wear under meta_wear=off; try --random-data");
	}
	replay->stopped = replay->stopped ?: "end";
}

static const char *data_origin(const struct replay *replay)
{
	if (!replay->generated_writes)
		return "trace";
	return replay->generated_writes == replay->writes ? "generated" : "mixed";
}

static void add_hottest_page(struct json_object *result, struct pcm_device *dev)
{
	struct wear_map map = {};

	wear_map_read(&map, &(struct wear_source){ .dev = dev }, NULL);
	json_set_count(result, "hottest_page", map.hottest);
	json_set_count(result, "most_page_writes", map.page[map.hottest].writes);
	wear_map_free(&map);
}

static void warn(const struct replay *replay, double fullness)
{
	const struct pcm_device *dev = replay->dev;

	if (replay->failed_writes)
		note("warning: the disk is worn out, and refused %llu of the trace's writes",
		     replay->failed_writes);
	if (corrupt_writes(replay))
		note("warning: %llu writes were stored damaged", corrupt_writes(replay));
	if (pcm_policy_capacity(&dev->policy) < dev->leveller.pages && fullness < 1)
		note("the disk was %.3g%% full, and used its empty pages as spares; see --fill",
		     100 * fullness);
}

static void print_result(const struct replay *replay, bool json)
{
	double at_start = (double)replay->pages_at_start / replay->dev->leveller.pages;
	double fullness = (double)pages_with_data(replay->dev) / replay->dev->leveller.pages;
	struct json_object *result;
	struct status status;

	if (replay->generated_writes)
		note("generated random data for %llu of %llu writes%s", replay->generated_writes,
		     replay->writes,
		     replay->trace.options.random_data ? "" : ", which have none in the trace");
	warn(replay, fullness);
	status_from_device(&status, replay->dev);
	status_warn(&status);
	if (!json) {
		printf("trace: ");
		trace_report_print(&replay->trace);
		printf("replay: %llu accesses in %llu pass%s; data: %s; stopped: %s\n",
		       replay->accesses, replay->passes, replay->passes == 1 ? "" : "es",
		       data_origin(replay), replay->stopped);
		printf("disk: %.3g%% full at the start, %.3g%% at the end; %llu writes failed\n",
		       100 * at_start, 100 * fullness, replay->failed_writes);
		replayed_policy_show(&replay->policy, NULL);
		status_print_table(&status);
		return;
	}
	result = status_json(&status);
	trace_report_json(result, &replay->trace);
	json_set_count(result, "passes", replay->passes);
	json_set_count(result, "accesses", replay->accesses);
	json_set_text(result, "data", data_origin(replay));
	json_set_count(result, "generated_writes", replay->generated_writes);
	json_set_count(result, "failed_writes", replay->failed_writes);
	json_set_real(result, "fill", at_start);
	json_set_real(result, "fullness", fullness);
	replayed_policy_show(&replay->policy, result);
	add_hottest_page(result, replay->dev);
	json_set_text(result, "stopped", replay->stopped);
	json_print(result);
}

static void check_usage(struct replay *replay)
{
	const char *pipe;

	trace_prepare(&replay->trace);
	pipe = files_find_pipe(&replay->trace.files);
	if (!replay->max_passes)
		replay->max_passes = replay->loop ? U64_MAX : 1;
	replay->loop |= replay->max_passes > 1;
	if (replay->max_passes > 1 && pipe)
		die_usage("%s: only a regular file can be read more than once", pipe);
	replay->trace.repeats = replay->max_passes > 1;
}

static void protect(const char *path, const char *role, const char *output)
{
	struct stat kept, written;

	if (path && output && !stat(path, &kept) && !stat(output, &written) &&
	    S_ISREG(kept.st_mode) && kept.st_dev == written.st_dev && kept.st_ino == written.st_ino)
		die_usage("%s is the %s; it would be overwritten", output, role);
}

static void protect_inputs(const struct replay *replay, const char *config_path, const char *output)
{
	if (output && files_include(&replay->trace.files, output))
		die_usage("%s is the trace; it would be overwritten", output);
	protect(config_path && !strcmp(config_path, "-") ? "/dev/stdin" : config_path,
		"settings file", output);
}

/* Before the trace is read, which may take long. */
static void check_outputs(const struct replay *replay, const char *config_path)
{
	protect_inputs(replay, config_path, replay->log_path);
	protect_inputs(replay, config_path, replay->save_path);
	protect(replay->from_path, "snapshot to start from", replay->log_path);
	if (replay->save_path)
		sealed_check_writable(replay->save_path);
}

static void make_disk(struct replay *replay, const char *config_path, char **words)
{
	struct settings settings;
	int ret;

	if (replay->from_path && (config_path || *words))
		die_usage("--from takes the snapshot's settings, and no others");
	if (replay->from_path) {
		replay->dev = snapshot_open(replay->from_path);
	} else {
		settings_allow_auto_size();
		settings_load(&settings, config_path, words);
		if (settings.auto_size)
			settings.config.size = trace_size(&replay->trace);
		settings.config.simulated = true;
		replayed_policy_choose(&replay->policy, &settings);
		replay->dev = settings_create_device(&settings, NULL, NULL);
	}
	if (replay->dev->policy.holds_no_data)
		die_usage("retire=%s: cannot hold data, so it cannot replay a trace",
			  replay->dev->env.config.retire.text);
	if (replay->dev->scheme.forecast_only)
		die_usage("scheme=%s: only fast-forward models it, so it cannot replay a trace",
			  replay->dev->env.config.scheme.text);
	replay->trace.room = replay->wrap ? U64_MAX : replay->dev->env.config.size;
	if (replay->trace.options.compact)
		trace_size(&replay->trace);
	if (replay->from_path)
		replay->corrupt_before = pcm_device_counter(replay->dev, PCM_CORRUPT_WRITES);
	replay->player = player_for(replay->dev);
	replay->player.interrupted = interrupt_pending;
	replayed_policy_start(&replay->policy, replay->dev);
	ret = player_fill(&replay->player, filled_pages(&replay->dev->env.config, replay->fill));
	if (ret)
		die("--fill: %s", ret == -EIO ?
					  "too many of the disk's pages are dead to hold that" :
					  "out of memory; see mem_limit");
	replay->pages_at_start = pages_with_data(replay->dev);
}

static void start_outputs(struct replay *replay)
{
	if (replay->log_path) {
		replay->log = fopen(replay->log_path, "we");
		if (!replay->log)
			die("%s: %s", replay->log_path, strerror(errno));
	}
	protect(replay->log_path, "log", replay->save_path);
	take_sample(replay);
}

static void finish_outputs(struct replay *replay, bool json)
{
	take_sample(replay);
	progress_clear();
	replayed_policy_finish(&replay->policy);
	print_result(replay, json);
	if (replay->log && (ferror(replay->log) || fclose(replay->log)))
		die("%s: %s", replay->log_path, strerror(errno));
	if (replay->save_path)
		snapshot_save(replay->save_path, replay->dev);
}

static int run(int argc, char **argv)
{
	const char *config_path = NULL, *plugin = NULL;
	struct replay replay = { .trace.is_replayed = true, .passes = 1 };
	bool json = false;
	const struct cli_option options[] = {
		{ "loop", NULL, "Repeat the trace until a write fails", .given = &replay.loop },
		{ "passes", "N", "As --loop, but at most N times", .count = &replay.max_passes,
		  .min = 1 },
		{ "wrap", NULL, "Take addresses modulo the disk's size", .given = &replay.wrap },
		FILL_OPTION(&replay.fill),
		{ "from", "SNAPSHOT", "Start from a saved disk, with its settings",
		  .text = &replay.from_path },
		TRACE_OPTIONS(&replay.trace),
		POLICY_OPTION(&replay.policy.program),
		POLICY_TIMEOUT_OPTION(&replay.policy.program),
		{ "log", "FILE", "Log the status over time, as 'pcmctl watch' does",
		  .text = &replay.log_path },
		{ "save", "FILE", "Save the disk at the end, as 'pcmctl save' does",
		  .text = &replay.save_path },
		CONFIG_OPTION(&config_path),
		PLUGIN_OPTION(&plugin),
		JSON_OPTION(&json),
		{},
	};
	char **operands = parse_options(&replay_command, options, argc, argv);

	operands = trace_take_operands(&replay.trace, operands);
	check_usage(&replay);
	check_outputs(&replay, config_path);
	plugin_load(plugin);
	make_disk(&replay, config_path, operands);

	interrupt_catch();
	start_outputs(&replay);
	trace_pass(&replay.trace, replay_access, &replay);
	further_passes(&replay);
	finish_outputs(&replay, json);
	pcm_device_destroy(replay.dev);
	trace_release(&replay.trace);
	return interrupt_pending() ? EXIT_FAILURE : EXIT_SUCCESS;
}

static void print_more_help(void)
{
	trace_print_formats();
	settings_print_help();
}

const struct command replay_command = {
	.name = "replay",
	.operands = "TRACE... [KEY=VALUE...]",
	.summary = "Run a trace on a disk in this process, and print its status",
	.details =
		"TRACE is a file, a folder, or '-' for standard input, in a format below. It may\n"
		"be compressed or in a tar file, and several make one trace. size=auto gives a\n"
		"disk that just holds it. Writes that have no data in it get random data.\n"
		"Example: pcmctl replay job.iolog size=auto endurance=1e3 --loop --json",
	.more_help = print_more_help,
	.min_operands = 1,
	.max_operands = ANY_NUMBER,
	.run = run,
};
