// SPDX-License-Identifier: GPL-2.0
#include "core/common/counters.h"

#define PCM_TOTAL(id, name, unit, help) { #name, help, PCM_UNIT_##unit, true },
#define PCM_GAUGE(id, name, unit, help) { #name, help, PCM_UNIT_##unit, false },

const struct pcm_counter_info pcm_counters[PCM_NR_COUNTERS] = {
#include "core/common/counter_list.h"
};
