// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <unistd.h>

#include "core/config.h"
#include "pcmctl/fail.h"
#include "pcmctl/report/quote.h"
#include "pcmctl/report/runs.h"

const char *run_text(const struct run *run, const char *key)
{
	return json_object_get_string(json_object_object_get(run->facts, key)) ?: "";
}

double run_number(const struct run *run, const char *key)
{
	const char *text = run_text(run, key);
	char *end;
	double number = strtod(text, &end);

	return *text && !*end && isfinite(number) ? number : NAN;
}

double run_interval(const struct run *run, const char *key)
{
	struct run intervals = { .facts = json_object_object_get(run->facts, "ci95") };
	char *column = text_of("%s_ci95", key);
	double width = intervals.facts ? run_number(&intervals, key) : run_number(run, column);

	free(column);
	return width;
}

struct json_object *run_line_faults(const struct run *run)
{
	struct json_object *shares = json_object_object_get(run->facts, "line_faults");

	if (!json_object_is_type(shares, json_type_array))
		return NULL;
	return json_object_array_length(shares) ? shares : NULL;
}

bool run_is_simulation(const struct run *run)
{
	return !*run_text(run, "state");
}

double run_host_writes(const struct run *run)
{
	return (run_number(run, "bytes_written") / PCM_PAGE_SIZE +
		fmax(run_number(run, "aged_writes"), 0)) /
	       run_number(run, "pages_total");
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

static struct run *append(struct runs *runs)
{
	runs->run = need_memory(reallocarray(runs->run, runs->count + 1, sizeof(*runs->run)));
	return &runs->run[runs->count++];
}

struct run *runs_add(struct runs *runs, const char *source)
{
	struct run *run = append(runs);

	*run = (struct run){ .label = printable(basename(source)),
			     .sources = json_new_array(),
			     .facts = json_new_object() };
	json_append(run->sources, need_memory(json_object_new_string(source)));
	return run;
}

static void run_free(struct run *run)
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

static void merge(struct run *run, struct run *view, const char *source)
{
	if (run_is_simulation(run) || run_is_simulation(view) || (run->moments && view->moments) ||
	    (run->map.pages && view->map.pages))
		die_usage("%s: the label '%s' is taken; %s", source, run->label,
			  "only a log and the disk or snapshot that it describes can share one");
	if (strcmp(run_text(run, "config"), run_text(view, "config")))
		die_usage("%s: its settings differ from those of the other source of '%s'", source,
			  run->label);
	json_append(run->sources, need_memory(json_object_new_string(source)));
	if (run_host_writes(view) >= run_host_writes(run))
		swap(run->facts, view->facts);
	if (view->moments) {
		swap(run->history, view->history);
		run->moments = view->moments;
	}
	if (view->map.pages) {
		swap(run->map, view->map);
		swap(run->cells, view->cells);
	}
	run_free(view);
}

void runs_load(struct runs *runs, const char *operand)
{
	const char *source = operand;
	struct runs loaded = {};
	char *label = NULL;

	/* Labels and paths may both hold '=': the longest path that exists wins. */
	while (access(source, F_OK) && strchr(source, '='))
		source = strchr(source, '=') + 1;
	if (source > operand + 1) {
		char *typed = need_memory(strndup(operand, source - operand - 1));

		label = printable(typed);
		free(typed);
	}
	read_source(&loaded, source);
	if (label && loaded.count > 1)
		die_usage("%s holds %u runs, and a label names one", source, loaded.count);

	for_each_run(view, &loaded) {
		struct run *same = NULL;

		for_each_run(run, runs)
			if (label && run->labelled && !strcmp(run->label, label))
				same = run;
		if (label) {
			swap(view->label, label);
			view->labelled = true;
		}
		if (same)
			merge(same, view, source);
		else
			*append(runs) = *view;
	}
	free(label);
	free(loaded.run);
}

static bool has_word(const char *words, const char *word)
{
	size_t len = strlen(word);

	for (const char *at = words; (at = strstr(at, word)); at++)
		if ((at == words || at[-1] == ' ') && (!at[len] || at[len] == ' '))
			return true;
	return false;
}

static bool sets_apart(const struct runs *runs, const char *word)
{
	for_each_run(run, runs)
		if (run_is_simulation(run) && !has_word(run_text(run, "config"), word))
			return true;
	return false;
}

void runs_name(struct runs *runs)
{
	for_each_run(run, runs) {
		char *config = need_memory(strdup(run_text(run, "config"))), *rest = config, *word;
		PCM_DEFINE_TEXT(name, PCM_CONFIG_SIZE);

		while (!run->labelled && run_is_simulation(run) && (word = strsep(&rest, " ")))
			if (*word && sets_apart(runs, word))
				pcm_print(&name, "%s%s", name.buf[0] ? " " : "", word);
		if (name.buf[0]) {
			free(run->label);
			run->label = printable(name.buf);
		}
		free(config);
	}
}
