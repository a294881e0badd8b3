/* SPDX-License-Identifier: GPL-2.0 */
/* RDIS's forecast, and the scratch space that it needs. */
#ifndef PCM_RECOVER_PARTITION_RDIS_FORECAST_H
#define PCM_RECOVER_PARTITION_RDIS_FORECAST_H

#include "core/recover/partition/rdis_grid.h"

size_t rdis_forecast_size(const struct pcm_scheme *scheme);
void rdis_forecast(struct pcm_forecast *forecast);

#endif
