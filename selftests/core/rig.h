/* SPDX-License-Identifier: GPL-2.0 */
/* One page under a scheme, with faults placed at will, for proving the scheme's guarantee. */
#ifndef PCM_RIG_H
#define PCM_RIG_H

#include "support.h"

struct rig {
	struct pcm_device *dev;
	struct pcm_line line; /* line 0 of the page under test */
	u64 random;
};

/* No cell wears out by itself. */
void rig_init(struct rig *rig, const char *settings, u64 seed);
void rig_exit(struct rig *rig);

/* Moves on to a page that has never been used. */
void rig_next_page(struct rig *rig);

/* Each returns false if the cell was stuck already. */
bool rig_stick_data(struct rig *rig, u32 bit, u32 value);
bool rig_stick_meta(struct rig *rig, u32 bit, u32 value);
/* Sticks one more data cell of the line, at a random place and value. */
void rig_stick_random(struct rig *rig);

/* Each returns whether the scheme took the write, and aborts if it then reads back wrong. */
bool rig_write(struct rig *rig, const u64 *pattern);
bool rig_write_random(struct rig *rig);

#endif
