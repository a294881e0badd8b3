/* SPDX-License-Identifier: GPL-2.0 */
/* The spares that a design needs to keep its size, until a workload has written stop_bytes. */
#ifndef PCM_PCMCTL_SWEEP_SPARES_H
#define PCM_PCMCTL_SWEEP_SPARES_H

#include "pcmctl/sweep/simulation.h"

/*
 * In pages, over the chips; infinite if those that @simulation has are not enough for one of them.
 * Leaves @simulation run, with the fewest spares that were found to serve every chip.
 */
struct sim_estimate spares_needed(struct simulation *simulation, const char *title);

#endif
