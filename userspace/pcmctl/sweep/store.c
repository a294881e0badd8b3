// SPDX-License-Identifier: GPL-2.0
#include <sys/stat.h>
#include <unistd.h>

#include "core/base/random.h"
#include "pcmctl/cli/fail.h"
#include "pcmctl/sweep/store.h"

char *store_open(const char *folder)
{
	char *absolute;
	struct stat status;

	if (mkdir(folder, 0777) && errno != EEXIST)
		die("cannot make %s: %s", folder, strerror(errno));
	absolute = realpath(folder, NULL);
	if (!absolute || stat(absolute, &status))
		die("%s: %s", folder, strerror(errno));
	if (!S_ISDIR(status.st_mode))
		die("%s is not a folder", folder);
	return absolute;
}

static char *path_of(const char *folder, struct json_object *question, const char *suffix)
{
	const char *text = json_object_to_json_string_ext(question, JSON_C_TO_STRING_PLAIN);
	u64 hash = 0;
	char *path;

	for (need_memory((void *)text); *text; text++)
		hash = pcm_random_fork(hash, *text);
	if (asprintf(&path, "%s/%016llx.json%s", folder, hash, suffix) < 0)
		die("out of memory");
	return path;
}

static struct json_object *find(const char *folder, struct json_object *question)
{
	char *path = path_of(folder, question, "");
	struct json_object *outcome = json_object_from_file(path);

	if (!outcome_answers(outcome, question)) {
		if (!access(path, F_OK))
			note("%s is damaged or unreadable, and counts as missing", path);
		json_object_put(outcome);
		outcome = NULL;
	}
	free(path);
	return outcome;
}

struct json_object *store_get(const char *folder, const struct simulation *simulation)
{
	struct json_object *question = outcome_question(simulation);
	struct json_object *outcome = find(folder, question);
	char *config = need_memory(strdup(json_text(question, "config")));
	char *later = strstr(config, LATER_SETTINGS);

	if (!outcome && later && !strcmp(later, LATER_SETTINGS)) {
		*later = '\0';
		json_set_text(question, "config", config);
		outcome = find(folder, question);
		*later = *LATER_SETTINGS;
		if (outcome)
			json_set_text(outcome, "config", config);
	}
	json_object_put(question);
	free(config);
	return outcome;
}

void store_put(const char *folder, const struct simulation *simulation, struct json_object *outcome)
{
	struct json_object *question = outcome_question(simulation);
	char *path = path_of(folder, question, ""), *draft = path_of(folder, question, ".XXXXXX");
	mode_t mask = umask(0);
	int fd;

	umask(mask);
	fd = mkstemp(draft);
	if (fd < 0 || fchmod(fd, 0666 & ~mask) ||
	    json_object_to_fd(fd, outcome, JSON_C_TO_STRING_PLAIN) || close(fd) ||
	    rename(draft, path)) {
		int code = errno;

		if (fd >= 0)
			unlink(draft);
		die("cannot write %s: %s", path, strerror(code));
	}
	json_object_put(question);
	free(draft);
	free(path);
}
