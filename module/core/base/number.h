/* SPDX-License-Identifier: GPL-2.0 */
/* Exact conversions between users' numbers and integers. */
#ifndef PCM_BASE_NUMBER_H
#define PCM_BASE_NUMBER_H

#include "core/base/text.h"

/* Fractions are held in billionths. */
#define PCM_ONE 1000000000ULL

/* Each returns 0, -EINVAL if malformed, -ERANGE if too large or -EDOM if too fine. */
int pcm_parse_count(const char *word, u64 *count); /* 100, 1e8, 2.5e6 */
int pcm_parse_size(const char *word, u64 *bytes); /* 4096, 64M, 1.5GiB */
int pcm_parse_fraction(const char *word, u64 *billionths); /* 0.25, 1e-4, 10% */

void pcm_print_count(struct pcm_text *text, u64 count);
void pcm_print_size(struct pcm_text *text, u64 bytes);
void pcm_print_fraction(struct pcm_text *text, u64 billionths);

#endif
