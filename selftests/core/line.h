/* SPDX-License-Identifier: GPL-2.0 */
/* For tests that take a rig through many lines, and treat a line's cells as one run. */
#ifndef PCM_LINE_H
#define PCM_LINE_H

#include "rig.h"

static inline void line_next(struct rig *rig)
{
	if (++rig->line.index == rig->line.scheme->lines) {
		rig->line.index = 0;
		rig_next_page(rig);
	}
}

/* Cells are numbered through the data and then the metadata. False if it was stuck already. */
static inline bool line_stick(struct rig *rig, u32 cell, bool value)
{
	u32 bits = rig->line.scheme->bits;

	return cell < bits ? rig_stick_data(rig, cell, value) :
			     rig_stick_meta(rig, cell - bits, value);
}

static inline u32 line_failures(struct rig *rig, u32 writes)
{
	u32 failed = 0;

	while (writes--)
		failed += !rig_write_random(rig);
	return failed;
}

/* Stops at the first write that fails. */
static inline bool line_takes(struct rig *rig, u32 writes)
{
	while (writes--)
		if (!rig_write_random(rig))
			return false;
	return true;
}

#endif
