// SPDX-License-Identifier: GPL-2.0
#include <sys/stat.h>
#include <unistd.h>

#include "core/base/random.h"
#include "pcmctl/cli/command.h"
#include "pcmctl/cli/fail.h"
#include "pcmctl/cli/interrupt.h"
#include "pcmctl/input/settings.h"
#include "pcmctl/input/snapshot.h"
#include "pcmctl/output/history.h"
#include "pcmctl/output/progress.h"
#include "pcmctl/output/wear_map.h"
#include "trace/trace.h"

/* Keeps the generated data apart from the streams that make the chip. */
#define DATA_STREAM 0x7265706c6179ULL
/* The log gets a row whenever the writes have grown by this part. */
#define LOG_GROWTH 100

struct replay {
	const char *path, *log_path, *save_path;
	struct trace_options trace_options;
	bool loop, wrap, random_data;
	u64 max_passes;

	struct pcm_device *dev;
	u64 random;
	const char *format;
	u64 passes, accesses, writes, generated_writes;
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

static int transfer(struct replay *replay, const struct access *access, u64 offset, u32 len)
{
	u64 page[PCM_PAGE_SIZE / sizeof(u64)];

	if (access->kind == ACCESS_READ)
		return pcm_device_read(replay->dev, offset, len, page);
	if (access->kind == ACCESS_DISCARD)
		return pcm_device_discard(replay->dev, offset, len);
	if (access->has_data)
		return pcm_device_write(replay->dev, offset, len, access->data);
	for (u32 i = 0; i < DIV_ROUND_UP(len, sizeof(u64)); i++)
		page[i] = pcm_random(&replay->random);
	return pcm_device_write(replay->dev, offset, len, page);
}

/* As on a disk, a request ends at its first error. The device counts it. */
static int apply(struct replay *replay, const struct access *access)
{
	u64 size = replay->dev->env.config.size, offset = access->offset % size;
	int ret = 0;

	for (u64 left = access->len; left && !ret && !interrupt_pending();) {
		u32 len = min_t(u64, left, PCM_PAGE_SIZE - offset % PCM_PAGE_SIZE);

		ret = transfer(replay, access, offset, len);
		offset = (offset + len) % size;
		left -= len;
	}
	return ret;
}

static void replay_access(struct replay *replay, const struct trace *trace, struct access *access)
{
	u64 size = replay->dev->env.config.size;
	int ret;

	if (!replay->wrap && (access->offset >= size || access->len > size - access->offset))
		text_fail(trace->file,
			  "%llu bytes at offset %llu go past the end of the %s disk; %s",
			  access->len, access->offset, bytes_text(size).text,
			  "give a larger size=, or --wrap");
	access->has_data &= !replay->random_data;
	replay->accesses++;
	replay->writes += access->kind == ACCESS_WRITE;
	replay->generated_writes += access->kind == ACCESS_WRITE && !access->has_data;

	ret = apply(replay, access);
	if (ret == -ENOMEM)
		die("%s:%llu: out of memory; see mem_limit", text_name(trace->file),
		    text_line_number(trace->file));
	if (replay->writes >= replay->next_sample)
		take_sample(replay);
	if (interrupt_pending())
		replay->stopped = "interrupted";
	else if (replay->loop && ret && access->kind != ACCESS_READ)
		replay->stopped = "worn-out";
	else if (replay->loop && pcm_device_counter(replay->dev, PCM_CORRUPT_WRITES))
		replay->stopped = "corrupt-write";
}

/* Returns the blkparse action that the trace has besides the chosen one, if any. */
static char replay_pass(struct replay *replay)
{
	struct access access;
	struct trace trace;

	trace_open(&trace, replay->path, &replay->trace_options);
	replay->format = trace.format->name;
	if (trace.format == &nvmain_format && replay->trace_options.only)
		die_usage("--only does not go with an NVMain trace, which names no files");
	while (!replay->stopped && trace_next(&trace, &access))
		replay_access(replay, &trace, &access);
	trace_close(&trace);
	return trace.other_action;
}

static bool can_reread(const char *path)
{
	struct stat info;

	/* A missing file is left to the reader, which says so. */
	return strcmp(path, "-") && (stat(path, &info) || S_ISREG(info.st_mode));
}

static void first_pass(struct replay *replay, bool action_given)
{
	struct trace_options *options = &replay->trace_options;
	char other = replay_pass(replay);

	if (!replay->accesses && other && !options->only) {
		if (action_given || !can_reread(replay->path))
			die_usage("%s: no %c events; try --action %c", replay->path,
				  toupper(options->action), toupper(other));
		note("%s has no Q events; replaying its %c events", replay->path, toupper(other));
		options->action = other;
		replay_pass(replay);
	}
	if (!replay->accesses)
		die_usage("%s: no reads, writes or discards%s%s", replay->path,
			  options->only ? " for " : "", options->only ?: "");
}

static void further_passes(struct replay *replay)
{
	while (!replay->stopped && replay->passes < replay->max_passes) {
		u64 flips = pcm_device_counter(replay->dev, PCM_CELL_FLIPS);

		replay->passes++;
		replay_pass(replay);
		if (!replay->stopped && flips == pcm_device_counter(replay->dev, PCM_CELL_FLIPS))
			die("%s would never wear the disk out: pass %llu flipped no cell%s",
			    replay->path, replay->passes,
			    replay->writes ? ", as its data was there already; try --random-data" :
					     ", as it has no writes");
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

static void print_result(const struct replay *replay, bool json)
{
	struct json_object *result;
	struct status status;

	if (replay->generated_writes)
		note("generated random data for %llu of %llu writes%s", replay->generated_writes,
		     replay->writes, replay->random_data ? "" : ", which have none in the trace");
	status_from_device(&status, replay->dev);
	if (!json) {
		printf("trace: %s, %llu accesses in %llu pass%s; data: %s; stopped: %s\n",
		       replay->format, replay->accesses, replay->passes,
		       replay->passes == 1 ? "" : "es", data_origin(replay), replay->stopped);
		status_print_table(&status);
		return;
	}
	result = status_json(&status);
	json_set_text(result, "format", replay->format);
	json_set_count(result, "passes", replay->passes);
	json_set_count(result, "accesses", replay->accesses);
	json_set_text(result, "data", data_origin(replay));
	json_set_count(result, "generated_writes", replay->generated_writes);
	add_hottest_page(result, replay->dev);
	json_set_text(result, "stopped", replay->stopped);
	json_print(result);
}

static void check_usage(struct replay *replay, const char *action)
{
	struct trace_options *options = &replay->trace_options;

	options->action = action ? tolower((unsigned char)action[0]) : 'q';
	if (action && (strlen(action) != 1 || !strchr("qdc", options->action)))
		die_usage("--action %s: allowed: Q, D, C", action);
	if (options->only && options->merge)
		die_usage("--only does not go with --merge");
	if (!replay->max_passes)
		replay->max_passes = replay->loop ? U64_MAX : 1;
	replay->loop |= replay->max_passes > 1;
	if (replay->loop && !can_reread(replay->path))
		die_usage("%s: only a regular file can be read more than once", replay->path);
}

static void protect(const char *path, const char *role, const char *output)
{
	struct stat kept, written;

	if (path && output && !stat(path, &kept) && !stat(output, &written) &&
	    S_ISREG(kept.st_mode) && kept.st_dev == written.st_dev && kept.st_ino == written.st_ino)
		die_usage("%s is the %s; it would be overwritten", output, role);
}

static void protect_input(const struct replay *replay, const char *path, const char *role)
{
	if (path && !strcmp(path, "-"))
		path = "/dev/stdin";
	protect(path, role, replay->log_path);
	protect(path, role, replay->save_path);
}

static void start_outputs(struct replay *replay, const char *config_path)
{
	/* A mistyped trace must not cost the user an earlier log. */
	if (strcmp(replay->path, "-") && access(replay->path, R_OK))
		die("%s: %s", replay->path, strerror(errno));
	protect_input(replay, replay->path, "trace");
	protect_input(replay, config_path, "settings file");
	/* A long run should not end with nowhere to put its disk. */
	if (replay->save_path)
		snapshot_check_writable(replay->save_path);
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
	print_result(replay, json);
	if (replay->log && (ferror(replay->log) || fclose(replay->log)))
		die("%s: %s", replay->log_path, strerror(errno));
	if (replay->save_path)
		snapshot_save(replay->save_path, replay->dev);
}

static int run(int argc, char **argv)
{
	const char *config_path = NULL, *action = NULL;
	struct replay replay = { .passes = 1 };
	bool json = false;
	const struct cli_option options[] = {
		{ "loop", NULL, "Repeat the trace until a write fails", .given = &replay.loop },
		{ "passes", "N", "As --loop, but at most N times", .count = &replay.max_passes,
		  .min = 1 },
		{ "wrap", NULL, "Take addresses modulo the disk's size", .given = &replay.wrap },
		{ "random-data", NULL, "Generate data even where the trace has some",
		  .given = &replay.random_data },
		{ "only", "NAME", "Replay one file (fio) or MAJOR,MINOR (blkparse)",
		  .text = &replay.trace_options.only },
		{ "merge", NULL, "Lay all the files or devices over each other",
		  .given = &replay.trace_options.merge },
		{ "action", "Q|D|C", "The blkparse events to replay (default Q)", .text = &action },
		{ "log", "FILE", "Log the status over time, as 'pcmctl watch' does",
		  .text = &replay.log_path },
		{ "save", "FILE", "Save the disk at the end, as 'pcmctl save' does",
		  .text = &replay.save_path },
		CONFIG_OPTION(&config_path),
		JSON_OPTION(&json),
		{},
	};
	char **operands = parse_options(&replay_command, options, argc, argv);
	struct settings settings;

	replay.path = operands[0];
	check_usage(&replay, action);
	settings_load(&settings, config_path, operands + 1);
	settings.config.simulated = true;
	replay.dev = settings_create_device(&settings, NULL, NULL);
	if (replay.dev->policy.holds_no_data)
		die_usage("retire=%s: cannot hold data, so it cannot replay a trace",
			  settings.config.retire.text);
	replay.random = pcm_random_fork(settings.config.seed, DATA_STREAM);

	interrupt_catch();
	start_outputs(&replay, config_path);
	first_pass(&replay, action);
	further_passes(&replay);
	finish_outputs(&replay, json);
	pcm_device_destroy(replay.dev);
	return interrupt_pending() ? EXIT_FAILURE : EXIT_SUCCESS;
}

const struct command replay_command = {
	.name = "replay",
	.operands = "TRACE [KEY=VALUE...]",
	.summary = "Run a trace on a disk in this process, and print its status",
	.details = "TRACE is a fio iolog (version 2 or 3), blkparse's text or an NVMain trace;\n"
		   "'-' is standard input. Writes that have no data in it get random data.\n"
		   "Example: pcmctl replay job.iolog size=4M endurance=1e3 --loop --json",
	.more_help = settings_print_help,
	.min_operands = 1,
	.max_operands = ANY_NUMBER,
	.run = run,
};
