/* SPDX-License-Identifier: GPL-2.0 */
/* What fast-forward cannot vouch for, in one disk under one workload. */
#ifndef PCM_SIM_DOUBTS_H
#define PCM_SIM_DOUBTS_H

#include "core/disk/device.h"
#include "workload/workload.h"

enum sim_doubt {
	DOUBT_POLICY,
	DOUBT_LEVELLER,
	DOUBT_SHARED_STATE,
	DOUBT_CACHE,
	DOUBT_SLOW_FAILURE,
	DOUBT_REAL_DATA,
	DOUBT_DISCARDS,
	DOUBT_WINDOW,
	DOUBT_CLOCK,
	DOUBT_REMAPPED,
	NR_DOUBTS
};

/* A bit for each. Ask after the run, which shows whether a plug-in keeps state. */
u32 sim_doubts(const struct pcm_device *dev, const struct workload *workload);
/*
 * For a plug-in's scheme, the life of the first page, new; otherwise 0. It destroys that page.
 * If it differs before and after a run, the plug-in keeps state somewhere, such as in a global.
 */
u64 sim_trial_life(struct pcm_device *dev);
/* A sentence for the user, which names the way to be sure. */
const char *sim_doubt_text(enum sim_doubt doubt);

#endif
