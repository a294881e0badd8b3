/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Resistance drift: with time, multi-level cells sink to lower levels.
 *
 * What a page holds is a pure function of the seed, its address, what was last written
 * to it and the time since. It is brought up to date when it is next used, so moving
 * the clock costs nothing. Drift wears no cell, and moves none that is stuck.
 */
#ifndef PCM_CELLS_DRIFT_H
#define PCM_CELLS_DRIFT_H

#include "core/cells/page.h"

/* Brings the page's cells up to the clock. */
void pcm_page_drift(struct pcm_page *page);

/* The same, and starts the page's time anew. The caller must then write all of it. */
void pcm_page_restart_drift(struct pcm_page *page);

#endif
