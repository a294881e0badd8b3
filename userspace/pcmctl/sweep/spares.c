// SPDX-License-Identifier: GPL-2.0
/*
 * A run with many spares shows how many are used. But spares may do more than stand by, as when
 * a pool of pointers grows with the chip, so that number is then tried, and raised until it holds.
 */
#include <math.h>

#include "pcmctl/cli/fail.h"
#include "pcmctl/sweep/spares.h"

/* The search ends within this part of the answer. */
#define PRECISION 100

/* By the chip that lost most. One that wore out had no use for its spares: PCM_NONE. */
static u32 most_lost(const struct simulation *simulation)
{
	u32 most = 0;

	for (u32 run = 0; run < simulation->runs; run++) {
		const struct sim_result *result = &simulation->results[run];

		if (!isnan(result->bytes_to_worn_out))
			return PCM_NONE;
		most = max(most, result->most_capacity_lost);
	}
	return most;
}

static u32 spares_of(const struct simulation *simulation)
{
	return pcm_config_spare_pages(&simulation->settings.config);
}

/* If so many are enough, that run takes the place of @best. */
static bool try_spares(struct simulation *best, u32 spares, const char *title)
{
	PCM_DEFINE_TEXT(ignored, PCM_ERROR_SIZE);
	struct simulation trial = *best;
	bool is_enough;

	settings_set(&trial.settings, "spare=%u", spares);
	if (sim_check(&trial.settings.config, &trial.options, &ignored) == -EINVAL)
		return false;
	simulation_run(&trial, title);
	is_enough = most_lost(&trial) <= spares;
	if (is_enough)
		swap(*best, trial);
	free(trial.results);
	return is_enough;
}

/* Steps up from what was used, in ever longer steps, and then halves the gap. */
static void cut_spares(struct simulation *best, const char *title)
{
	u32 least = most_lost(best), step = 1;

	while (least + least / PRECISION < spares_of(best)) {
		u32 spares = min(least + step - 1, least + (spares_of(best) - least) / 2);

		if (try_spares(best, spares, title))
			continue;
		least = spares + 1;
		step = min(max(2 * step, least / PRECISION), spares_of(best));
	}
}

struct sim_estimate spares_needed(struct simulation *simulation, const char *title)
{
	struct sim_estimate estimate;
	double *pages;
	u32 unused;

	simulation_run(simulation, title);
	if (most_lost(simulation) > spares_of(simulation))
		return (struct sim_estimate){ INFINITY, NAN };
	cut_spares(simulation, title);

	/* Those that had to be there, though no chip lost so many. */
	unused = spares_of(simulation) - most_lost(simulation);
	pages = need_memory(calloc(simulation->runs, sizeof(*pages)));
	for (u32 run = 0; run < simulation->runs; run++)
		pages[run] = simulation->results[run].most_capacity_lost + unused;
	estimate = sim_estimate_of(pages, simulation->runs);
	free(pages);
	return estimate;
}
