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

void sim_pass_time(struct sim *sim, u64 ticks)
{
	u64 interval = sim->dev->leveller.interval;
	double writes = ticks * sim_writes_per_tick(sim) * sim->capacity;

	/* A levelling step writes one whole page, on average. */
	if (interval)
		writes /= 1 + (double)PCM_PAGE_BITS / sim->options.write_width / interval;
	sim->writes += writes;
}
