// SPDX-License-Identifier: GPL-2.0
#include <float.h>
#include <math.h>

#include "core/settings/config.h"
#include "core/settings/registry.h"
#include "pcmctl/output/quote.h"
#include "pcmctl/output/readable.h"
#include "pcmctl/report/repeat.h"

/* Each is both a key of the facts and an option of sim. */
static const char *const users_files[] = { "workload", "policy", "plugin" };

/* NULL if the source does not give them, as CSV does not. */
static struct json_object *trace_options_of(const struct run *run)
{
	struct json_object *options = json_object_object_get(run->facts, "trace_options");

	return json_object_is_type(options, json_type_object) ? options : NULL;
}

static bool is_built_in(const char *config, enum pcm_layer layer)
{
	char *key = text_of(" %s=", pcm_layer_key(layer)), name[PCM_WORD_SIZE] = "";
	const char *word = strstr(config, key);

	if (word)
		strscpy(name, word + strlen(key), sizeof(name));
	name[strcspn(name, ":, ")] = '\0';
	free(key);
	return !word || pcm_kind_find(layer, name);
}

static bool lacks_plugin(const struct run *run)
{
	for (enum pcm_layer layer = 0; layer < PCM_NR_LAYERS; layer++)
		if (!is_built_in(run_text(run, "config"), layer))
			return !*run_text(run, "plugin");
	return false;
}

/* A result has '?' for each character that cannot be printed. */
static bool may_be_altered(const struct run *run)
{
	for (u32 i = 0; i < ARRAY_SIZE(users_files); i++)
		if (strchr(run_text(run, users_files[i]), '?'))
			return true;
	return strchr(run_text(run, "trace_options"), '?');
}

const char *repeat_claim(const struct run *run)
{
	if (!run_is_simulation(run))
		return "This makes the same chip, unworn";
	if (lacks_plugin(run))
		return "It used a plug-in that the source does not name. The rest of its command was";
	if (run_kind(run) == RUN_WORKLOAD && !trace_options_of(run))
		return "The source leaves out any options of a trace. The rest of its command was";
	if (!strcmp(run_text(run, "workload"), "-"))
		return "It read its workload from standard input, with this command";
	if (may_be_altered(run))
		return "Its command was this, where a ? may stand for a character that cannot be shown";
	for (u32 i = 0; i < ARRAY_SIZE(users_files); i++)
		if (*run_text(run, users_files[i]))
			return "This repeats it, in a folder with the same files";
	return "This repeats it";
}

static void put_option(FILE *out, const char *name, const char *value)
{
	fputs(" --", out);
	put_shell_word(out, name);
	fputs(value ? "=" : "", out);
	put_shell_word(out, value ?: "");
}

static void put_trace_options(FILE *out, struct json_object *options)
{
	json_object_object_foreach(options, name, value)
		put_option(out, name,
			   json_object_is_type(value, json_type_string) ?
				   json_object_get_string(value) :
				   NULL);
}

/* A rate that is no whole number of bytes in any unit was not typed: it is the workload's own. */
static void put_rate(FILE *out, double rate)
{
	static const char *const units[] = { "h", "d", "y", "s" };

	for (u32 i = 0; rate > 0 && i < ARRAY_SIZE(units); i++) {
		double bytes = rate * seconds_in(units[i]);

		if (bytes < 0x1p64 && fabs(bytes - round(bytes)) <= 2 * DBL_EPSILON * bytes) {
			fprintf(out, " --rate %.0f/%s", bytes, units[i]);
			return;
		}
	}
}

void repeat_put_command(FILE *out, const struct run *run)
{
	double runs = run_number(run, "runs"), width = run_number(run, "write_width");

	fprintf(out, "<pre>pcmctl %s ", run_is_simulation(run) ? "sim" : "create");
	put_shell_words(out, run_text(run, "config"));
	for (u32 i = 0; i < ARRAY_SIZE(users_files); i++)
		if (*run_text(run, users_files[i]))
			put_option(out, users_files[i], run_text(run, users_files[i]));
	if (trace_options_of(run))
		put_trace_options(out, trace_options_of(run));
	if (run_kind(run) == RUN_WORKLOAD && run_number(run, "fill") > 0)
		fprintf(out, " --fill %.9g", run_number(run, "fill"));
	put_rate(out, run_number(run, "rate"));
	if (runs > 1)
		fprintf(out, " --runs %.0f", runs);
	if (width < PCM_PAGE_BITS)
		fprintf(out, " --write-width %.0f", width);
	if (!strcmp(run_text(run, "engine"), "exact"))
		fputs(" --exact", out);
	fputs("</pre>\n", out);
}
