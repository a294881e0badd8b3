/* SPDX-License-Identifier: GPL-2.0 */
/* The terminal view of "pcmctl watch". */
#ifndef PCMCTL_SCREEN_H
#define PCMCTL_SCREEN_H

#include "pcmctl/output/history.h"
#include "pcmctl/output/wear_map.h"

struct view {
	struct status status;
	struct history history;
	struct wear_map map;
	const char *no_map; /* the reason, or NULL */
};

/* Exits if the terminal will not do. The terminal is restored at exit too. */
void screen_open(void);
void screen_close(void);

void screen_draw(const struct view *view);
/* Waits up to @milliseconds for a key, and redraws after one. Returns false to quit. */
bool screen_wait(const struct view *view, int milliseconds);

#endif
