/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The simulator: wears a chip to death, with the core that the kernel runs. The writes are a
 * workload's, or else random and spread evenly over the surviving pages. The result never
 * depends on the number of threads.
 */
#ifndef PCM_SIM_SIM_H
#define PCM_SIM_SIM_H

#include "core/disk/device.h"
#include "sim/lab/agent.h"
#include "sim/lab/score.h"
#include "workload/workload.h"

#define SIM_DEFAULT_PAGES 2048
#define SIM_CURVE_POINTS 512
#define SIM_HISTOGRAM 128
#define SIM_PERCENTILES 101
#define SIM_KILLERS 10
#define SIM_STORAGE_STEPS 64

struct sim_options {
	bool exact; /* do every write for real */
	u32 write_width; /* bits that a write covers; 0 for the whole page */
	u32 threads;
	void (*progress)(double done); /* from 0 to 1; called by any thread; may be NULL */
	const struct agency *agency; /* of the policy program, for retire=external; may be NULL */
	double rate; /* for a policy's clock; see struct lab */

	const struct workload *workload; /* may be NULL; the rest need one */
	u64 fill; /* of the disk, in billionths, that holds cold data */
	double stop_bytes; /* of the host's, after which to stop; 0 to go on until worn out */
	u64 stop_capacity; /* in bytes, at or below which to stop */
};

/*
 * Writes are the host's, divided by the original page count, and capacity is a share of size.
 * Under a workload they are the host's bytes, and a share of all pages, spares included.
 */
struct sim_point {
	double writes, capacity;
};

/* The most that the design stores at any one time, up to the end of a step of its life. */
struct sim_stored {
	double writes;
	struct pcm_storage storage;
};

/* A logical page, and how many physical ones it wore out. */
struct sim_killer {
	u32 page;
	double pages_lost;
};

struct sim_result {
	u64 overhead_bits;
	u32 doubts; /* see doubts.h */
	struct score score;

	/* Under a workload. What has not happened by the end is NaN. */
	double bytes_to_first_retirement, bytes_to_first_loss, bytes_to_worn_out;
	double bytes_written, write_amplification;
	double capacity_left, fullness; /* shares of all pages at the end, and of size with data */
	bool is_endless; /* a run with no stop_bytes found that no more pages would fail */
	u32 pages_lost; /* that have left normal service */
	u32 most_capacity_lost; /* in pages */
	u32 gap_pages; /* that the leveller adds */
	u32 first_killer; /* the logical page behind the first retirement, if one was; or PCM_NONE */
	struct sim_killer killers[SIM_KILLERS]; /* the worst first; unused ones have lost none */

	/* Under even writes. */
	double faults_per_page; /* just before death */
	double mean_page_life, median_page_life;
	double page_life_percentile[SIM_PERCENTILES]; /* from the shortest life to the longest */
	double writes_to_first_loss, writes_to_5pct, writes_to_50pct, writes_to_death;
	/* Share of lines by their faults when the page died; the last entry holds the rest. */
	double line_faults[SIM_HISTOGRAM];
	/* At the end; only an exact run counts every access. */
	__uint128_t counters[PCM_NR_COUNTERS];

	/* Each holds from its writes until the next. Under a workload, only the last is of use. */
	struct sim_stored stored[SIM_STORAGE_STEPS];
	u32 stored_steps;
	bool has_fixed_parts; /* see pcm_share_of_fixed() */
	bool storage_unknown; /* a plug-in does not tell */

	u32 points;
	double curve_step;
	struct sim_point curve[SIM_CURVE_POINTS];
};

/* The simulator's defaults: those of a disk, but the papers' size, no spares and no mem_limit. */
void sim_config_init(struct pcm_config *config);

/* Each returns 0, -EINVAL or -ENOMEM, with the reason in @err. */
int sim_check(const struct pcm_config *config, const struct sim_options *options,
	      struct pcm_text *err);
/* The part of that which asks whether the workload fits. */
int sim_check_workload(const struct pcm_config *config, const struct sim_options *options,
		       struct pcm_text *err);
/* Fills @results with @runs runs, whose seeds count up from the one in @config. */
int sim_run(const struct pcm_config *config, const struct sim_options *options, u32 runs,
	    struct sim_result *results, struct pcm_text *err);

#endif
