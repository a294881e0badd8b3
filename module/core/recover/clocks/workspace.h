/* SPDX-License-Identifier: GPL-2.0 */
/* The state of one page's jump, which the parts of fast-forward share. */
#ifndef PCM_RECOVER_CLOCKS_WORKSPACE_H
#define PCM_RECOVER_CLOCKS_WORKSPACE_H

#include "core/recover/errors/corrected.h"
#include "core/recover/forecast.h"
#include "core/recover/use.h"

/* A workspace, for one thread at a time. */
struct pcm_fast_forward {
	struct pcm_scheme *scheme;
	struct pcm_traffic traffic;
	/*
	 * The chance per write that the page is given up, for a chance that a write fails.
	 * If NULL, the first failed write ends it.
	 */
	u64 (*loss_chance)(const void *context, u64 failure);
	const void *context;
	bool bears_failure; /* under a remapper, in place of @loss_chance: no page is given up */
	/* The page will be forgotten after the jump, so only when its cells fail matters. */
	bool is_trial;
	struct pcm_error_tally errors; /* its listener may be set, and may end a jump */

	struct pcm_io *io;
	struct pcm_page *page;
	const struct pcm_page_use *use; /* NULL for @traffic, on every line at every write */
	bool even; /* the page keeps one count of wear for all its data cells */
	u64 now, end, random;
	u64 first_failure, failure_due; /* kept apart from the loss only with @loss_chance */
	u64 failure_random;
	u64 risk; /* that a write to the page fails */
	u32 rate;
	u32 risky_lines;
	u32 forecast_faults; /* of the page, when all its lines were last forecast */
	bool risk_changed, write_failed;
	u64 marked, failed_lines; /* those in a remapper's care, and those about to be */
	u64 room_made; /* when the remapper first took other pages for one of them, or PCM_NEVER */
	struct pcm_failure doubt; /* see struct pcm_strain; it is timed like @now */
	u64 *due; /* of each line: when its next cell fails */
	u64 *failing; /* a bit for each line whose @due is no later than @end */
	u64 *pattern;
	struct pcm_notes *notes;
	struct pcm_line_clock *clocks;
};

#endif
