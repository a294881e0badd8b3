/* SPDX-License-Identifier: GPL-2.0 */
/* The values of the drift and clock settings. */
#ifndef PCM_SETTINGS_DRIFT_H
#define PCM_SETTINGS_DRIFT_H

#include "core/settings/param.h"

#define PCM_MAX_DRIFT_STRENGTH 64
/* Seconds: over 30,000 years. */
#define PCM_MAX_CLOCK 1000000000000ULL

enum pcm_drift_guard {
	PCM_DRIFT_OFF,
	PCM_DRIFT_RESERVED,
	PCM_DRIFT_COMPOSITE
};

struct pcm_drift {
	enum pcm_drift_guard guard;
	u32 strength; /* drifted cells per line that are provided for */
};

/* Fills a struct pcm_drift. */
extern const struct pcm_type pcm_type_drift;

/* Fills a u64 with seconds, from a count that may end in s, m, h, d or y. */
extern const struct pcm_type pcm_type_duration;

#endif
