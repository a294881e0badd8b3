/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Fast-forward of one page under its scheme: a jump from each cell failure to the next.
 * Between failures wear is added at the forecast rates. At each one, the scheme's own
 * write path stores fresh data in the line, and so meets the fault.
 */
#ifndef PCM_RECOVER_FAST_FORWARD_H
#define PCM_RECOVER_FAST_FORWARD_H

#include "core/recover/errors/corrected.h"
#include "core/recover/forecast.h"
#include "core/recover/use.h"

/* The longest jump, in writes. */
#define PCM_MAX_AGE BIT_ULL(52)
/* Of all its jumps together, so that a cell's wear fits its counter and a snapshot. */
#define PCM_MAX_PAGE_WRITES BIT_ULL(53)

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
	u64 *due; /* of each line: when its next cell fails */
	u64 *pattern;
	struct pcm_line_clock *clocks;
};

int pcm_fast_forward_init(struct pcm_fast_forward *ff, struct pcm_scheme *scheme,
			  const struct pcm_traffic *traffic);
void pcm_fast_forward_exit(struct pcm_fast_forward *ff);

/*
 * Ages the page by @writes, and spoils its contents. Returns the writes that it took,
 * which is fewer only if it was given up.
 */
u64 pcm_fast_forward_page(struct pcm_fast_forward *ff, struct pcm_io *io, u32 page, u64 writes);

/* The same under a workload's @use. Fills in all that @jump returns but the state and holder. */
void pcm_fast_forward_jump(struct pcm_fast_forward *ff, struct pcm_io *io, u32 page,
			   const struct pcm_page_use *use, struct pcm_jump *jump);

/* For a page whose cells are written directly, bypassing the scheme. Contents are kept. */
u64 pcm_raw_page_safe_writes(struct pcm_scheme *scheme, struct pcm_io *io, u32 page, u32 share);
/* Returns whether the page has faults that it had not after the last call. */
bool pcm_raw_page_age(struct pcm_scheme *scheme, struct pcm_io *io, u32 page, u32 share,
		      u64 writes);
/* The same under a workload's @use. Fills in @jump's calm. */
bool pcm_raw_page_jump(struct pcm_scheme *scheme, struct pcm_io *io, u32 page,
		       const struct pcm_page_use *use, struct pcm_jump *jump);

#endif
