// SPDX-License-Identifier: GPL-2.0
#include <dirent.h>
#include <glob.h>
#include <sys/stat.h>
#include <unistd.h>

#include "pcmctl/cli/fail.h"
#include "trace/input/files.h"
#include "workload/memory.h"

static void add_file(struct file_list *list, const char *path, bool in_folder)
{
	if (strcmp(path, "-") && access(path, R_OK))
		die("%s: %s", path, strerror(errno));
	append_to(list->files, list->count,
		  (struct trace_file){ need_memory(strdup(path)), in_folder });
}

static bool is_folder(const char *path)
{
	struct stat info;

	return !stat(path, &info) && S_ISDIR(info.st_mode);
}

static int is_visible(const struct dirent *entry)
{
	return entry->d_name[0] != '.';
}

static void add_folder(struct file_list *list, const char *folder)
{
	const char *slash = folder[strlen(folder) - 1] == '/' ? "" : "/";
	struct dirent **entries;
	int count = scandir(folder, &entries, is_visible, versionsort);
	u32 before = list->count;

	if (count < 0)
		die("%s: %s", folder, strerror(errno));
	for (int i = 0; i < count; i++) {
		struct stat info;
		char *path;

		if (asprintf(&path, "%s%s%s", folder, slash, entries[i]->d_name) < 0)
			need_memory(NULL);
		if (!stat(path, &info) && !S_ISREG(info.st_mode))
			note("%s is left out: it is not a regular file", path);
		else
			add_file(list, path, true);
		free(path);
		free(entries[i]);
	}
	free(entries);
	if (list->count == before)
		die_usage("%s: the folder has no files", folder);
}

static int by_version(const void *a, const void *b)
{
	return strverscmp(*(char *const *)a, *(char *const *)b);
}

static void add_existing(struct file_list *list, const char *path)
{
	if (strcmp(path, "-") && is_folder(path))
		add_folder(list, path);
	else
		add_file(list, path, false);
}

static bool add_matches(struct file_list *list, const char *name, const char *suffix)
{
	char *pattern;
	glob_t found;
	int ret;

	if (asprintf(&pattern, "%s%s", name, suffix) < 0)
		need_memory(NULL);
	ret = glob(pattern, GLOB_NOSORT, NULL, &found);
	free(pattern);
	if (ret)
		return false;
	qsort(found.gl_pathv, found.gl_pathc, sizeof(char *), by_version);
	for (size_t i = 0; i < found.gl_pathc; i++)
		add_existing(list, found.gl_pathv[i]);
	globfree(&found);
	return true;
}

void files_add(struct file_list *list, const char *name)
{
	if (!strcmp(name, "-") || !access(name, F_OK) ||
	    !(add_matches(list, name, "") || add_matches(list, name, ".blktrace.[0-9]*")))
		add_existing(list, name);
}

void files_free(struct file_list *list)
{
	for (u32 i = 0; i < list->count; i++)
		free(list->files[i].path);
	free(list->files);
	*list = (struct file_list){};
}

void files_note_missing_cpus(const struct file_list *list)
{
	const char *path = list->files->path, *suffix = strstr(path, ".blktrace.");
	struct file_list all = {};
	char *stem;

	if (!suffix)
		return;
	stem = need_memory(strndup(path, suffix - path));
	add_matches(&all, stem, ".blktrace.[0-9]*");
	if (all.count > list->count)
		note("warning: reading only %u of the %u files %s.blktrace.*, one for each CPU",
		     list->count, all.count, stem);
	files_free(&all);
	free(stem);
}

const char *files_find_pipe(const struct file_list *list)
{
	for (u32 i = 0; i < list->count; i++) {
		const char *path = list->files[i].path;
		struct stat info;

		if (!strcmp(path, "-") || stat(path, &info) || !S_ISREG(info.st_mode))
			return path;
	}
	return NULL;
}

bool files_include(const struct file_list *list, const char *path)
{
	struct stat written, kept;

	if (stat(path, &written) || !S_ISREG(written.st_mode))
		return false;
	for (u32 i = 0; i < list->count; i++) {
		const char *name = list->files[i].path;

		if (!stat(strcmp(name, "-") ? name : "/dev/stdin", &kept) &&
		    kept.st_dev == written.st_dev && kept.st_ino == written.st_ino)
			return true;
	}
	return false;
}
