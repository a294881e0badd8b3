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

void pcm_clock_catch_up(struct pcm_fast_forward *ff, u32 index);

/* Adds the wear that the line has had since the last call. */
static inline void pcm_clock_sync(struct pcm_fast_forward *ff, u32 index)
{
	struct pcm_line_clock *clock = &ff->clocks[index];

	if (clock->synced != ff->now && (clock->forecast.load_count || !ff->even))
		pcm_clock_catch_up(ff, index);
	clock->synced = ff->now;
}

static __always_inline bool pcm_area_may_have_faults(const struct pcm_page *page,
						     const struct pcm_area *area, u32 line)
{
	u32 word = area->first + line * area->words, end = word + area->words;

	for (u32 row = word / PCM_ROW_WORDS; word < end && row * PCM_ROW_WORDS < end; row++)
		if (page->tiles[row / PCM_TILE_ROWS].stuck_rows & BIT_ULL(row % PCM_TILE_ROWS))
			return true;
	return false;
}

/* It goes by rows, which a line may share with others. */
static __always_inline bool pcm_line_may_have_faults(const struct pcm_scheme *scheme,
						     const struct pcm_page *page, u32 line)
{
	return pcm_area_may_have_faults(page, &scheme->data, line) ||
	       pcm_area_may_have_faults(page, &scheme->flags, line) ||
	       pcm_area_may_have_faults(page, &scheme->meta, line);
}

/* Forecasts the line anew, writing to it until its metadata has settled. Returns its partners. */
u64 pcm_clock_refresh(struct pcm_fast_forward *ff, u32 index);

/* Refreshes a line, its partners of before and after, and theirs in turn. */
void pcm_clock_refresh_partners(struct pcm_fast_forward *ff, u32 index);

/* Refreshes every line at the start of a jump, when each has been cleared. */
void pcm_clock_refresh_all(struct pcm_fast_forward *ff);

#endif
