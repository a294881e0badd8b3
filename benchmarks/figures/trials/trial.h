/* SPDX-License-Identifier: GPL-2.0 */
/* Measurements that pcmctl has no command for. Each drives the core, and prints a JSON array. */
#ifndef FIGURES_TRIAL_H
#define FIGURES_TRIAL_H

#include "core/base/random.h"
#include "core/disk/device.h"

#define MOST_NUMBERS 4

struct trial {
	struct pcm_device *dev;
	struct pcm_io *io;
	u32 pages;
	u64 random;
	u64 numbers[MOST_NUMBERS]; /* from the command line */
	u64 enlistments; /* times that a page has become a candidate */
};

/* Exits with @reason unless @ret is 0. */
void need(int ret, const char *reason);
void fill_random(u64 *words, u32 count, u64 *random);
/* Prints the next item of the array that is the result. */
__printf(1, 2) void print_item(const char *format, ...);

/* lines.c */
void trial_failures(struct trial *trial);
void trial_holds(struct trial *trial);
void trial_forecasts(struct trial *trial);
void trial_line_lives(struct trial *trial);
void trial_wears(struct trial *trial);
void trial_inversions(struct trial *trial);

/* groups.c */
void trial_matching(struct trial *trial);
void trial_enlistments(struct trial *trial);
void trial_accesses(struct trial *trial);
void trial_busy_time(struct trial *trial);

/* encoders.c */
void trial_independent(struct trial *trial);
void trial_steady(struct trial *trial);
void trial_updates(struct trial *trial);

#endif
