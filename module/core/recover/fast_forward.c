// SPDX-License-Identifier: GPL-2.0
#include "core/base/random.h"
#include "core/recover/fast_forward.h"
#include "core/recover/multilevel.h"

#define MOST_PROBES 32
#define ENOUGH_FAILURES 64

struct pcm_line_clock {
	struct pcm_forecast forecast;
	u64 synced; /* the forecast's loads have been applied up to this write */
	struct pcm_failure next;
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
	ff->write_failed |= failed && !ff->loss_chance;
	return failed;
}

static void sync_line(struct pcm_fast_forward *ff, u32 index)
{
	struct pcm_line_clock *clock = &ff->clocks[index];
	u64 epoch = ff->page->writes;

	for (u32 i = 0; i < clock->forecast.load_count; i++)
		pcm_page_wear_load(ff->io, ff->page, &clock->forecast.loads[i],
				   epoch + clock->synced, epoch + ff->now);
	clock->synced = ff->now;
}

static void predict(struct pcm_fast_forward *ff, u32 index)
{
	const struct pcm_scheme *scheme = ff->scheme;
	struct pcm_line_clock *clock = &ff->clocks[index];
	const struct pcm_forecast *forecast = &clock->forecast;
	struct pcm_strain strain = { scheme->data.first + index * scheme->data.words,
				     scheme->data.words, forecast->rate, forecast->loads,
				     forecast->load_count };
	u32 done[PCM_MAX_LOADS + 1] = { strain.word }, runs = 1;

	clock->next.writes = ff->end - ff->now + 1;
	pcm_strain_predict(ff->page, &strain, &clock->next);

	strain.rate = 0;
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
	ff->due[index] = ff->now + clock->next.writes;
}

/* Forecasts the line anew, writing to it until its metadata has settled. Returns its partners. */
static u64 refresh(struct pcm_fast_forward *ff, u32 index)
{
	struct pcm_forecast *forecast = &ff->clocks[index].forecast;
	const struct pcm_line line = line_at(ff, index);
	u64 old_failure = forecast->failure;
	u32 probes = 0, failed = 0;

	sync_line(ff, index);
	pcm_forecast_line(forecast, &line, &ff->traffic);
	for (; forecast->unsettled && !ff->write_failed; probes++) {
		if (probes >= MOST_PROBES + forecast->patience || failed >= ENOUGH_FAILURES)
			break;
		failed += probe(ff, index);
		pcm_forecast_line(forecast, &line, &ff->traffic);
	}
	/* Under a policy that outlasts failed writes, a line may keep failing and never settle. */
	if (forecast->unsettled && failed && !forecast->failure && !ff->write_failed)
		forecast->failure = PCM_CERTAIN / (2 * probes) * failed;
	ff->rate = forecast->rate;
	ff->risky_lines += !!forecast->failure - !!old_failure;
	ff->risk_changed |= forecast->failure != old_failure;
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

static void meet_fault(struct pcm_fast_forward *ff, u32 index)
{
	const struct pcm_line_clock *clock = &ff->clocks[index];
	u32 partner;

	sync_line(ff, index);
	pcm_cell_stick(ff->io, ff->page, clock->next.cell, clock->next.value, PCM_FAULT_WORN);
	wear_retry(ff, index);
	probe(ff, index);
	pcm_for_each_bit(partner, clock->forecast.partners)
		probe(ff, partner);
	refresh_with_partners(ff, index);
}

/* When a failed write will end the page, if no further cell fails. */
static u64 draw_loss(struct pcm_fast_forward *ff)
{
	u64 chance = 0, wait;

	ff->risk_changed = false;
	for (u32 i = 0; ff->risky_lines && i < ff->scheme->lines; i++)
		chance = pcm_chance_either(chance, ff->clocks[i].forecast.failure);
	if (chance && ff->loss_chance)
		chance = ff->loss_chance(ff->context, chance);
	if (chance < PCM_CERTAIN >> 48)
		return PCM_NEVER;
	wait = mul_u64_u64_div_u64(pcm_random_exponential(&ff->random),
				   PCM_CERTAIN >> PCM_EXPONENTIAL_SHIFT, chance);
	return ff->now + wait;
}

static void advance(struct pcm_fast_forward *ff, u64 to)
{
	u64 epoch = ff->page->writes;

	pcm_page_wear_data(ff->io, ff->page,
			   pcm_flips_in(epoch + to, ff->rate) -
				   pcm_flips_in(epoch + ff->now, ff->rate));
	ff->now = to;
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
		clock->forecast.load_count = 0;
		clock->forecast.failure = 0;
		clock->forecast.partners = 0;
		if (unmet_faults && (pcm_line_faults(&line, PCM_PART_PATTERN, ff->pattern) ||
				     pcm_line_faults(&line, PCM_PART_META, ff->pattern)))
			probe(ff, i);
	}
	for (u32 i = 0; i < ff->scheme->lines; i++)
		refresh(ff, i);
}

static void count_writes(struct pcm_io *io, struct pcm_page *page, u64 writes)
{
	page->writes += writes;
	pcm_count(io, PCM_PAGE_WRITES, writes);
	pcm_count(io, PCM_AGED_WRITES, writes);
}

static void finish_page(struct pcm_fast_forward *ff)
{
	for (u32 i = 0; i < ff->scheme->lines; i++)
		sync_line(ff, i);
	ff->page->met_faults = ff->page->stuck_cells;
	pcm_page_examine_due(ff->io, ff->page);
	count_writes(ff->io, ff->page, ff->now);
}

u64 pcm_fast_forward_page(struct pcm_fast_forward *ff, struct pcm_io *io, u32 page, u64 writes)
{
	bool was_weightless = io->weightless;
	u64 loss = PCM_NEVER;

	io->weightless = true;
	ff->io = io;
	ff->page = pcm_medium_page(ff->scheme->medium, io, page);
	ff->random = pcm_random_fork(pcm_random_fork(~io->env->config.seed, page),
				     ff->page->writes);
	ff->now = 0;
	ff->end = writes;
	ff->risky_lines = 0;
	ff->risk_changed = false;
	ff->write_failed = false;

	start_page(ff);
	while (!ff->write_failed) {
		u32 index = next_line(ff);

		if (ff->risk_changed)
			loss = draw_loss(ff);
		/* A fault that comes with the last write is met by the write after it. */
		advance(ff, min(min(ff->due[index], loss), writes));
		if (ff->now == loss || ff->now == writes)
			break;
		meet_fault(ff, index);
		cond_resched();
	}
	finish_page(ff);
	io->weightless = was_weightless;
	return ff->now;
}

static u32 raw_rate(const struct pcm_scheme *scheme, u32 share)
{
	return pcm_flips_in(scheme->medium->random_rate, share);
}

u64 pcm_raw_page_safe_writes(struct pcm_scheme *scheme, struct pcm_io *io, u32 page, u32 share)
{
	return pcm_writes_for(pcm_page_data_margin(pcm_medium_page(scheme->medium, io, page)),
			      raw_rate(scheme, share));
}

bool pcm_raw_page_age(struct pcm_scheme *scheme, struct pcm_io *io, u32 index, u32 share,
		      u64 writes)
{
	struct pcm_page *page = pcm_medium_page(scheme->medium, io, index);
	u32 rate = raw_rate(scheme, share), met_faults = page->met_faults;

	pcm_page_wear_data(io, page,
			   pcm_flips_in(page->writes + writes, rate) -
				   pcm_flips_in(page->writes, rate));
	pcm_page_examine_due(io, page);
	count_writes(io, page, writes);
	page->met_faults = page->stuck_cells;
	return page->stuck_cells != met_faults;
}
