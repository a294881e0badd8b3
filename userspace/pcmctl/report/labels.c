// SPDX-License-Identifier: GPL-2.0
#include <unistd.h>

#include "pcmctl/cli/fail.h"
#include "pcmctl/report/labels.h"
#include "pcmctl/output/quote.h"
#include "pcmctl/report/sources.h"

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
			*runs_append(runs) = *view;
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

static bool differs_in(const struct runs *runs, const struct run *one, const char *key)
{
	for_each_run(run, runs)
		if (run_is_simulation(run) && strcmp(run_text(run, key), run_text(one, key)))
			return true;
	return false;
}

static bool is_alike_but_for(const struct run *run, const struct run *one, const char *key)
{
	return !strcmp(run_text(run, "config"), run_text(one, "config")) &&
	       !strcmp(run_text(run, "policy"), run_text(one, "policy")) &&
	       !strcmp(run_text(run, "workload"), run_text(one, "workload")) &&
	       strcmp(run_text(run, key), run_text(one, key));
}

static bool has_sibling(const struct runs *runs, const struct run *one, const char *key)
{
	for_each_run(run, runs)
		if (*run_text(one, key) && run_is_simulation(run) &&
		    is_alike_but_for(run, one, key))
			return true;
	return false;
}

/* A folder keeps the results of each method, and of each version of the user's files. */
static void name_method(const struct runs *runs, const struct run *one, struct pcm_text *name)
{
	static const char *const numbers[] = { "fill", "rate", "write_width" };
	static const char *const digests[] = { "workload_digest", "policy_digest",
					       "plugin_digest" };

	if (has_sibling(runs, one, "engine"))
		pcm_print(name, "%s%.20s", name->buf[0] ? " " : "", run_text(one, "engine"));
	for (u32 i = 0; i < ARRAY_SIZE(numbers); i++) {
		char number[32];

		snprintf(number, sizeof(number), "%.9g", run_number(one, numbers[i]));
		if (has_sibling(runs, one, numbers[i]))
			pcm_print(name, "%s%s=%s", name->buf[0] ? " " : "", numbers[i], number);
	}
	for (u32 i = 0; i < ARRAY_SIZE(digests); i++)
		if (has_sibling(runs, one, digests[i]))
			pcm_print(name, "%s(version %.6s)", name->buf[0] ? " " : "",
				  run_text(one, digests[i]));
}

void runs_name(struct runs *runs)
{
	for_each_run(run, runs) {
		char *config = need_memory(strdup(run_text(run, "config"))), *rest = config, *word;
		PCM_DEFINE_TEXT(name, PCM_CONFIG_SIZE);

		if (!run->labelled && run_is_simulation(run) && differs_in(runs, run, "workload"))
			pcm_print(&name, "%.100s", run_text(run, "workload"));
		while (!run->labelled && run_is_simulation(run) && (word = strsep(&rest, " ")))
			if (*word && sets_apart(runs, word))
				pcm_print(&name, "%s%s", name.buf[0] ? " " : "", word);
		if (!run->labelled && *run_text(run, "policy") && differs_in(runs, run, "policy"))
			pcm_print(&name, "%s%.200s", name.buf[0] ? " " : "",
				  run_text(run, "policy"));
		if (!run->labelled)
			name_method(runs, run, &name);
		if (name.buf[0]) {
			free(run->label);
			run->label = printable(name.buf);
		}
		free(config);
	}
}
