// SPDX-License-Identifier: GPL-2.0
#include "core/base/wide.h"

u32 pcm_wide_divide(__uint128_t *number, u32 divisor)
{
	__uint128_t quotient = 0;
	u64 rest = 0;

	for (u32 i = 0; i < 4; i++, *number <<= 32) {
		rest = rest << 32 | (u64)(*number >> 96);
		quotient = quotient << 32 | rest / divisor;
		rest %= divisor;
	}
	*number = quotient;
	return rest;
}

void pcm_wide_print(struct pcm_text *out, __uint128_t number)
{
	char digits[PCM_WIDE_SIZE], *first = &digits[PCM_WIDE_SIZE - 1];

	*first = '\0';
	do
		*--first = '0' + pcm_wide_divide(&number, 10);
	while (number);
	pcm_print(out, "%s", first);
}
