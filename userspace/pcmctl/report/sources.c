// SPDX-License-Identifier: GPL-2.0
/* Tells what a source is by its content, and reads all kinds but CSV. */
#include <dirent.h>
#include <math.h>
#include <sys/stat.h>
#include <unistd.h>

#include "pcmctl/cli/command.h"
#include "pcmctl/cli/fail.h"
#include "pcmctl/input/settings.h"
#include "pcmctl/input/snapshot.h"
#include "pcmctl/input/textfile.h"
#include "pcmctl/output/status.h"
#include "pcmctl/output/quote.h"
#include "pcmctl/report/sources.h"

#define MAX_JSON_SIZE (1U << 30)

static void read_wear(struct run *run, const struct wear_source *source)
{
	struct pcmemu_error err;

	need_success(wear_map_read(&run->map, source, &err), &err);
	if (!run->map.page[run->map.hottest].writes)
		return;
	run->cells = need_memory(malloc(sizeof(*run->cells)));
	need_success(cell_map_read(run->cells, source, run->map.hottest, &err), &err);
}

static void set_facts(struct run *run, struct json_object *facts)
{
	char *config = text_of("%s%s", json_text(facts, "config"), LATER_SETTINGS);

	/* So that the first release's results are not told apart by a setting that it lacked. */
	if (strstr(config, " mem_limit=") && !strstr(json_text(facts, "config"), "page_cov="))
		json_set_text(facts, "config", config);
	free(config);
	json_object_put(run->facts);
	run->facts = facts;
}

static void read_disk(struct runs *runs, const char *name)
{
	struct wear_source source = { .disk = disk_operand(name) };
	struct run *run = runs_add(runs, name);
	struct pcmemu_error err;
	struct status status;

	need_success(status_from_disk(&status, source.disk, &err), &err);
	set_facts(run, status_json(&status));
	read_wear(run, &source);
}

static void read_snapshot(struct runs *runs, const char *path)
{
	struct wear_source source = { .dev = snapshot_open(path) };
	struct run *run = runs_add(runs, path);
	struct status status;

	status_from_device(&status, source.dev);
	set_facts(run, status_json(&status));
	read_wear(run, &source);
	pcm_device_destroy(source.dev);
}

static void need_numbers(struct json_object *array, const char *what, const char *path)
{
	for (size_t i = 0; i < json_object_array_length(array); i++) {
		struct json_object *value = json_object_array_get_idx(array, i);

		if ((!json_object_is_type(value, json_type_int) &&
		     !json_object_is_type(value, json_type_double)) ||
		    !isfinite(json_object_get_double(value)))
			die_usage("%s: %.80s in %s is not a number", path,
				  json_object_to_json_string(value), what);
	}
}

static void read_curve(struct run *run, struct json_object *curve, const char *path)
{
	for (size_t i = 0; i < json_object_array_length(curve); i++) {
		struct json_object *pair = json_object_array_get_idx(curve, i);

		if (!json_object_is_type(pair, json_type_array) ||
		    json_object_array_length(pair) != 2)
			die_usage("%s: a point of the curve is not a pair", path);
		need_numbers(pair, "the curve", path);
		run_add_moment(run,
			       (struct moment){
				       json_object_get_double(json_object_array_get_idx(pair, 0)),
				       json_object_get_double(json_object_array_get_idx(pair, 1)),
				       NAN });
	}
}

static bool has(struct json_object *object, const char *key, enum json_type type)
{
	return json_object_is_type(json_object_object_get(object, key), type);
}

static bool is_sample(struct json_object *result)
{
	return json_object_object_get(result, "seconds");
}

/* The lines of "watch --json" are one run, as long as they are of one file and one disk. */
static struct run *run_for(struct runs *runs, struct json_object *result, const char *path)
{
	struct run *last = runs->count ? &runs->run[runs->count - 1] : NULL;

	if (last && is_sample(result) && is_sample(last->facts) &&
	    !strcmp(json_object_get_string(json_object_array_get_idx(last->sources, 0)), path) &&
	    !strcmp(run_text(last, "device"), json_text(result, "device")))
		return last;
	return runs_add(runs, path);
}

static void read_result(struct runs *runs, struct json_object *result, const char *path)
{
	struct run *run;

	if (json_object_is_type(result, json_type_array)) {
		for (size_t i = 0; i < json_object_array_length(result); i++)
			read_result(runs, json_object_array_get_idx(result, i), path);
		return;
	}
	if (!has(result, "config", json_type_string) ||
	    (!has(result, "state", json_type_string) && !has(result, "curve", json_type_array)))
		die_usage("%s: not the JSON of sim, sweep, status, replay or watch", path);

	run = run_for(runs, result, path);
	set_facts(run, json_object_get(result));
	if (run_list(run, "line_faults"))
		need_numbers(run_list(run, "line_faults"), "line_faults", path);
	if (has(result, "curve", json_type_array))
		read_curve(run, json_object_object_get(result, "curve"), path);
	if (is_sample(result))
		run_add_present(run, path);
}

static size_t read_whole(const char *path, char **text)
{
	struct text_file *file = text_open(path);
	size_t len;

	*text = text_read_all(file, MAX_JSON_SIZE, &len);
	text_close(file);
	if (!len)
		die_usage("%s: the file is empty", path);
	return len;
}

static _Noreturn void refuse_json(const char *path, const char *text, const char *at,
				  const char *cause)
{
	u64 line = 1;

	for (; text < at && *text; text++)
		line += *text == '\n';
	die_usage("%s:%llu: bad JSON: %s", path, line, cause);
}

static void read_json(struct runs *runs, const char *path)
{
	struct json_tokener *tokener = need_memory(json_tokener_new());
	char *text;
	size_t len = read_whole(path, &text);

	if (strlen(text) < len)
		refuse_json(path, text, text + len, "a zero byte");
	for (char *at = text; *(at += strspn(at, " \t\r\n"));) {
		struct json_object *result = json_tokener_parse_ex(tokener, at,
								   text + len + 1 - at);
		enum json_tokener_error error = json_tokener_get_error(tokener);

		at += json_tokener_get_parse_end(tokener);
		if (error != json_tokener_success)
			refuse_json(path, text, at, json_tokener_error_desc(error));
		read_result(runs, result, path);
		json_object_put(result);
	}
	json_tokener_free(tokener);
	free(text);
}

static int is_json_name(const struct dirent *entry)
{
	return entry->d_name[0] != '.' && !strcmp(strrchr(entry->d_name, '.') ?: "", ".json");
}

static int by_settings(const void *a, const void *b)
{
	return strverscmp(run_text(a, "workload"), run_text(b, "workload"))	?:
		       strverscmp(run_text(a, "config"), run_text(b, "config")) ?:
		       strverscmp(run_text(a, "policy"), run_text(b, "policy"));
}

/* A sweep names its files by a hash, so their order means nothing. */
static void read_folder(struct runs *runs, const char *folder)
{
	struct dirent **entries;
	int count = scandir(folder, &entries, is_json_name, versionsort);

	if (count < 0)
		die("%s: %s", folder, strerror(errno));
	for (int i = 0; i < count; i++) {
		char *path = text_of("%s/%s", folder, entries[i]->d_name);

		read_json(runs, path);
		free(path);
		free(entries[i]);
	}
	free(entries);
	if (runs->count)
		qsort(runs->run, runs->count, sizeof(*runs->run), by_settings);
}

static bool is_json(const char *path)
{
	struct text_file *file = text_open(path);
	char first = text_first_character(file);

	text_close(file);
	if (!first)
		die_usage("%s: the file is empty", path);
	return first == '{' || first == '[';
}

void read_source(struct runs *runs, const char *source)
{
	const char *number = source + (strncmp(source, "pcm", 3) ? 0 : 3);
	struct stat info;

	if (stat(source, &info)) {
		if (strncmp(source, "/dev/pcm", 8) &&
		    (!*number || number[strspn(number, "0123456789")]))
			die("%s: %s", source, strerror(errno));
		read_disk(runs, source);
	} else if (S_ISBLK(info.st_mode)) {
		read_disk(runs, source);
	} else if (S_ISDIR(info.st_mode)) {
		read_folder(runs, source);
	} else if (!S_ISREG(info.st_mode)) {
		die_usage("%s: not a disk, a file or a folder", source);
	} else if (!strcmp(source, "-")) {
		/* This is a file, which the text reader would take for standard input. */
		read_source(runs, "./-");
	} else if (is_sealed(&snapshot_format, source)) {
		read_snapshot(runs, source);
	} else if (is_json(source)) {
		read_json(runs, source);
	} else {
		read_csv_source(runs, source);
	}
	if (!runs->count)
		die_usage("%s holds no results", source);
}
