/* SPDX-License-Identifier: GPL-2.0 */
/* What a fail cache that is too small costs a line, for its scheme's forecast. */
#ifndef PCM_RECOVER_CACHE_FORECAST_H
#define PCM_RECOVER_CACHE_FORECAST_H

#include "core/recover/fail_cache.h"
#include "core/recover/forecast.h"

/* The share of a line's faults that a write does not know of, out of PCM_RATE_ONE. */
u32 pcm_forecast_misses(const struct pcm_forecast *forecast);

/*
 * The further rounds that a write takes to find them, out of PCM_RATE_ONE, if each round gives
 * every faulty cell a new random value.
 */
u32 pcm_forecast_retries(const struct pcm_forecast *forecast);

#endif
