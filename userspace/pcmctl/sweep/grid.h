/* SPDX-License-Identifier: GPL-2.0 */
/* A grid: several values for each of some settings, and every combination of them. */
#ifndef PCMCTL_GRID_H
#define PCMCTL_GRID_H

#include "pcmctl/input/settings.h"

#define MAX_GRID_POINTS 100000

struct grid_value {
	char word[PCM_WORD_SIZE]; /* key=value, as a disk would print it */
	u64 line; /* of the file; 0 for the command line */
};

struct axis {
	const struct pcm_param *setting;
	struct grid_value *values;
	u32 count;
};

struct grid {
	struct axis axes[MAX_SETTINGS]; /* in the order given; the last varies fastest */
	u32 count;
	u32 points;
	const char *file;
};

#define GRID_OPTION(path)                                                                        \
	{                                                                                        \
		"grid", "FILE", "Read the grid from FILE; the command line wins", .text = (path) \
	}

#define GRID_HELP                                                                      \
	"Give a setting several values as a list (cov=0.1,0.2), as a range of whole\n" \
	"numbers (seed=1..5, scheme=ecp:1..10), or by repeating it."

/* Reads the file at @path (or NULL), then @words. Exits on an error. */
void grid_load(struct grid *grid, const char *path, char *const *words);
/* Adds the axis in @word, unless the grid has that setting already. */
void grid_default(struct grid *grid, const char *word);
void grid_free(struct grid *grid);

void grid_point(const struct grid *grid, u32 point, struct settings *settings);
/* Prints the words that tell this point from the others. */
void grid_label(const struct grid *grid, u32 point, struct pcm_text *label);

#endif
