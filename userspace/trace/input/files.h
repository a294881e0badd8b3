/* SPDX-License-Identifier: GPL-2.0 */
/* The files that a trace's name stands for. Errors exit. */
#ifndef PCM_TRACE_INPUT_FILES_H
#define PCM_TRACE_INPUT_FILES_H

#include "core/kernel.h"

struct trace_file {
	char *path;
	bool in_folder; /* the user did not name it, so it may be something else */
};

/* Starts as zeros. */
struct file_list {
	struct trace_file *files;
	u32 count;
};

/* @name is a file, "-", a folder, a pattern, or what comes before blktrace's ".blktrace.CPU". */
void files_add(struct file_list *list, const char *name);
void files_free(struct file_list *list);

/* Warns if they are some of blktrace's files, one for each CPU, but not all. */
void files_note_missing_cpus(const struct file_list *list);
/* Returns one that is not a regular file, or NULL. */
const char *files_find_pipe(const struct file_list *list);
/* Whether writing to @path would overwrite one of them. */
bool files_include(const struct file_list *list, const char *path);

#endif
