/* SPDX-License-Identifier: GPL-2.0 */
/* Divides a profile's pages into residents and the spread, and follows a leveller's moves. */
#ifndef PCM_SIM_CAST_H
#define PCM_SIM_CAST_H

#include "sim/timeline/state.h"

/* Makes the residents and the spread, and marks the floating slots. t->needed must be set. */
void cast_choose(struct timeline *t);
/* Under a leveller, puts the residents on their first pages. */
void cast_lodge(struct timeline *t);
/* For a resident whose move is due. */
void cast_move(struct timeline *t, u32 resident);
/* Start-Gap stops once its gap has been taken for data. */
void cast_check_gap(struct timeline *t);

/* Lists the logical pages that wore out the most physical ones. */
void cast_name_killers(const struct timeline *t);

#endif
