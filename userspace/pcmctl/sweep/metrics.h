/* SPDX-License-Identifier: GPL-2.0 */
/* The results of a simulation that have a mean and an interval. */
#ifndef PCM_PCMCTL_SWEEP_METRICS_H
#define PCM_PCMCTL_SWEEP_METRICS_H

#include "pcmctl/output/readable.h"

struct metric {
	const char *name, *help;
	size_t offset;
	enum quantity unit;
};

/* Each ends with an empty entry. */
extern const struct metric even_metrics[], workload_metrics[], score_metrics[];

static inline bool has_workload(struct json_object *outcome)
{
	return json_object_object_get(outcome, "workload");
}

#define for_each_metric(metric, outcome)                                              \
	for (const struct metric *metric = has_workload(outcome) ? workload_metrics : \
								   even_metrics;      \
	     metric->name; metric++)

/* An outcome that was stored by the first release lacks these. */
#define for_each_score(metric) \
	for (const struct metric *metric = score_metrics; metric->name; metric++)

#endif
