// SPDX-License-Identifier: GPL-2.0
/* Turns what happens in a run into its result. */
#include <math.h>

#include "core/recover/forecast.h"
#include "sim/life.h"
#include "sim/run.h"

#define FINEST_CURVE_STEP 0.005

static void start_curve(struct sim *sim)
{
	struct sim_result *result = sim->result;

	result->writes_to_first_loss = NAN;
	result->writes_to_5pct = NAN;
	result->writes_to_50pct = NAN;
	result->curve_step = FINEST_CURVE_STEP;
	sim_add_point(result, (struct sim_point){ 0, 1 }, true);
}

void sim_note_work(struct sim *sim, u32 pages)
{
	u64 done = __atomic_add_fetch(&sim->work->done, pages, __ATOMIC_RELAXED);

	if (sim->options.progress)
		sim->options.progress((double)done / READ_ONCE(sim->work->total));
}

void sim_note_share(struct sim *sim, double done)
{
	u32 steps = fmin(done, 1) * SIM_SHARE_STEPS, before = READ_ONCE(sim->most_lost);

	if (steps > before && cmpxchg(&sim->most_lost, before, steps) == before)
		sim_note_work(sim, steps - before);
}

void sim_note_loss_as_work(struct sim *sim)
{
	u32 most_lost = max(sim->most_lost, sim->wanted - sim->capacity);

	sim_note_work(sim, most_lost - sim->most_lost);
	sim->most_lost = most_lost;
}

void sim_note_capacity(struct sim *sim, u64 pages)
{
	struct sim_result *result = sim->result;
	struct sim_point now;
	u64 lost;

	if (!result->points)
		start_curve(sim);
	sim->capacity = min(pages, sim->wanted);
	lost = sim->wanted - sim->capacity;
	now = (struct sim_point){ sim->writes / sim->wanted, (double)sim->capacity / sim->wanted };

	sim_note_storage(result, sim->dev, now.writes);
	if (lost && isnan(result->writes_to_first_loss)) {
		result->writes_to_first_loss = now.writes;
		sim_add_point(result, (struct sim_point){ now.writes, 1 }, true);
	}
	if (20 * lost >= sim->wanted && isnan(result->writes_to_5pct))
		result->writes_to_5pct = now.writes;
	if (2 * lost >= sim->wanted && isnan(result->writes_to_50pct))
		result->writes_to_50pct = now.writes;
	sim_add_point(result, now, false);
}

void sim_note_death(struct sim *sim, u32 index)
{
	struct pcm_line line = { &sim->dev->scheme, NULL,
				 pcm_medium_peek(&sim->dev->medium, index) };
	u64 stuck[PCM_PAGE_WORDS + PCM_MAX_EXTRA_BITS / 64];

	if (!line.page)
		return;
	sim->deaths[index].life = line.page->writes;
	sim->deaths[index].faults = line.page->stuck_cells;
	for (; line.index < line.scheme->lines; line.index++) {
		u32 faults = pcm_line_faults(&line, PCM_PART_PATTERN, stuck);

		__atomic_fetch_add(&sim->line_faults[min(faults, SIM_HISTOGRAM - 1U)], 1,
				   __ATOMIC_RELAXED);
	}
}

static int by_life(const void *a, const void *b)
{
	const struct sim_page *first = a, *second = b;

	return (first->life > second->life) - (first->life < second->life);
}

static void summarize_pages(struct sim *sim)
{
	struct sim_result *result = sim->result;
	double scale = sim->options.exact ? 1 : sim_writes_per_tick(sim), lines = 0;
	const struct sim_page *deaths = sim->deaths;

	for (u32 i = 0; i < sim->pages; i++)
		sim->deaths[i].life += llround(deaths[i].futile_moves / scale);
	qsort(sim->deaths, sim->pages, sizeof(*deaths), by_life);
	for (u32 i = 0; i < sim->pages; i++) {
		result->mean_page_life += scale * deaths[i].life;
		/* The fault that killed the page is not one that it held. */
		result->faults_per_page += deaths[i].faults -
					   (deaths[i].faults && !deaths[i].was_sound);
	}
	result->mean_page_life /= sim->pages;
	result->faults_per_page /= sim->pages;
	result->median_page_life =
		scale * (deaths[(sim->pages - 1) / 2].life + deaths[sim->pages / 2].life) / 2;

	for (u64 i = 0; i < SIM_PERCENTILES; i++)
		result->page_life_percentile[i] =
			scale * deaths[i * (sim->pages - 1) / (SIM_PERCENTILES - 1)].life;

	for (u32 i = 0; i < SIM_HISTOGRAM; i++)
		lines += sim->line_faults[i];
	for (u32 i = 0; i < SIM_HISTOGRAM; i++)
		result->line_faults[i] = sim->line_faults[i] / lines;
}

void sim_summarize(struct sim *sim)
{
	struct sim_result *result = sim->result;

	sim_note_capacity(sim, 0);
	result->writes_to_death = sim->writes / sim->wanted;
	if (result->curve[result->points - 1].capacity)
		sim_add_point(result, (struct sim_point){ result->writes_to_death, 0 }, true);
	summarize_pages(sim);
	for (u32 i = 0; i < PCM_NR_COUNTERS; i++)
		result->counters[i] = pcm_device_wide_counter(sim->dev, i);
	result->overhead_bits = result->counters[PCM_OVERHEAD_BITS];
}
