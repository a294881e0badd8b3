// SPDX-License-Identifier: GPL-2.0
#include "pcmctl/sweep/metrics.h"
#include "sim/sim.h"

/* clang-format off */
#define METRIC(name, help) { #name, help, offsetof(struct sim_result, name) }
#define BYTES_TO(event, help) \
	{ "bytes_to_" #event, help, offsetof(struct sim_result, bytes_to_##event), AS_BYTES }
#define YEARS_TO(event, help) \
	{ "years_to_" #event, help, offsetof(struct sim_result, bytes_to_##event), AS_YEARS }
/* clang-format on */

const struct metric even_metrics[] = {
	METRIC(faults_per_page, "Stuck cells in a page just before its death"),
	METRIC(mean_page_life, "Writes that a page took"),
	METRIC(median_page_life, "Writes that half of the pages took"),
	METRIC(writes_to_first_loss, "Host writes per page until capacity first falls"),
	METRIC(writes_to_5pct, "The same until 5% of it is gone"),
	METRIC(writes_to_50pct, "The same until half of it is gone"),
	METRIC(writes_to_death, "The same until all of it is gone"),
	{},
};

const struct metric workload_metrics[] = {
	YEARS_TO(first_retirement, "Until a page first leaves normal service"),
	YEARS_TO(first_loss, "Until all of the size can no longer be held"),
	YEARS_TO(worn_out, "Until a write first has no place"),
	BYTES_TO(first_retirement, "The same three, in bytes written by the host"),
	BYTES_TO(first_loss, ""),
	BYTES_TO(worn_out, ""),
	METRIC(write_amplification, "Bytes sent to the medium for each of the host's"),
	{},
};

/* clang-format off */
#define SCORE(name, help, ...) \
	{ #name, help, offsetof(struct sim_result, score.name), __VA_ARGS__ }
/* clang-format on */

const struct metric score_metrics[] = {
	SCORE(pages_retired_early, "By the policy, before any write failed"),
	SCORE(pages_retired_late, "Pages that left normal service after one did"),
	SCORE(uncorrectable_writes, "Writes that the scheme could not hold"),
	SCORE(uncorrectable_avoided, "Those that the early pages were heading for"),
	SCORE(capacity_given_up, "The life left in those pages, as a share of all pages'",
	      AS_SHARE),
	SCORE(bytes_moved, "Data that had to leave its page", AS_BYTES),
	{},
};
