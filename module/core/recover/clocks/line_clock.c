// SPDX-License-Identifier: GPL-2.0
#include "core/recover/clocks/line_clock.h"
#include "core/recover/clocks/probe.h"

#define ENOUGH_FAILURES 64

void pcm_clock_sync(struct pcm_fast_forward *ff, u32 index)
{
	struct pcm_line_clock *clock = &ff->clocks[index];
	u64 from = pcm_line_writes(ff->page->writes + clock->synced, clock->frequency);
	u64 to = pcm_line_writes(ff->page->writes + ff->now, clock->frequency);

	for (u32 i = 0; i < clock->forecast.load_count; i++)
		pcm_page_wear_load(ff->io, ff->page, &clock->forecast.loads[i], from, to);
	if (ff->is_trial && clock->data.cell_rates)
		clock->data.unapplied += to - from;
	else if (!ff->even)
		pcm_page_wear_run(ff->io, ff->page, &clock->data, from, to);
	clock->synced = ff->now;
}

static void predict(struct pcm_fast_forward *ff, u32 index)
{
	struct pcm_line_clock *clock = &ff->clocks[index];
	const struct pcm_forecast *forecast = &clock->forecast;
	struct pcm_strain strain = clock->data;
	u32 done[PCM_MAX_LOADS + 1] = { strain.word }, runs = 1;
	struct pcm_failure doubt = { PCM_NEVER };
	u64 beyond = ff->end - ff->now + 1;

	strain.doubt = &doubt;
	strain.loads = forecast->loads;
	strain.load_count = forecast->load_count;
	clock->next.writes = pcm_line_writes(beyond - 1, clock->frequency) + 1;
	pcm_strain_predict(ff->page, &strain, &clock->next);

	strain.rate = 0;
	strain.cell_rates = NULL;
	strain.unapplied = 0;
	for (u32 i = 0; i < forecast->load_count; i++) {
		u32 seen = 0;

		strain.word = forecast->loads[i].word;
		strain.words = forecast->loads[i].words;
		while (seen < runs && done[seen] != strain.word)
			seen++;
		if (seen < runs)
			continue;
		done[runs++] = strain.word;
		pcm_strain_predict(ff->page, &strain, &clock->next);
	}
	ff->due[index] = ff->now + pcm_page_writes(clock->next.writes, clock->frequency, beyond);
	if (likely(doubt.writes == PCM_NEVER))
		return;
	doubt.writes = ff->now + pcm_page_writes(doubt.writes, clock->frequency, beyond);
	if (doubt.writes < ff->doubt.writes)
		ff->doubt = doubt;
}

/* A scheme's flags and retries follow the data of its faulty cells, which are the busiest. */
static u32 rate_of_faults(struct pcm_fast_forward *ff, const struct pcm_line *line,
			  const u16 *cell_rates)
{
	u32 faults = 0, total = 0, bit;

	pcm_line_faults(line, PCM_PART_PATTERN, ff->pattern);
	for (u32 word = 0; word < ff->scheme->data.words; word++) {
		pcm_for_each_bit(bit, ff->pattern[word]) {
			total += cell_rates[64 * word + bit];
			faults++;
		}
	}
	return faults ? min(total / faults, ff->scheme->medium->random_rate) : 0;
}

struct pcm_traffic pcm_clock_traffic(const struct pcm_fast_forward *ff, u32 index)
{
	struct pcm_traffic traffic = ff->traffic;

	if (ff->use) {
		/* A scheme's retries are no more frequent for data that changes more than at random. */
		traffic.data_rate = min(ff->use->lines[index].data_rate,
					ff->scheme->medium->random_rate);
		traffic.flag_rate = ff->use->lines[index].flag_rate;
		traffic.cell_rates = pcm_use_strain(ff->scheme, ff->use, index).cell_rates;
	}
	return traffic;
}

static void forecast_line(struct pcm_fast_forward *ff, u32 index)
{
	const struct pcm_scheme *scheme = ff->scheme;
	struct pcm_line_clock *clock = &ff->clocks[index];
	const struct pcm_line line = pcm_ff_line(ff, index);
	struct pcm_traffic traffic = pcm_clock_traffic(ff, index);
	u64 unapplied = clock->data.unapplied;

	/* Such a line stands still here, and pcm_marked_lines_age() sees to it. */
	if (pcm_lines_have(ff->marked | ff->failed_lines, index)) {
		clock->forecast = (struct pcm_forecast){ .masks = clock->forecast.masks };
		clock->data = (struct pcm_strain){};
		return;
	}
	pcm_forecast_line(&clock->forecast, &line, &traffic);
	if (traffic.cell_rates && clock->forecast.faults && !scheme->wears_cell_by_cell &&
	    clock->forecast.rate == traffic.data_rate) {
		traffic.data_rate = rate_of_faults(ff, &line, traffic.cell_rates);
		pcm_forecast_line(&clock->forecast, &line, &traffic);
	}
	/* A scheme that changes the rate has moved the data about, and so evened out its wear. */
	if (ff->use && clock->forecast.rate == traffic.data_rate) {
		clock->data = pcm_use_strain(scheme, ff->use, index);
		clock->data.unapplied = unapplied;
		return;
	}
	if (unapplied)
		pcm_page_wear_run(ff->io, ff->page, &clock->data, 0, unapplied);
	clock->data = (struct pcm_strain){ scheme->data.first + index * scheme->data.words,
					   scheme->data.words, clock->forecast.rate };
}

u64 pcm_clock_refresh(struct pcm_fast_forward *ff, u32 index)
{
	struct pcm_forecast *forecast = &ff->clocks[index].forecast;
	u64 old_failure = forecast->failure;
	u32 old_faults = forecast->faults, probes = 0, failed = 0;

	pcm_clock_sync(ff, index);
	forecast_line(ff, index);
	for (; forecast->unsettled && !ff->write_failed && ff->clocks[index].frequency; probes++) {
		if (probes >= PCM_MOST_PROBES + forecast->patience || failed >= ENOUGH_FAILURES)
			break;
		failed += pcm_ff_probe(ff, index);
		forecast_line(ff, index);
	}
	/* Under a policy that outlasts failed writes, a line may keep failing and never settle. */
	if (forecast->unsettled && failed && !forecast->failure && !ff->write_failed)
		forecast->failure = PCM_CERTAIN / (2 * probes) * failed;
	ff->rate = ff->clocks[index].data.rate;
	ff->risky_lines += !!forecast->failure - !!old_failure;
	ff->risk_changed |= forecast->failure != old_failure;
	pcm_tally_faults(&ff->errors, ff->scheme->levels, ff->clocks[index].frequency, old_faults,
			 forecast->faults);
	predict(ff, index);
	return forecast->partners;
}

static bool has_no_faults(const struct pcm_page *page, const struct pcm_area *area, u32 line)
{
	u32 word = area->first + line * area->words, end = word + area->words;

	for (u32 row = word / PCM_ROW_WORDS; word < end && row * PCM_ROW_WORDS < end; row++)
		if (page->tiles[row / PCM_TILE_ROWS].stuck_rows & BIT_ULL(row % PCM_TILE_ROWS))
			return false;
	return true;
}

static bool is_like_new(const struct pcm_fast_forward *ff, u32 index)
{
	return has_no_faults(ff->page, &ff->scheme->data, index) &&
	       has_no_faults(ff->page, &ff->scheme->meta, index) &&
	       pcm_meta_is_blank(ff->scheme, ff->page, index);
}

/* Whether lines that are like new take a write as it comes, and so all wear alike. */
static bool has_plain_lines(const struct pcm_fast_forward *ff)
{
	const struct pcm_scheme *scheme = ff->scheme;

	return ff->even && !ff->use && !ff->failed_lines && scheme->blank_writes_plain &&
	       !scheme->flags.words && !scheme->fail_cache && !scheme->couples_lines &&
	       !scheme->line_by_line;
}

static bool is_uneventful(const struct pcm_forecast *forecast)
{
	return !forecast->load_count && !forecast->failure && !forecast->unsettled &&
	       !forecast->partners;
}

/* Most lines of most pages are like new, and one forecast serves them all. */
void pcm_clock_refresh_all(struct pcm_fast_forward *ff)
{
	const struct pcm_line_clock *model = NULL;

	for (u32 i = 0; i < ff->scheme->lines; i++) {
		struct pcm_line_clock *clock = &ff->clocks[i];
		bool plain = has_plain_lines(ff) && is_like_new(ff, i);

		if (!plain || !model) {
			pcm_clock_refresh(ff, i);
			model = plain && is_uneventful(&clock->forecast) ? clock : model;
			continue;
		}
		clock->forecast.retry_rate = model->forecast.retry_rate;
		clock->data = model->data;
		clock->data.word = ff->scheme->data.first + i * clock->data.words;
		predict(ff, i);
	}
}

void pcm_clock_refresh_partners(struct pcm_fast_forward *ff, u32 index)
{
	u64 todo = ff->clocks[index].forecast.partners, done = 0;

	todo |= pcm_clock_refresh(ff, index);
	if (todo)
		done = BIT_ULL(index);
	while ((todo &= ~done)) {
		index = __ffs64(todo);
		done |= BIT_ULL(index);
		todo |= ff->clocks[index].forecast.partners;
		todo |= pcm_clock_refresh(ff, index);
	}
}
