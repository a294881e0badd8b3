/* SPDX-License-Identifier: GPL-2.0 */
/* A page's wear in sum, for observers. The caller owns the page. */
#ifndef PCM_CELLS_OBSERVER_H
#define PCM_CELLS_OBSERVER_H

#include "core/cells/cells.h"

/* Adds to @health->flips, and raises its hottest cell: the first of those with most flips. */
void pcm_page_survey(const struct pcm_page *page, struct pcm_page_health *health);

#endif
