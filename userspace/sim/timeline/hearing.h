/* SPDX-License-Identifier: GPL-2.0 */
/* Corrected errors on the timeline, and the orders that they lead to. */
#ifndef PCM_SIM_HEARING_H
#define PCM_SIM_HEARING_H

#include "sim/timeline/state.h"

/* Starts the chip's lab. The data must have been placed. */
void hearing_open(struct timeline *t, void (*note_capacity)(struct timeline *t));

/* Makes a report that the page is due for, if there is one. */
bool hearing_report(struct timeline *t, u32 page);

#endif
