/* SPDX-License-Identifier: GPL-2.0 */
/* Recorded I/O, read one access at a time. A trace's first line tells its format. Errors exit. */
#ifndef TRACE_H
#define TRACE_H

#include "pcmctl/input/textfile.h"
#include "workload/access.h"

#define TRACE_MAX_WORDS 64
#define TRACE_MAX_LEN (1ULL << 41)

struct trace_options {
	const char *only; /* the one file or device to replay, or NULL */
	bool merge; /* lay all the files or devices over each other */
	char action; /* the blkparse event that stands for a request: 'q', 'd' or 'c' */
};

struct trace {
	const struct trace_options *options;
	const struct trace_format *format;
	struct text_file *file;
	bool has_line; /* @words is yet to be parsed */
	const char *line; /* whole */
	char cut_line[TEXT_LINE_MAX + 1]; /* a copy, which holds the words */
	u32 count;
	char *words[TRACE_MAX_WORDS];
	u32 version; /* from the header, if there is one */
	char other_action; /* an event that could stand in for options->action, once seen */
	char target[TEXT_LINE_MAX + 1]; /* the file or device of the first access */
};

/* Both functions look at the current line's words. */
struct trace_format {
	const char *name;
	bool (*recognises)(const struct trace *trace);
	/* Returns false for a line that is in order, but moves no data. */
	bool (*parse)(struct trace *trace, struct access *access);
};

extern const struct trace_format fio_format, blkparse_format, nvmain_format;

void trace_open(struct trace *trace, const char *path, const struct trace_options *options);
/* Returns false at the end. */
bool trace_next(struct trace *trace, struct access *access);
void trace_close(struct trace *trace);

/* For the formats. Whether the accesses to the file or device called @name are replayed. */
bool trace_selects(struct trace *trace, const char *name);
/*
 * Copies the text from word @first up to word @end, as written. Neither @end nor the word
 * before @first may be empty. @name has room for a line.
 */
void trace_name(const struct trace *trace, u32 first, u32 end, char *name);
bool trace_word_is(const struct trace *trace, u32 index, const char *word);
bool trace_word_is_number(const struct trace *trace, u32 index);

#endif
