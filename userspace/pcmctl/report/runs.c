// SPDX-License-Identifier: GPL-2.0
#include <math.h>

#include "core/settings/config.h"
#include "pcmctl/cli/fail.h"
#include "pcmctl/output/quote.h"
#include "pcmctl/output/readable.h"
#include "pcmctl/report/runs.h"

const char *run_text(const struct run *run, const char *key)
{
	return json_text(run->facts, key);
}

double number_in(const char *text)
{
	char *end;
	double number = strtod(text, &end);

	return *text && !*end && isfinite(number) ? number : NAN;
}

double run_number(const struct run *run, const char *key)
{
	return number_in(run_text(run, key));
}

double run_interval(const struct run *run, const char *key)
{
	struct run intervals = { .facts = json_object_object_get(run->facts, "ci95") };
	char *column = text_of("%s_ci95", key);
	double width = intervals.facts ? run_number(&intervals, key) : run_number(run, column);

	free(column);
	return width;
}

struct json_object *run_list(const struct run *run, const char *key)
{
	struct json_object *list = json_object_object_get(run->facts, key);

	if (!json_object_is_type(list, json_type_array))
		return NULL;
	return json_object_array_length(list) ? list : NULL;
}

bool run_is_simulation(const struct run *run)
{
	return !*run_text(run, "state");
}

enum run_kind run_kind(const struct run *run)
{
	if (!run_is_simulation(run))
		return RUN_DISK;
	return *run_text(run, "workload") ? RUN_WORKLOAD : RUN_EVEN;
}

bool runs_have_years(const struct runs *runs)
{
	for_each_run(run, runs)
		if (run_kind(run) == RUN_WORKLOAD && !(run_number(run, "rate") > 0))
			return false;
	return true;
}

double run_share_avoided(const struct run *run)
{
	double avoided = run_number(run, "uncorrectable_avoided");

	return avoided / (avoided + run_number(run, "uncorrectable_writes"));
}

bool runs_have_scores(const struct runs *runs)
{
	for_each_run(run, runs)
		if (run_number(run, "uncorrectable_avoided") > 0)
			return true;
	return false;
}

bool run_has_ended(const struct run *run)
{
	return run_is_simulation(run) || !strcmp(run_text(run, "state"), "worn-out");
}

double run_host_writes(const struct run *run)
{
	return (run_number(run, "bytes_written") / PCM_PAGE_SIZE +
		fmax(run_number(run, "aged_writes"), 0)) /
	       run_number(run, "pages_total");
}

double run_years_at(const struct run *run, u32 moment)
{
	return run->history[moment].writes / run_number(run, "rate") / SECONDS_PER_YEAR;
}

void run_add_moment(struct run *run, struct moment moment)
{
	/* The array doubles at each power of two. */
	if (!(run->moments & (run->moments - 1)))
		run->history = need_memory(
			reallocarray(run->history, 2 * run->moments + 1, sizeof(moment)));
	run->history[run->moments++] = moment;
}

void run_add_present(struct run *run, const char *place)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	struct pcm_config config;
	struct moment now;

	pcm_config_init(&config);
	if (pcm_config_parse(&config, run_text(run, "config"), &err))
		die_usage("%s: %s", place, err.buf);
	now = (struct moment){ run_host_writes(run),
			       run_number(run, "effective_capacity") / config.size,
			       run_number(run, "stuck_cells") / run_number(run, "pages_total") };
	if (!isfinite(now.writes + now.capacity + now.faults) || run_is_simulation(run))
		die_usage("%s: one of %s is missing", place,
			  "state, bytes_written, effective_capacity, stuck_cells and pages_total");
	run_add_moment(run, now);
}

struct run *runs_append(struct runs *runs)
{
	runs->run = need_memory(reallocarray(runs->run, runs->count + 1, sizeof(*runs->run)));
	return &runs->run[runs->count++];
}

struct run *runs_add(struct runs *runs, const char *source)
{
	struct run *run = runs_append(runs);

	*run = (struct run){ .label = printable(basename(source)),
			     .sources = json_new_array(),
			     .facts = json_new_object() };
	json_append(run->sources, need_memory(json_object_new_string(source)));
	return run;
}

void run_free(struct run *run)
{
	free(run->label);
	json_object_put(run->sources);
	json_object_put(run->facts);
	free(run->history);
	wear_map_free(&run->map);
	free(run->cells);
}

void runs_free(struct runs *runs)
{
	for_each_run(run, runs)
		run_free(run);
	free(runs->run);
}
