/* SPDX-License-Identifier: GPL-2.0 */
/* Keeps users' text as text, in each language that a report writes. */
#ifndef PCMCTL_OUTPUT_QUOTE_H
#define PCMCTL_OUTPUT_QUOTE_H

#include "core/kernel.h"

/* These two return a string for free(). */
__printf(1, 2) char *text_of(const char *format, ...);
/* Has '?' for each control character, and for each byte that is not UTF-8. */
char *printable(const char *text);

void put_html(FILE *out, const char *text);
void put_csv(FILE *out, const char *text);
void put_gnuplot(FILE *out, const char *text);
/* Space-separated words of a shell command, inside HTML. */
void put_shell_words(FILE *out, const char *words);
void put_shell_word(FILE *out, const char *word);
/* The rest of @in, as the payload of a data: URL in a double-quoted attribute. */
void put_url_data(FILE *out, FILE *in);

#endif
