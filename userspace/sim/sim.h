/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The simulator: wears a chip to death under random writes, spread evenly over its
 * surviving pages, with the core that the kernel runs. The result depends only on the
 * settings and the write width, never on the number of threads.
 */
#ifndef PCM_SIM_SIM_H
#define PCM_SIM_SIM_H

#include "core/disk/device.h"

#define SIM_DEFAULT_PAGES 2048
#define SIM_CURVE_POINTS 512
#define SIM_HISTOGRAM 128
#define SIM_PERCENTILES 101

struct sim_options {
	bool exact; /* do every write for real */
	u32 write_width; /* bits that a write covers; 0 for the whole page */
	u32 threads;
	void (*progress)(double done); /* from 0 to 1; called by any thread; may be NULL */
};

/* Writes are the host's, divided by the original page count. Capacity is a share of size. */
struct sim_point {
	double writes, capacity;
};

struct sim_result {
	u64 overhead_bits;
	double faults_per_page; /* just before death */
	double mean_page_life, median_page_life;
	double page_life_percentile[SIM_PERCENTILES]; /* from the shortest life to the longest */
	double writes_to_first_loss, writes_to_5pct, writes_to_50pct, writes_to_death;
	/* Share of lines by their faults when the page died; the last entry holds the rest. */
	double line_faults[SIM_HISTOGRAM];
	/* At the end; only an exact run counts every access. */
	__uint128_t counters[PCM_NR_COUNTERS];
	u32 points;
	struct sim_point curve[SIM_CURVE_POINTS];
};

/* The simulator's defaults: those of a disk, but the papers' size, no spares and no mem_limit. */
void sim_config_init(struct pcm_config *config);

/* Each returns 0, -EINVAL or -ENOMEM, with the reason in @err. */
int sim_check(const struct pcm_config *config, const struct sim_options *options,
	      struct pcm_text *err);
/* Fills @results with @runs runs, whose seeds count up from the one in @config. */
int sim_run(const struct pcm_config *config, const struct sim_options *options, u32 runs,
	    struct sim_result *results, struct pcm_text *err);

#endif
