/* SPDX-License-Identifier: GPL-2.0 */
/* What the generators of binary and of symbol BCH codes have in common. */
#ifndef PCM_RECOVER_CODES_CONJUGATES_H
#define PCM_RECOVER_CODES_CONJUGATES_H

#include "core/kernel.h"

/*
 * The conjugates of alpha^@power are its repeated @q-th powers, where alpha has @order.
 * Returns how many there are, or 0 if one of them is a lower power.
 */
static inline u32 pcm_new_conjugates(u32 q, u32 order, u32 power)
{
	u32 count = 1;

	for (u32 next = power * q % order; next != power; next = next * q % order, count++)
		if (next < power)
			return 0;
	return count;
}

#endif
