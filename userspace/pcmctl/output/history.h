/* SPDX-License-Identifier: GPL-2.0 */
/* A disk's status over time: the life that it points to, and its log in CSV. */
#ifndef PCMCTL_HISTORY_H
#define PCMCTL_HISTORY_H

#include "pcmctl/output/status.h"

enum basis {
	BASIS_NONE, /* nothing has been written */
	BASIS_WEAR, /* every cell gives the mean endurance: more than any real disk does */
	BASIS_LOSSES /* the free pages go at the recent rate */
};

struct milestone {
	u64 bytes_written, capacity;
};

/* Starts as zeros. */
struct history {
	u64 samples;
	double started, seconds;
	double bytes_per_second; /* between the last two samples */
	enum basis basis;
	double bytes_left;

	u64 aged_writes;
	/* The rate is taken since @older, which covers the last half or more of the losses. */
	struct milestone first, older, newer, last;
};

void history_add(struct history *history, const struct status *status);
/* Seconds since the first sample. */
double history_now(const struct history *history);

/* Each prints the latest sample. The first row of CSV comes with the header. */
void history_print_csv(const struct history *history, const struct status *status, FILE *out);
void history_print_json(const struct history *history, const struct status *status);

#endif
