/* SPDX-License-Identifier: GPL-2.0 */
/* Messages for users, built in a bounded buffer that truncates and stays terminated. */
#ifndef PCM_BASE_TEXT_H
#define PCM_BASE_TEXT_H

#include "core/kernel.h"

struct pcm_text {
	char *buf;
	size_t size;
	size_t len;
};

/* An empty text on the stack; pass &name. */
#define PCM_DEFINE_TEXT(name, bytes) \
	char name##_buf[bytes] = ""; \
	struct pcm_text name = { .buf = name##_buf, .size = bytes }

#define PCM_ERROR_SIZE 512

static inline struct pcm_text pcm_text_in(char *buf, size_t size)
{
	buf[0] = '\0';
	return (struct pcm_text){ .buf = buf, .size = size };
}

static inline void pcm_text_cut(struct pcm_text *text, size_t len)
{
	text->len = len;
	text->buf[len] = '\0';
}

__printf(2, 3) void pcm_print(struct pcm_text *text, const char *format, ...);

/* Appends the reason to @err and returns -EINVAL. */
__printf(2, 3) int pcm_refuse(struct pcm_text *err, const char *format, ...);

/* Puts "KEY=VALUE: " in front of the reason. */
void pcm_blame(struct pcm_text *err, const char *key, const char *value);

/* Lists the names that @name_at returns, up to its first NULL, and the one closest to @word. */
void pcm_suggest(struct pcm_text *err, const char *word,
		 const char *(*name_at)(const void *names, u32 index), const void *names);

#endif
