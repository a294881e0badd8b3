/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The one reader of files that people write. It streams, and hides what editors and
 * spreadsheets vary: UTF-8, UTF-16 or UTF-32, a byte-order mark, LF, CRLF or CR, blank
 * lines, '#' comments, letter case and stray spaces. Any error exits.
 */
#ifndef PCMCTL_TEXTFILE_H
#define PCMCTL_TEXTFILE_H

#include "core/kernel.h"

#define TEXT_LINE_MAX 8192

struct text_file;

/* A @path of "-" is standard input. @path must outlast the reader. */
struct text_file *text_open(const char *path);
void text_close(struct text_file *file);

/*
 * The next line that says something, trimmed and in lower case, or NULL at the end.
 * The caller may change it, until the next call.
 */
char *text_next_line(struct text_file *file);

const char *text_name(const struct text_file *file);
u64 text_line_number(const struct text_file *file);

/* Exits as for bad usage, with the file and the current line in front of the message. */
__printf(2, 3) _Noreturn void text_fail(const struct text_file *file, const char *format, ...);

/*
 * Cuts @line at its semicolons, or else its commas, or else its tabs, or else its runs of
 * spaces. Fields lose their quotes and padding, and empty ones at the end are dropped.
 * Returns how many there are, and fails if that is more than @capacity.
 */
u32 text_split(const struct text_file *file, char *line, char **fields, u32 capacity);

/* The whole number, from 0 to @max, in @field. @what names the field in an error. */
u64 text_count(const struct text_file *file, const char *what, const char *field, u64 max);

#endif
