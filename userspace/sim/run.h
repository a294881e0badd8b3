/* SPDX-License-Identifier: GPL-2.0 */
/* One run of the simulator, as its engines see it. */
#ifndef PCM_SIM_RUN_H
#define PCM_SIM_RUN_H

#include "sim/lab/watch.h"
#include "sim/sim.h"

#define SIM_SHARE_STEPS 1000

struct sim_page {
	u64 life; /* writes that it took */
	u32 faults;
	bool was_sound; /* it was retired early, and so held all its faults */
	float futile_moves; /* on top of those, under fast-forward */
};

/* Work over all the runs, in pages aged and pages lost. */
struct sim_work {
	u64 done, total;
};

struct sim {
	struct sim_work *work;
	u32 most_lost; /* pages of capacity, or parts of SIM_SHARE_STEPS, as counted in @work */
	struct pcm_device *dev;
	struct sim_options options;
	struct sim_result *result;
	struct lab *lab; /* NULL unless a policy hears corrected errors; the engine opens it */
	struct watch *watches; /* by page, for sim_listening() */
	u32 wanted; /* pages of capacity at the start */
	u32 pages;
	struct sim_page *deaths; /* by page */
	u64 line_faults[SIM_HISTOGRAM];
	double writes; /* by the host, so far */
	double futile_moves; /* that a page in use has taken so far; they rewrite what it holds */
	u32 capacity;
};

/* The engines. */
int sim_exact(struct sim *sim);
int sim_exact_workload(struct sim *sim);
int sim_independent(struct sim *sim);
int sim_grouped(struct sim *sim);
int sim_listening(struct sim *sim);
int sim_remapped(struct sim *sim);

/* Finds each page's life under its scheme. Unless @keep, also notes its death and frees it. */
int sim_age_pages(struct sim *sim, bool keep);
/*
 * For a plug-in's scheme, the life of the first page, new; otherwise 0. It destroys that page.
 * If it differs before and after a run, the plug-in keeps state somewhere, such as in a global.
 */
u64 sim_trial_life(struct pcm_device *dev);

/* The part of a line that a write covers, out of PCM_RATE_ONE. */
u32 sim_share(const struct sim *sim);
/* Writes of the chosen width that a page takes for each write that reaches a given line. */
double sim_writes_per_tick(const struct sim *sim);
/* Counts the host's part of @ticks of fast-forward at the present capacity. */
void sim_pass_time(struct sim *sim, u64 ticks, bool has_free_page);

/* Recording (record.c). */
void sim_note_work(struct sim *sim, u32 pages);
/* The same for a run that knows only how far it has come, from 0 to 1. */
void sim_note_share(struct sim *sim, double done);
void sim_note_loss_as_work(struct sim *sim);
void sim_note_capacity(struct sim *sim, u64 pages);
/* May be called for different pages at once. */
void sim_note_death(struct sim *sim, u32 page);
void sim_summarize(struct sim *sim);

#endif
