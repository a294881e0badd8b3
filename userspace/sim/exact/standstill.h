/* SPDX-License-Identifier: GPL-2.0 */
/* Finds that real writes of a trace, repeated for ever, will wear the disk no further. */
#ifndef PCM_SIM_EXACT_STANDSTILL_H
#define PCM_SIM_EXACT_STANDSTILL_H

#include "sim/player.h"

/* Starts as zeros. */
struct standstill {
	u64 passes;
	u64 wear, random; /* at the last look */
};

/*
 * Call it after each pass, unless a program or a policy acts on corrected errors. It says so only
 * where that is certain, and may take as many passes again to notice.
 */
bool standstill_is_reached(struct standstill *standstill, const struct player *player);

#endif
