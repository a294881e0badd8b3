// SPDX-License-Identifier: GPL-2.0
#include <locale.h>
#include <wchar.h>
#include <wctype.h>

#include "pcmctl/cli/fail.h"
#include "pcmctl/output/quote.h"

#define SHELL_HARMLESS ".,:=+-_/%"
#define WORD_JOINER "\xe2\x81\xa0" /* has no width */

char *text_of(const char *format, ...)
{
	va_list args;
	char *text;
	int len;

	va_start(args, format);
	len = vasprintf(&text, format, args);
	va_end(args);
	return need_memory(len < 0 ? NULL : text);
}

char *printable(const char *text)
{
	static locale_t utf8;
	char *copy = need_memory(strdup(text));
	locale_t before;

	/* Without this locale, the current one lets only ASCII through. */
	utf8 = utf8 ?: newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);
	before = uselocale(utf8);
	for (char *at = copy; *at;) {
		mbstate_t state = {};
		wchar_t character;
		ssize_t len = mbrtowc(&character, at, strnlen(at, MB_CUR_MAX), &state);

		if (len > 0 && iswprint(character))
			at += len;
		else
			*at++ = '?';
	}
	uselocale(before);
	return copy;
}

void put_html(FILE *out, const char *text)
{
	char *clean = printable(text);

	for (const char *c = clean; *c; c++)
		if (strchr("<>&\"'", *c))
			fprintf(out, "&#%d;", *c);
		else
			fputc(*c, out);
	free(clean);
}

void put_csv(FILE *out, const char *text)
{
	char *clean = printable(text);

	/* A spreadsheet would run these as a formula. */
	fputs(strspn(clean + strspn(clean, " "), "=+-@") ? "\"'" : "\"", out);
	for (const char *c = clean; *c; c++) {
		if (*c == '"')
			fputc('"', out);
		fputc(*c, out);
	}
	fputc('"', out);
	free(clean);
}

/* gnuplot runs `commands` and expands @macros before it reads octal escapes. */
void put_gnuplot(FILE *out, const char *text)
{
	fputc('"', out);
	for (const char *c = text; *c; c++) {
		/* gnuplot leaves '>' bare in SVG, where "]]>" is an error. */
		if (*c == '>' && c > text && c[-1] == ']')
			fputs(WORD_JOINER, out);
		if (isalnum((unsigned char)*c) || (*c & 0x80) || strchr(" .,:=+-_/()", *c))
			fputc(*c, out);
		else
			fprintf(out, "\".\"\\%03o\".\"", *c);
	}
	fputc('"', out);
}

static void put_shell_text(FILE *out, const char *text, const char *harmless)
{
	char *clean = printable(text);

	for (const char *c = clean; *c; c++) {
		if (isalnum((unsigned char)*c) || (*c & 0x80) || strchr(harmless, *c))
			fputc(*c, out);
		else
			fprintf(out, "\\&#%d;", *c);
	}
	free(clean);
}

void put_shell_words(FILE *out, const char *words)
{
	put_shell_text(out, words, " " SHELL_HARMLESS);
}

void put_shell_word(FILE *out, const char *word)
{
	put_shell_text(out, word, SHELL_HARMLESS);
}

void put_url_data(FILE *out, FILE *in)
{
	for (int c; (c = fgetc(in)) != EOF;)
		if (c < ' ' || c > '~' || strchr("%#\"<>&", c))
			fprintf(out, "%%%02X", c);
		else
			fputc(c, out);
}
