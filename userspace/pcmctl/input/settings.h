/* SPDX-License-Identifier: GPL-2.0 */
/* A disk's settings as the user gave them: in a file, on the command line, or both. */
#ifndef PCMCTL_SETTINGS_H
#define PCMCTL_SETTINGS_H

#include "core/disk/device.h"

#define MAX_SETTINGS 64

struct settings {
	struct pcm_config config;
	const char *file;
	bool auto_size; /* size=auto, which does not count as given */
	/* By index into pcm_settings. */
	bool given[MAX_SETTINGS];
	u64 line[MAX_SETTINGS]; /* of @file; 0 for the command line */
};

#define CONFIG_OPTION(path)                                                                        \
	{                                                                                          \
		"config", "FILE", "Read settings from FILE; the command line wins", .text = (path) \
	}

/* Takes the defaults, then the file at @path (or NULL), then @words. Exits on a bad one. */
void settings_load(struct settings *settings, const char *path, char *const *words);

/* Has size=auto be accepted from now on. For a command that has a trace or a workload. */
void settings_allow_auto_size(void);
/* Whether @word is size=auto. Exits if it is, and that is not allowed. */
bool settings_is_auto_size(const char *word);

/* Drops quotes, and the blanks around '=' and ':'. */
void settings_tighten(char *line);

/* Gives a setting as if on the command line. Exits on a bad one. */
__printf(2, 3) void settings_set(struct settings *settings, const char *format, ...);
bool settings_given(const struct settings *settings, const char *key);

/* Exits with the reason that a disk was refused, and the place of the setting that it blames. */
_Noreturn void settings_fail(const struct settings *settings, int code, const char *reason);

/* Makes the disk in this process, or exits. @notify may be NULL. */
struct pcm_device *settings_create_device(const struct settings *settings, pcm_notify_fn *notify,
					  void *context);

/* For struct command's more_help. */
void settings_print_help(void);

/* The end of a printed configuration that the first release's lacks, at its default. */
#define LATER_SETTINGS " page_cov=0 defects=keep count=all weak_cells=192"

#endif
