// SPDX-License-Identifier: GPL-2.0
#include "core/base/random.h"
#include "core/recover/clocks/line_clock.h"
#include "core/recover/clocks/probe.h"
#include "core/recover/remap/marked_lines.h"
#include "core/recover/remap/wear.h"

/* A marked line's faults are not foreseen, so its page is calm for this part of a cell's life. */
#define MARKED_CALM 1024

static struct pcm_remap_wear marked_line(struct pcm_fast_forward *ff, u32 index)
{
	const struct pcm_strain even = { .words = ff->scheme->data.words,
					 .rate = pcm_flips_in(ff->traffic.data_rate,
							      ff->traffic.share) };

	return (struct pcm_remap_wear){
		.home = pcm_ff_line(ff, index),
		.traffic = pcm_clock_traffic(ff, index),
		.data = ff->use ? pcm_use_strain(ff->scheme, ff->use, index) : even,
		.forecast = &ff->clocks[index].forecast,
		.pattern = ff->pattern,
		.random = &ff->random,
		.bears_failure = ff->bears_failure,
	};
}

static u64 risk_of(const struct pcm_line_clock *clock)
{
	return pcm_line_writes(clock->forecast.failure, clock->frequency) / PCM_TILE_ROWS;
}

u32 pcm_marked_lines_draw(struct pcm_fast_forward *ff)
{
	u64 total = 0, drawn;
	u32 index = 0;

	for (u32 i = 0; i < ff->scheme->lines; i++)
		total += risk_of(&ff->clocks[i]);
	drawn = pcm_chance_both(total, pcm_random(&ff->random) % PCM_CERTAIN);
	for (; drawn >= risk_of(&ff->clocks[index]) && index + 1 < ff->scheme->lines; index++)
		drawn -= risk_of(&ff->clocks[index]);
	return index;
}

void pcm_marked_lines_add(struct pcm_fast_forward *ff, u32 index)
{
	struct pcm_remap_wear line = marked_line(ff, index);

	for (u32 i = 0; ff->even && i < ff->scheme->lines; i++)
		pcm_clock_sync(ff, i);
	ff->even = false;
	pcm_clock_refresh(ff, index);
	ff->failed_lines &= ~BIT_ULL(index);
	ff->marked |= BIT_ULL(index);
	ff->clocks[index].marked_at = ff->now;
	ff->write_failed = !pcm_remap_adopt(&line);
	if (line.made_room)
		ff->room_made = min(ff->room_made, ff->now);
}

void pcm_marked_lines_age(struct pcm_fast_forward *ff)
{
	u32 faults = ff->page->stuck_cells, index;
	u64 epoch = ff->page->writes;

	pcm_for_each_bit(index, ff->marked) {
		const struct pcm_line_clock *clock = &ff->clocks[index];
		struct pcm_remap_wear line = marked_line(ff, index);
		u64 start = epoch + clock->marked_at, end = epoch + ff->now;
		u64 death = pcm_remap_age(&line, pcm_line_writes(start, clock->frequency),
					  pcm_line_writes(end, clock->frequency));

		if (death == PCM_NEVER)
			continue;
		ff->now = max(pcm_page_writes(death, clock->frequency, end), start) - epoch;
		ff->write_failed = true;
	}
	ff->page->met_faults += ff->page->stuck_cells - faults;
}

u64 pcm_marked_lines_calm(const struct pcm_fast_forward *ff)
{
	return ff->marked ? ff->io->env->config.endurance / MARKED_CALM : PCM_NEVER;
}
