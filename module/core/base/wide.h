/* SPDX-License-Identifier: GPL-2.0 */
/* Counts of 128 bits. The kernel can add and multiply them, but neither divide nor print them. */
#ifndef PCM_BASE_WIDE_H
#define PCM_BASE_WIDE_H

#include "core/base/text.h"

/* Room for the digits of any of them. */
#define PCM_WIDE_SIZE 40

/* Returns the remainder. */
u32 pcm_wide_divide(__uint128_t *number, u32 divisor);
void pcm_wide_print(struct pcm_text *out, __uint128_t number);

#endif
