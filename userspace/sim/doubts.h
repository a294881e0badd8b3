/* SPDX-License-Identifier: GPL-2.0 */
/* What fast-forward cannot vouch for, in one disk under one workload. */
#ifndef PCM_SIM_DOUBTS_H
#define PCM_SIM_DOUBTS_H

#include "core/disk/device.h"
#include "sim/sim.h"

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
	DOUBT_ZEROING,
	NR_DOUBTS
};

/* A bit for each. These do not depend on the seed, and finding them reads the whole profile. */
u32 sim_doubts_of_writes(const struct pcm_device *dev, const struct sim_options *options);
/* The rest. Ask after the run, which shows whether a plug-in keeps state. */
u32 sim_doubts_of_chip(const struct pcm_device *dev);
/* A sentence for the user, which names the way to be sure. */
const char *sim_doubt_text(enum sim_doubt doubt);

#endif
