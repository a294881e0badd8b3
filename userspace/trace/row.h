/* SPDX-License-Identifier: GPL-2.0 */
/* A line of a trace, cut into words. It is in lower case, and an empty field keeps its place. */
#ifndef PCM_TRACE_ROW_H
#define PCM_TRACE_ROW_H

#include "pcmctl/input/textfile.h"

#define TRACE_MAX_WORDS 256
#define HEX_DIGITS "0123456789abcdef"

/* Besides ';', ',' and a tab, a row may be cut at runs of blanks, or at all of these at once. */
#define CUT_AT_BLANKS ' '
#define CUT_AT_ANY '*'

struct trace_row {
	char separator; /* the caller sets it */
	const char *line; /* whole */
	u32 count; /* without the empty fields at the end; 0 for a line that says nothing */
	u32 seen; /* with them */
	const char *words[TRACE_MAX_WORDS];
	char cut_line[TEXT_LINE_MAX + TRACE_MAX_WORDS]; /* a copy, which holds the words */
};

/* Drops a comment at the end. Returns false if a quote is left open. */
bool row_cut(struct trace_row *row, const char *line);
/* Cuts the next row that says something. Returns false at the end. */
bool row_read(struct trace_row *row, struct text_file *file);

/* "" past the end. */
static inline const char *row_word(const struct trace_row *row, u32 index)
{
	return index < row->count ? row->words[index] : "";
}

static inline bool row_word_is(const struct trace_row *row, u32 index, const char *word)
{
	return !strcmp(row_word(row, index), word);
}

/* Where a word stands in the whole line. Only for CUT_AT_ANY. */
static inline const char *row_in_line(const struct trace_row *row, u32 index)
{
	return row->line + (row->words[index] - row->cut_line);
}

static inline u8 hex_value(char digit)
{
	return digit <= '9' ? digit - '0' : digit - 'a' + 10;
}

/* Whether @word is one of @list, as in "r/w". */
bool word_is_among(const char *word, const char *list);
bool word_is_whole(const char *word);
/* Also with a fraction or an exponent. */
bool word_is_number(const char *word);
/* With or without 0x, and of at most 64 bits. */
bool word_is_hex(const char *word);

/*
 * Whether the row has a word for each letter of @shape: 'i' for a whole number, 'n' for any
 * number, 'x' for a hexadecimal one, 'a' for a whole number or one with 0x, 'o' for R or W, and
 * '.' for anything. A '*' at the end allows more.
 */
bool row_has_shape(const struct trace_row *row, const char *shape);

#endif
