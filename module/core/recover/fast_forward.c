// SPDX-License-Identifier: GPL-2.0
#include "core/base/random.h"
#include "core/cells/faults.h"
#include "core/recover/fast_forward.h"
#include "core/recover/multilevel.h"
#include "core/recover/remap/wear.h"

#define MOST_PROBES 32
#define ENOUGH_FAILURES 64
/* A page is calm for as long as a failed write has about this chance: one in so many. */
#define CALM_ODDS 16
/* A marked line's faults are not foreseen, so its page is calm for this part of a cell's life. */
#define MARKED_CALM 1024

struct pcm_line_clock {
	struct pcm_forecast forecast;
	u64 synced; /* the forecast's loads have been applied up to this write */
	struct pcm_failure next;
	struct pcm_strain data; /* its data cells, and how fast they wear */
	u32 frequency; /* see use.h */
	u64 marked_at;
};

int pcm_fast_forward_init(struct pcm_fast_forward *ff, struct pcm_scheme *scheme,
			  const struct pcm_traffic *traffic)
{
	size_t mask_words = pcm_forecast_words(scheme), lines = scheme->lines;
	size_t words = lines + (lines + 1) * mask_words;

	*ff = (struct pcm_fast_forward){ .scheme = scheme, .traffic = *traffic };
	ff->clocks = kvzalloc(lines * sizeof(*ff->clocks) + words * sizeof(u64), GFP_KERNEL);
	if (!ff->clocks)
		return -ENOMEM;
	ff->due = (u64 *)(ff->clocks + lines);
	ff->pattern = ff->due + lines;
	for (u32 i = 0; i < lines; i++)
		ff->clocks[i].forecast.masks = ff->pattern + (i + 1) * mask_words;
	return 0;
}

void pcm_fast_forward_exit(struct pcm_fast_forward *ff)
{
	kvfree(ff->clocks);
}

static struct pcm_line line_at(const struct pcm_fast_forward *ff, u32 index)
{
	return (struct pcm_line){ ff->scheme, ff->io, ff->page, index };
}

static void next_probe(struct pcm_fast_forward *ff, u32 pass)
{
	const struct pcm_scheme *scheme = ff->scheme;

	if (scheme->levels == 2) {
		for (u32 i = 0; i < scheme->words; i++)
			ff->pattern[i] = pass ? ~ff->pattern[i] : pcm_random(&ff->random);
		ff->pattern[scheme->words - 1] &= pcm_mask(scheme->bits - 64 * (scheme->words - 1));
	} else if (pass) {
		pcm_pattern_shift(scheme, ff->pattern);
	} else {
		pcm_pattern_draw(scheme, ff->pattern, &ff->random);
	}
}

static bool is_in(u64 lines, u32 index)
{
	return unlikely(lines) && lines >> index & 1;
}

static void note_failed_write(struct pcm_fast_forward *ff, u32 index)
{
	if (ff->scheme->remap) {
		ff->failed_lines |= BIT_ULL(index);
		return;
	}
	ff->write_failed |= !ff->loss_chance;
	ff->first_failure = min(ff->first_failure, ff->now);
}

/*
 * A pattern and then one that differs in every cell, so each stuck cell is wrong for one.
 * Returns how many of the two writes failed.
 */
static u32 probe(struct pcm_fast_forward *ff, u32 index)
{
	const struct pcm_scheme *scheme = ff->scheme;
	const struct pcm_line line = line_at(ff, index);
	u32 failed = 0;

	for (u32 pass = 0; pass < 2; pass++) {
		next_probe(ff, pass);
		failed += !!scheme->ops->write(&line, ff->pattern);
	}
	if (failed)
		note_failed_write(ff, index);
	return failed;
}

/* A line that the workload leaves alone is still written once, and always with the same data. */
static void store_once(struct pcm_fast_forward *ff, u32 index)
{
	const struct pcm_line line = line_at(ff, index);
	u64 random = ff->random;

	ff->random = pcm_random_fork(ff->io->env->config.seed, (u64)ff->page->index << 32 | index);
	next_probe(ff, 0);
	ff->random = random;
	if (ff->scheme->ops->write(&line, ff->pattern))
		note_failed_write(ff, index);
}

static void sync_line(struct pcm_fast_forward *ff, u32 index)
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
	u64 beyond = ff->end - ff->now + 1;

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

static struct pcm_traffic traffic_of(const struct pcm_fast_forward *ff, u32 index)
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
	const struct pcm_line line = line_at(ff, index);
	struct pcm_traffic traffic = traffic_of(ff, index);
	u64 unapplied = clock->data.unapplied;

	/* Such a line stands still here, and age_marked_lines() sees to it. */
	if (is_in(ff->marked | ff->failed_lines, index)) {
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

/* Forecasts the line anew, writing to it until its metadata has settled. Returns its partners. */
static u64 refresh(struct pcm_fast_forward *ff, u32 index)
{
	struct pcm_forecast *forecast = &ff->clocks[index].forecast;
	u64 old_failure = forecast->failure;
	u32 old_faults = forecast->faults, probes = 0, failed = 0;

	sync_line(ff, index);
	forecast_line(ff, index);
	for (; forecast->unsettled && !ff->write_failed && ff->clocks[index].frequency; probes++) {
		if (probes >= MOST_PROBES + forecast->patience || failed >= ENOUGH_FAILURES)
			break;
		failed += probe(ff, index);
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

/* Refreshes a line, its partners of before and after, and theirs in turn. */
static void refresh_with_partners(struct pcm_fast_forward *ff, u32 index)
{
	u64 todo = ff->clocks[index].forecast.partners, done = 0;

	todo |= refresh(ff, index);
	if (todo)
		done = BIT_ULL(index);
	while ((todo &= ~done)) {
		index = __ffs64(todo);
		done |= BIT_ULL(index);
		todo |= ff->clocks[index].forecast.partners;
		todo |= refresh(ff, index);
	}
}

static void wear_retry(struct pcm_fast_forward *ff, u32 index)
{
	const struct pcm_scheme *scheme = ff->scheme;
	const struct pcm_forecast *forecast = &ff->clocks[index].forecast;
	u32 word = scheme->data.first + index * scheme->data.words;
	const struct pcm_load load = { scheme->medium->mortal + word, word, scheme->data.words,
				       forecast->retry_rate };

	if (load.rate && ff->clocks[index].next.cell < scheme->medium->data_cells)
		pcm_page_wear_load(ff->io, ff->page, &load, forecast->faults, forecast->faults + 1);
}

/* As a small fail cache fills, it forgets more of every line's faults. */
static void follow_cache(struct pcm_fast_forward *ff)
{
	if (!ff->scheme->fail_cache || !ff->scheme->shares_state ||
	    ff->page->stuck_cells <= ff->forecast_faults + ff->forecast_faults / 4)
		return;
	ff->forecast_faults = ff->page->stuck_cells;
	for (u32 i = 0; i < ff->scheme->lines; i++)
		refresh(ff, i);
}

static void meet_fault(struct pcm_fast_forward *ff, u32 index)
{
	const struct pcm_line_clock *clock = &ff->clocks[index];
	u32 partner;

	sync_line(ff, index);
	pcm_cell_stick(ff->io, ff->page, clock->next.cell, clock->next.value, PCM_FAULT_WORN);
	/* The writes that wore it out soon show it up, even if the probes do not. */
	pcm_cells_find(ff->io, ff->page, clock->next.cell / 64, BIT_ULL(clock->next.cell % 64));
	wear_retry(ff, index);
	probe(ff, index);
	pcm_for_each_bit(partner, clock->forecast.partners)
		probe(ff, partner);
	refresh_with_partners(ff, index);
	follow_cache(ff);
}

static u64 moment_after(const struct pcm_fast_forward *ff, u64 wait)
{
	return wait == PCM_NEVER ? wait : ff->now + wait;
}

/* When a failed write will end the page, if no further cell fails. */
static u64 draw_loss(struct pcm_fast_forward *ff)
{
	ff->risk_changed = false;
	ff->risk = 0;
	for (u32 i = 0; ff->risky_lines && i < ff->scheme->lines; i++)
		ff->risk = pcm_chance_either(ff->risk,
					     pcm_line_writes(ff->clocks[i].forecast.failure,
							     ff->clocks[i].frequency));
	if (ff->loss_chance) {
		ff->failure_due = moment_after(ff, pcm_chance_wait(&ff->failure_random, ff->risk));
		ff->risk = ff->risk ? ff->loss_chance(ff->context, ff->risk) : 0;
	}
	return moment_after(ff, pcm_chance_wait(&ff->random, ff->risk));
}

static void advance(struct pcm_fast_forward *ff, u64 to)
{
	u64 epoch = ff->page->writes;
	u32 frequency = ff->clocks[0].frequency;

	if (ff->even)
		pcm_page_wear_data(ff->io, ff->page,
				   pcm_flips_in(pcm_line_writes(epoch + to, frequency), ff->rate) -
					   pcm_flips_in(pcm_line_writes(epoch + ff->now, frequency),
							ff->rate));
	pcm_tally_writes(&ff->errors, to - ff->now);
	ff->now = to;
	if (ff->failure_due <= to)
		ff->first_failure = min(ff->first_failure, ff->failure_due);
}

static u32 next_line(const struct pcm_fast_forward *ff)
{
	u64 soonest = ff->due[0];
	u32 next = 0;

	for (u32 i = 1; i < ff->scheme->lines; i++) {
		if (ff->due[i] < soonest) {
			soonest = ff->due[i];
			next = i;
		}
	}
	return next;
}

/* Real writes may have left faults that the scheme has not met yet. */
static void start_page(struct pcm_fast_forward *ff)
{
	bool unmet_faults = ff->page->stuck_cells != ff->page->met_faults;

	for (u32 i = 0; i < ff->scheme->lines; i++) {
		const struct pcm_line line = line_at(ff, i);
		struct pcm_line_clock *clock = &ff->clocks[i];

		clock->synced = 0;
		clock->marked_at = 0;
		clock->frequency = ff->use ? ff->use->lines[i].frequency : PCM_EVERY_WRITE;
		clock->data = (struct pcm_strain){};
		clock->forecast.load_count = 0;
		clock->forecast.faults = 0;
		clock->forecast.failure = 0;
		clock->forecast.partners = 0;
		if (is_in(ff->marked, i))
			continue;
		if (!unmet_faults || !(pcm_line_faults(&line, PCM_PART_PATTERN, ff->pattern) ||
				       pcm_line_faults(&line, PCM_PART_META, ff->pattern)))
			continue;
		if (clock->frequency)
			probe(ff, i);
		else
			store_once(ff, i);
	}
	for (u32 i = 0; i < ff->scheme->lines; i++)
		refresh(ff, i);
}

static struct pcm_remap_wear marked_line(struct pcm_fast_forward *ff, u32 index)
{
	const struct pcm_strain even = { .words = ff->scheme->data.words,
					 .rate = pcm_flips_in(ff->traffic.data_rate,
							      ff->traffic.share) };

	return (struct pcm_remap_wear){
		.home = line_at(ff, index),
		.traffic = traffic_of(ff, index),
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

/* Which line it was, when a failed write has been drawn for the page. */
static u32 draw_failed_line(struct pcm_fast_forward *ff)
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

static void hand_over_line(struct pcm_fast_forward *ff, u32 index)
{
	struct pcm_remap_wear line = marked_line(ff, index);

	for (u32 i = 0; ff->even && i < ff->scheme->lines; i++)
		sync_line(ff, i);
	ff->even = false;
	refresh(ff, index);
	ff->failed_lines &= ~BIT_ULL(index);
	ff->marked |= BIT_ULL(index);
	ff->clocks[index].marked_at = ff->now;
	ff->write_failed = !pcm_remap_adopt(&line);
}

/* Brings them up to the present, which it puts back to the moment at which any of them dies. */
static void age_marked_lines(struct pcm_fast_forward *ff)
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

static void finish_page(struct pcm_fast_forward *ff)
{
	bool all_written = true;

	for (u32 i = 0; i < ff->scheme->lines; i++) {
		sync_line(ff, i);
		all_written &= !!ff->clocks[i].frequency;
	}
	if (all_written)
		ff->page->met_faults = ff->page->stuck_cells;
	pcm_page_examine_due(ff->io, ff->page);
	age_marked_lines(ff);
	pcm_page_count_aged(ff->io, ff->page, ff->now);
}

/* Returns whether the page was given up. */
static bool run(struct pcm_fast_forward *ff, u64 writes)
{
	const struct pcm_line any = line_at(ff, 0);
	u64 loss = PCM_NEVER;

	pcm_tally_start(&ff->errors, &any);
	start_page(ff);
	while (!ff->write_failed) {
		u32 index = next_line(ff);
		u64 wait;

		if (ff->failed_lines) {
			hand_over_line(ff, __ffs64(ff->failed_lines));
			continue;
		}
		pcm_tally_report(&ff->errors, &any, ff->now);
		if (ff->errors.condemned)
			break;
		if (ff->risk_changed)
			loss = draw_loss(ff);
		/* A fault that comes with the last write is met by the write after it. */
		wait = min(min(ff->due[index], loss), writes) - ff->now;
		advance(ff, ff->now + pcm_tally_wait(&ff->errors, wait));
		if (ff->now == loss && ff->scheme->remap) {
			note_failed_write(ff, draw_failed_line(ff));
			continue;
		}
		if (ff->now == loss || ff->now == writes)
			break;
		if (ff->now == ff->due[index])
			meet_fault(ff, index);
		cond_resched();
	}
	pcm_tally_end(&ff->errors, &any, ff->now, ff->write_failed || ff->now < writes);
	finish_page(ff);
	return ff->write_failed || ff->now < writes || ff->errors.condemned;
}

void pcm_fast_forward_jump(struct pcm_fast_forward *ff, struct pcm_io *io, u32 page,
			   const struct pcm_page_use *use, struct pcm_jump *jump)
{
	bool was_weightless = io->weightless;

	io->weightless = true;
	ff->io = io;
	ff->page = pcm_medium_page(ff->scheme->medium, io, page);
	ff->use = use;
	ff->marked = pcm_page_marks(ff->scheme, ff->page);
	ff->failed_lines = 0;
	ff->even = !ff->marked && (!use || pcm_use_is_even(ff->scheme, use));
	ff->random = pcm_random_fork(pcm_random_fork(~io->env->config.seed, page),
				     ff->page->writes);
	ff->failure_random = pcm_random_fork(ff->random, 0);
	ff->now = 0;
	ff->end = jump->writes + jump->lookahead;
	ff->first_failure = PCM_NEVER;
	ff->failure_due = PCM_NEVER;
	ff->risk = 0;
	ff->risky_lines = 0;
	ff->forecast_faults = ff->page->stuck_cells;
	ff->risk_changed = false;
	ff->write_failed = false;

	jump->given_up = run(ff, jump->writes);
	jump->taken = ff->now;
	jump->first_failure = jump->given_up ? min(ff->first_failure, ff->now) : ff->first_failure;
	jump->calm = min(ff->due[next_line(ff)], ff->end) - ff->now;
	if (ff->risk)
		jump->calm = min(jump->calm, PCM_CERTAIN / CALM_ODDS / ff->risk);
	if (ff->marked)
		jump->calm = min(jump->calm, io->env->config.endurance / MARKED_CALM);
	io->weightless = was_weightless;
}

u64 pcm_fast_forward_page(struct pcm_fast_forward *ff, struct pcm_io *io, u32 page, u64 writes)
{
	struct pcm_jump jump = { .writes = writes };

	pcm_fast_forward_jump(ff, io, page, NULL, &jump);
	return jump.taken;
}
