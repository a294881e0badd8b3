/* SPDX-License-Identifier: GPL-2.0 */
/* One line under fast-forward: how fast its cells wear, and when the next of them fails. */
#ifndef PCM_RECOVER_CLOCKS_LINE_CLOCK_H
#define PCM_RECOVER_CLOCKS_LINE_CLOCK_H

#include "core/recover/clocks/workspace.h"

struct pcm_line_clock {
	struct pcm_forecast forecast;
	u64 synced; /* the forecast's loads have been applied up to this write */
	struct pcm_failure next;
	struct pcm_strain data; /* its data cells, and how fast they wear */
	u32 frequency; /* see use.h */
	u64 marked_at;
};

/* A page with more than 64 lines has no remapper, and so no @lines. */
static inline bool pcm_lines_have(u64 lines, u32 index)
{
	return unlikely(lines) && lines >> index & 1;
}

struct pcm_traffic pcm_clock_traffic(const struct pcm_fast_forward *ff, u32 index);

/* Adds the wear that the line has had since the last call. */
void pcm_clock_sync(struct pcm_fast_forward *ff, u32 index);

/* Forecasts the line anew, writing to it until its metadata has settled. Returns its partners. */
u64 pcm_clock_refresh(struct pcm_fast_forward *ff, u32 index);

/* Refreshes a line, its partners of before and after, and theirs in turn. */
void pcm_clock_refresh_partners(struct pcm_fast_forward *ff, u32 index);

/* Refreshes every line at the start of a jump, when each has been cleared. */
void pcm_clock_refresh_all(struct pcm_fast_forward *ff);

#endif
