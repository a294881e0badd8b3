/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Fast-forward of one page under its scheme: a jump from each cell failure to the next.
 * Between failures wear is added at the forecast rates. At each one, the scheme's own
 * write path stores fresh data in the line, and so meets the fault.
 */
#ifndef PCM_RECOVER_FAST_FORWARD_H
#define PCM_RECOVER_FAST_FORWARD_H

#include "core/recover/clocks/workspace.h"

/* The longest jump, in writes. */
#define PCM_MAX_AGE BIT_ULL(52)
/* Of all its jumps together, so that a cell's wear fits its counter and a snapshot. */
#define PCM_MAX_PAGE_WRITES BIT_ULL(53)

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
