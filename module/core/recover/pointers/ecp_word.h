/* SPDX-License-Identifier: GPL-2.0 */
/*
 * ECP in the usual layout, where a table is one word, and a pointer covers exactly one row.
 * These do just what ecp_table.h would, in the cases that are common, and decline the others.
 */
#ifndef PCM_RECOVER_POINTERS_ECP_WORD_H
#define PCM_RECOVER_POINTERS_ECP_WORD_H

#include "core/recover/pointers/ecp_table.h"

/* For the ops of the same names. @meta is room for a word for each line. */
void pcm_ecp_word_read_rows(const struct pcm_ecp_table *table, const struct pcm_line *line,
			    u64 marked, u64 *patterns);
u64 pcm_ecp_word_mend_rows(const struct pcm_ecp_table *table, const struct pcm_line *line,
			   u64 marked, u64 wrong, const u64 *patterns, u64 *meta);

/* Each returns whether it has done the job. If not, it has at most programmed the pattern. */
bool pcm_ecp_word_write(const struct pcm_ecp_table *table, const struct pcm_line *line,
			const u64 *pattern);
bool pcm_ecp_word_forecast(const struct pcm_ecp_table *table, struct pcm_forecast *forecast);

#endif
