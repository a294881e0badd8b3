/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Fast-forward of a marked line. Its faults come thick and lie in several places, so it goes in
 * short steps. In each, the remapper names the cells that wear, and its real write path then
 * stores a pattern and its opposite, and so meets the step's faults, half a step late.
 * Locking: the disk is exclusive.
 */
#ifndef PCM_RECOVER_REMAP_WEAR_H
#define PCM_RECOVER_REMAP_WEAR_H

#include "core/recover/forecast.h"
#include "core/recover/pointers/ecp_table.h"
#include "core/recover/remap/remap.h"

/* A remapper's ->wear only passes this on. */
struct pcm_remap_wear {
	struct pcm_line home;
	struct pcm_traffic traffic;
	struct pcm_strain data; /* how the cells of @home would wear */
	struct pcm_forecast *forecast;
	u64 *pattern, *random;
	bool bears_failure; /* the policy goes on using a page whose writes fail */

	u64 from, to; /* the step, in writes to the line */
	bool fails; /* at its end */
	bool made_room;
};

/*
 * For ->wear. @line holds the pattern under its scheme, and ->extend is due when that fails.
 * It may shorten the step, so it must come first, and only once.
 */
void pcm_remap_wear_line(struct pcm_remap_wear *wear, const struct pcm_line *line);
/* The pattern cells of @line that are in @mask, or all for NULL, flip as the pattern does. */
void pcm_remap_wear_cells(struct pcm_remap_wear *wear, const struct pcm_line *line,
			  const u64 *mask);
/* One @cell of a page flips as that @bit of the pattern does. */
void pcm_remap_wear_stand_in(struct pcm_remap_wear *wear, struct pcm_page *page, u32 cell, u32 bit);
/* The same for the replacement cells of a @table that starts at @word. */
void pcm_remap_wear_table(struct pcm_remap_wear *wear, struct pcm_page *page, u32 word,
			  const struct pcm_ecp_table *table);

/* For fast-forward. Hands over a line that its scheme has failed; returns whether it lives on. */
bool pcm_remap_adopt(struct pcm_remap_wear *wear);
/* Takes the line from one count of its writes to another. Returns when it died, or PCM_NEVER. */
u64 pcm_remap_age(struct pcm_remap_wear *wear, u64 from, u64 to);

#endif
