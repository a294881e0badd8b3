// SPDX-License-Identifier: GPL-2.0
#include "core/base/random.h"
#include "core/cells/ageing/notes.h"
#include "core/recover/clocks/line_clock.h"
#include "core/recover/clocks/probe.h"
#include "core/recover/fail_cache.h"
#include "core/recover/fast_forward.h"
#include "core/recover/remap/marked_lines.h"
#include "core/recover/remap/remap.h"

/* A page is calm for as long as a failed write has about this chance: one in so many. */
#define CALM_ODDS 16

int pcm_fast_forward_init(struct pcm_fast_forward *ff, struct pcm_scheme *scheme,
			  const struct pcm_traffic *traffic)
{
	size_t mask_words = pcm_forecast_words(scheme), lines = scheme->lines;
	size_t words = lines + pcm_words(lines) + (lines + 1) * mask_words;

	*ff = (struct pcm_fast_forward){ .scheme = scheme, .traffic = *traffic };
	ff->clocks = kvzalloc(lines * sizeof(*ff->clocks) + words * sizeof(u64) +
				      pcm_notes_size(scheme->medium),
			      GFP_KERNEL);
	if (!ff->clocks)
		return -ENOMEM;
	ff->due = (u64 *)(ff->clocks + lines);
	ff->failing = ff->due + lines;
	ff->pattern = ff->failing + pcm_words(lines);
	ff->notes = (struct pcm_notes *)(ff->due + words);
	for (u32 i = 0; i < lines; i++)
		ff->clocks[i].forecast.masks = ff->pattern + (i + 1) * mask_words;
	return 0;
}

void pcm_fast_forward_exit(struct pcm_fast_forward *ff)
{
	kvfree(ff->clocks);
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
	if (!pcm_fail_cache_is_finite(ff->scheme) ||
	    ff->page->stuck_cells <= ff->forecast_faults + ff->forecast_faults / 4)
		return;
	ff->forecast_faults = ff->page->stuck_cells;
	for (u32 i = 0; i < ff->scheme->lines; i++)
		pcm_clock_refresh(ff, i);
}

static void meet_fault(struct pcm_fast_forward *ff, u32 index)
{
	const struct pcm_line_clock *clock = &ff->clocks[index];
	u32 partner;

	pcm_clock_sync(ff, index);
	pcm_cell_wear_out(ff->io, ff->page, clock->next.cell, clock->next.value);
	wear_retry(ff, index);
	pcm_ff_probe(ff, index);
	pcm_for_each_bit(partner, clock->forecast.partners)
		pcm_ff_probe(ff, partner);
	pcm_clock_refresh_partners(ff, index);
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
	u32 next = 0, bit;

	for (u32 first = 0; first < ff->scheme->lines; first += 64) {
		pcm_for_each_bit(bit, ff->failing[first / 64]) {
			if (ff->due[first + bit] < soonest) {
				soonest = ff->due[first + bit];
				next = first + bit;
			}
		}
	}
	return next;
}

static bool has_faults(struct pcm_fast_forward *ff, u32 index)
{
	const struct pcm_line line = pcm_ff_line(ff, index);

	return pcm_line_may_have_faults(ff->scheme, ff->page, index) &&
	       (pcm_line_faults(&line, PCM_PART_PATTERN, ff->pattern) ||
		pcm_line_faults(&line, PCM_PART_META, ff->pattern));
}

/* Real writes may have left faults that the scheme has not met yet. */
static void meet_old_faults(struct pcm_fast_forward *ff)
{
	for (u32 i = 0; i < ff->scheme->lines; i++) {
		if (pcm_lines_have(ff->marked, i) || !has_faults(ff, i))
			continue;
		if (ff->clocks[i].frequency)
			pcm_ff_probe(ff, i);
		else
			pcm_ff_store_once(ff, i);
	}
}

static void start_page(struct pcm_fast_forward *ff)
{
	const struct pcm_line_use *use = ff->use ? ff->use->lines : NULL;
	const u32 lines = ff->scheme->lines;

	for (struct pcm_line_clock *clock = ff->clocks, *end = clock + lines; clock < end;
	     clock++) {
		clock->synced = 0;
		clock->marked_at = 0;
		clock->frequency = use ? use++->frequency : PCM_EVERY_WRITE;
		clock->data.unapplied = 0;
		clock->forecast.load_count = 0;
		clock->forecast.faults = 0;
		clock->forecast.failure = 0;
		clock->forecast.partners = 0;
	}
	memset(ff->failing, 0, pcm_words(lines) * sizeof(u64));
	if (ff->page->stuck_cells != ff->page->met_faults)
		meet_old_faults(ff);
	pcm_clock_refresh_all(ff);
}

static void finish_page(struct pcm_fast_forward *ff)
{
	bool all_written = true;

	for (u32 i = 0; i < ff->scheme->lines; i++) {
		pcm_clock_sync(ff, i);
		all_written &= !!ff->clocks[i].frequency;
	}
	if (all_written)
		ff->page->met_faults = ff->page->stuck_cells;
	pcm_page_examine_due(ff->io, ff->page);
	pcm_marked_lines_age(ff);
	pcm_page_count_aged(ff->io, ff->page, ff->now);
}

/* Returns whether the page was given up. */
static bool run(struct pcm_fast_forward *ff, u64 writes)
{
	const struct pcm_line any = pcm_ff_line(ff, 0);
	u64 loss = PCM_NEVER;

	pcm_tally_start(&ff->errors, &any);
	start_page(ff);
	while (!ff->write_failed) {
		u32 index = next_line(ff);
		u64 wait;

		if (ff->failed_lines) {
			pcm_marked_lines_add(ff, __ffs64(ff->failed_lines));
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
			pcm_ff_note_failure(ff, pcm_marked_lines_draw(ff));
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
	if (!ff->scheme->line_by_line)
		pcm_notes_open(ff->notes, io, ff->scheme->medium, page);
	ff->io = io;
	ff->page = pcm_medium_page(ff->scheme->medium, io, page);
	ff->use = use;
	ff->marked = pcm_page_marks(ff->scheme, ff->page);
	ff->failed_lines = 0;
	ff->room_made = PCM_NEVER;
	ff->even = !ff->marked && (!use || pcm_use_is_even(ff->scheme, use));
	ff->random = pcm_random_fork(pcm_random_fork(~io->env->config.seed, page),
				     ff->page->writes);
	ff->failure_random = pcm_random_fork(ff->random, 0);
	ff->now = 0;
	ff->end = jump->writes + jump->lookahead;
	ff->first_failure = PCM_NEVER;
	ff->failure_due = PCM_NEVER;
	ff->doubt.writes = PCM_NEVER;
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
	jump->calm = min(jump->calm, pcm_marked_lines_calm(ff));
	if (jump->lookahead && !jump->given_up && ff->doubt.writes <= ff->now + jump->calm)
		pcm_page_heed_doubt(io, ff->page, &ff->doubt);
	pcm_notes_close(io);
	io->weightless = was_weightless;
}

u64 pcm_fast_forward_page(struct pcm_fast_forward *ff, struct pcm_io *io, u32 page, u64 writes)
{
	struct pcm_jump jump = { .writes = writes };

	pcm_fast_forward_jump(ff, io, page, NULL, &jump);
	return jump.taken;
}
