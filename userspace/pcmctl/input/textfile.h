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
/* Returns less than @size only at the end. */
typedef size_t text_read_fn(void *source, void *buffer, size_t size);
struct text_file *text_open_source(const char *name, text_read_fn *read, void *source);
void text_close(struct text_file *file);

/*
 * The next line that says something, trimmed and in lower case, or NULL at the end.
 * The caller may change it, until the next call.
 */
char *text_next_line(struct text_file *file);

/* Leaves the lines from here on in the case that they were written in. */
void text_keep_case(struct text_file *file);

/* Each of these two is for a file just opened, and uses it up. */
/* The first character that is not white space, or 0 if there is none. */
char text_first_character(struct text_file *file);
/* The whole text as written, but in UTF-8 and with spaces for byte-order marks. For free(). */
char *text_read_all(struct text_file *file, size_t max, size_t *len);

/* Whether a file that starts like this could be text. */
bool text_is_plausible(const void *start, size_t len);

const char *text_name(const struct text_file *file);
u64 text_line_number(const struct text_file *file);
/* False for a last line that has no line end. */
bool text_line_is_ended(const struct text_file *file);

/* Exits as for bad usage, with the file and the current line in front of the message. */
__printf(2, 3) _Noreturn void text_fail(const struct text_file *file, const char *format, ...);

/*
 * For rows.c, where quotes can hold a '#' or a line's end. The next line in lower case, even
 * if blank, with its comment and padding; or NULL at the end.
 */
char *text_next_whole_line(struct text_file *file);
/* Has the next call return the same line. */
void text_unread_line(struct text_file *file);
/* Cuts the comment and the padding off @line. Returns "" if it says nothing. */
char *text_content(char *line);
/* Refuses a spreadsheet's error value, which looks like a comment but stands for a number. */
void text_check_comment(const struct text_file *file, const char *comment);
/* Has errors name an earlier line, until the next is read. */
void text_blame_line(struct text_file *file, u64 line_number);

/* The whole number, from 0 to @max, in @field. @what names the field in an error. */
u64 text_count(const struct text_file *file, const char *what, const char *field, u64 max);

#endif
