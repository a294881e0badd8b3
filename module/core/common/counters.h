/* SPDX-License-Identifier: GPL-2.0 */
/* Identifiers and descriptions of the figures in counter_list.h. */
#ifndef PCM_COMMON_COUNTERS_H
#define PCM_COMMON_COUNTERS_H

#include "core/kernel.h"

enum pcm_counter {
#define PCM_TOTAL(id, name, unit, help) PCM_##id,
#define PCM_GAUGE PCM_TOTAL
#include "core/common/counter_list.h"
#undef PCM_TOTAL
#undef PCM_GAUGE
	PCM_NR_COUNTERS
};

enum pcm_unit {
	PCM_UNIT_COUNT,
	PCM_UNIT_BYTES
};

struct pcm_counter_info {
	const char *name;
	const char *help;
	enum pcm_unit unit;
	bool is_total;
};

extern const struct pcm_counter_info pcm_counters[PCM_NR_COUNTERS];

#endif
