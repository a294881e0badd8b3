// SPDX-License-Identifier: GPL-2.0
#include "core/base/text.h"

#define LONGEST_COMPARED 31

void pcm_print(struct pcm_text *text, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	text->len += vscnprintf(text->buf + text->len, text->size - text->len, format, args);
	va_end(args);
}

int pcm_refuse(struct pcm_text *err, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	err->len += vscnprintf(err->buf + err->len, err->size - err->len, format, args);
	va_end(args);
	return -EINVAL;
}

void pcm_blame(struct pcm_text *err, const char *key, const char *value)
{
	PCM_DEFINE_TEXT(prefix, 128);

	pcm_print(&prefix, "%.32s=%.80s: ", key, value);
	if (prefix.len >= err->size)
		return;
	err->len = min(err->len, err->size - 1 - prefix.len);
	memmove(err->buf + prefix.len, err->buf, err->len);
	memcpy(err->buf, prefix.buf, prefix.len);
	err->len += prefix.len;
	err->buf[err->len] = '\0';
}

/* Insertions, deletions, replacements and swaps of neighbours that turn @a into @b. */
static u32 edit_distance(const char *a, const char *b)
{
	u32 a_len = strnlen(a, LONGEST_COMPARED), b_len = strnlen(b, LONGEST_COMPARED);
	u8 rows[3][LONGEST_COMPARED + 1];

	for (u32 j = 0; j <= b_len; j++)
		rows[0][j] = j;
	for (u32 i = 1; i <= a_len; i++) {
		u8 *row = rows[i % 3], *above = rows[(i + 2) % 3], *two_above = rows[(i + 1) % 3];

		row[0] = i;
		for (u32 j = 1; j <= b_len; j++) {
			int best = min(row[j - 1], above[j]) + 1;

			best = min(best, above[j - 1] + (a[i - 1] != b[j - 1]));
			if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
				best = min(best, two_above[j - 2] + 1);
			row[j] = best;
		}
	}
	return rows[a_len % 3][b_len];
}

void pcm_suggest(struct pcm_text *err, const char *word,
		 const char *(*name_at)(const void *names, u32 index), const void *names)
{
	u32 best = strlen(word) / 3 + 2;
	const char *closest = NULL, *name;

	for (u32 i = 0; (name = name_at(names, i)); i++) {
		u32 distance = edit_distance(word, name);

		if (distance < best && distance < strlen(word)) {
			best = distance;
			closest = name;
		}
	}
	if (closest)
		pcm_print(err, " (did you mean '%s'?)", closest);
	for (u32 i = 0; (name = name_at(names, i)); i++)
		pcm_print(err, "%s%s", i ? ", " : "; allowed: ", name);
}
