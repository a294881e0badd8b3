// SPDX-License-Identifier: GPL-2.0
/* Converts between the host's writes and ticks of fast-forward, which are writes to a line. */
#include "core/recover/forecast.h"
#include "sim/run.h"

u32 sim_share(const struct sim *sim)
{
	u64 line = sim->dev->env.config.line;

	return PCM_RATE_ONE * min(sim->options.write_width, line) / line;
}

double sim_writes_per_tick(const struct sim *sim)
{
	return (double)PCM_PAGE_BITS / max(sim->options.write_width, sim->dev->env.config.line);
}

/*
 * The page writes that a levelling step costs, on average. Data that moves into an empty slot
 * stays where it is unless a page is free, so without one only swaps of two full slots cost.
 */
static double writes_per_step(const struct sim *sim, bool has_free_page)
{
	const struct pcm_leveller *leveller = &sim->dev->leveller;
	double full = (double)sim->capacity / sim->wanted;

	if (has_free_page)
		return 1;
	return leveller->slots > leveller->pages ? 0 : full * full;
}

void sim_pass_time(struct sim *sim, u64 ticks, bool has_free_page)
{
	u64 interval = sim->dev->leveller.interval;
	double writes = ticks * sim_writes_per_tick(sim) * sim->capacity;
	double cost = writes_per_step(sim, has_free_page);
	double futile = (double)sim->capacity / sim->wanted - cost;

	if (interval) {
		writes /= 1 + cost * PCM_PAGE_BITS / sim->options.write_width / interval;
		sim->futile_moves += writes / sim->capacity * futile / interval;
	}
	sim->writes += writes;
}
