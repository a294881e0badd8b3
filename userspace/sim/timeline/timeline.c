// SPDX-License-Identifier: GPL-2.0
#include <math.h>

#include "core/recover/remap/remap.h"
#include "sim/parallel.h"
#include "sim/timeline/cast.h"
#include "sim/timeline/hearing.h"
#include "sim/timeline/ledger.h"
#include "sim/timeline/look.h"
#include "sim/timeline/placement.h"
#include "sim/timeline/timeline.h"
#include "workload/memory.h"

#define EVENTS_PER_REPORT 64

struct run {
	struct timeline t;
	bool (*progress)(void *context, double done);
	void *context;
	u64 *in_use; /* slots that hold data, or will; with no leveller */
	double stop;
	u32 looked_ahead;
	double first_share; /* of the progress, for the first look at every page */
};

static u32 *new_map(u32 count)
{
	return memset(new_array(u32, count), 0xff, count * sizeof(u32));
}

static void use_page(struct run *run, u32 logical_page, bool counts)
{
	u32 slot = pcm_slot_of(&run->t.model->leveller, logical_page);

	run->t.needed += counts && !pcm_bit(run->in_use, slot);
	pcm_bit_assign(run->in_use, slot, true);
}

/* Cold data is gone after the first pass, wherever the workload discards it. */
static void use_filled_pages(struct run *run)
{
	const struct profile *profile = run->t.profile;
	const struct profile_page *next = profile->pages, *end = next + profile->head.pages;
	u32 filled = filled_pages(&run->t.model->env.config, run->t.options->fill);

	for (u32 page = 0; page < filled; page++) {
		const struct profile_page *own = next < end && next->page == page ? next++ : NULL;

		if (!own || !(own->flags & PCM_RECORDED_DISCARDED))
			use_page(run, page, true);
	}
}

/* The workload's own pages count as the profile says, since they need not all hold data at once. */
static void find_data(struct run *run)
{
	struct timeline *t = &run->t;
	const struct pcm_page_health *health = t->chip->health;

	t->needed = t->profile->head.most_held;
	for_each_profile_page(page, t->profile)
		if (page->writes || page->flags & PCM_RECORDED_HELD)
			use_page(run, page->page, false);
	use_filled_pages(run);
	for (u32 page = 0; health && page < t->place_count; page++)
		if (health[page].logical_page != PCM_NONE)
			use_page(run, health[page].logical_page, true);
	t->needed = max(t->needed, 1U);
}

static int set_up(struct run *run)
{
	struct timeline *t = &run->t;
	struct pcm_device *model = t->model;
	u32 slots = model->leveller.slots, pages = model->policy.pool.pages;

	t->levelled = model->leveller.interval;
	t->foresees = !t->chip->health && !model->scheme.shares_state && !model->scheme.remap;
	t->place_count = pages;
	t->places = new_array(struct place, pages);
	for (u32 page = 0; page < pages; page++)
		t->places[page] = new_place(ROLE_FREE, 0);
	queue_init(&t->looks, pages);
	t->watches = t->chip->lab ? new_array(struct watch, pages) : NULL;
	t->place_of = new_map(slots);
	t->resident_of = t->levelled ? NULL : new_map(slots);
	t->floating = new_array(u64, pcm_words(slots));
	t->vacancies = new_array(u32, pages);
	t->homeless = new_array(u32, slots);
	t->spread.members = new_array(u32, slots);
	run->in_use = new_array(u64, pcm_words(slots));
	find_data(run);
	t->result->fullness = (double)t->needed / model->leveller.pages;
	cast_choose(t);

	t->pool.levelled = t->levelled;
	t->workspace = workspace_new(t);
	if (!t->workspace || pcm_pool_init(&t->pool, &model->env, slots, pages))
		return -ENOMEM;
	if (encoder_curve_measure(&t->curve, &model->encoder, &t->workspace->io))
		return -ENOMEM;
	if (t->spread.source == SOURCE_SPREAD)
		mix_use(&t->spread.mix, &model->scheme, &t->curve, &t->spread.use);
	return 0;
}

static void tear_down(struct run *run)
{
	struct timeline *t = &run->t;

	for (u32 page = 0; page < t->place_count; page++)
		ledger_forget(&t->places[page]);
	for (u32 page = 0; t->watches && page < t->place_count; page++)
		watch_free(&t->watches[page]);
	free(t->watches);
	workspace_free(t, t->workspace);
	queue_exit(&t->looks);
	queue_exit(&t->moves);
	free(t->places);
	free(t->place_of);
	free(t->resident_of);
	free(t->residents);
	free(t->floating);
	free(t->vacancies);
	free(t->homeless);
	free(t->spread.members);
	free(run->in_use);
}

static bool wants_page(const struct run *run, u32 slot)
{
	return run->t.place_of[slot] == PCM_NONE && (run->t.levelled || pcm_bit(run->in_use, slot));
}

static void place_data(struct run *run)
{
	struct timeline *t = &run->t;
	const struct pcm_page_health *health = t->chip->health;
	u32 slots = t->model->leveller.slots;

	for (u32 page = 0; health && page < t->place_count; page++)
		if (health[page].state != PCM_PAGE_NORMAL)
			placement_take_role(t, page);
	for (u32 page = 0; health && page < t->place_count; page++)
		if (health[page].slot != PCM_NONE)
			placement_take(t, health[page].slot, page);
	/* No slot borrows a home that its owner is about to need. */
	for (u32 slot = 0; slot < slots; slot++)
		if (wants_page(run, slot) && pcm_pool_has(&t->pool, slot))
			placement_take(t, slot, slot);
	for (u32 slot = 0; slot < slots; slot++)
		if (wants_page(run, slot))
			placement_find(t, slot);
	ledger_share_spread(t);
	cast_lodge(t);
}

static int look_ahead_at_some(struct sim_jobs *jobs)
{
	struct run *run = jobs->context;
	struct timeline *t = &run->t;
	struct workspace *workspace = workspace_new(t);
	int ret = workspace ? 0 : -ENOMEM;
	u32 page;

	while (!ret && sim_take(jobs, &page)) {
		u32 done;

		if (t->places[page].slot == PCM_NONE)
			continue;
		ret = look_ahead(t, workspace, page);
		done = __atomic_add_fetch(&run->looked_ahead, 1, __ATOMIC_RELAXED);
		if (!run->progress(run->context, run->first_share * done / t->bound))
			ret = -EINTR;
	}
	workspace_free(t, workspace);
	return ret;
}

static int look_ahead_at_all(struct run *run)
{
	struct timeline *t = &run->t;
	struct sim_jobs jobs = { look_ahead_at_some, run, t->place_count };
	int ret;

	/* The rest of the time goes to the pages that take over from these. */
	run->first_share = 0.8 * t->bound / t->place_count;
	ret = sim_parallel(&jobs, t->options->threads);
	for (u32 page = 0; page < t->place_count; page++)
		ledger_schedule(t, page);
	return ret;
}

static void note_capacity(struct timeline *t)
{
	const struct pcm_remap *remap = t->model->scheme.remap;
	u64 capacity = t->chip->capacity(t->chip);

	sim_note_life(t->result, t->model, t->now * bytes_per_write(t), capacity, true);
	t->stopped = capacity * PCM_PAGE_SIZE <= t->options->stop_capacity;
	cast_check_gap(t);
	/* A policy that bears failed writes needs somewhere else to put them. */
	if (t->failing && capacity <= t->needed && !t->model->policy.ops->loses_data)
		t->worn_out = true;
	/* So does one that takes sound pages to make room, even from data that is never written. */
	if (remap && remap->ops->make_room && capacity < t->needed)
		t->worn_out = true;
}

static void look_at(struct timeline *t, u32 page)
{
	struct place *place = &t->places[page];
	u32 slot = place->slot;
	double late = 0;

	ledger_accrue(t, page);
	if (t->watches && hearing_report(t, page)) {
		ledger_schedule(t, page);
		return;
	}
	if (!place->unseen && !place->failing && place->failure_dose < place->due_dose) {
		place->failing = true;
		t->failing++;
		if (!t->model->policy.ops->loses_data)
			note_capacity(t);
	} else {
		late = look(t, page);
	}
	if (t->chip->changes) {
		placement_settle(t, slot);
		note_capacity(t);
	}
	if (late && t->place_of[slot] != PCM_NONE)
		ledger_charge(t, t->place_of[slot], late);
	ledger_schedule(t, page);
	if (t->chip->lab)
		lab_deliver(t->chip->lab);
}

static double share_done(const struct run *run)
{
	const struct timeline *t = &run->t;
	double lost = t->result->most_capacity_lost / (t->place_count - t->needed + 1.0);

	return run->first_share + (1 - run->first_share) * fmin(fmax(lost, t->now / run->stop), 1);
}

static int pass_time(struct run *run)
{
	struct timeline *t = &run->t;

	for (u64 events = 0; !t->worn_out && !t->stopped && !t->error; events++) {
		struct queue_entry look = queue_first(&t->looks), move = queue_first(&t->moves);
		double next = fmin(look.time, move.time);

		if (next >= run->stop) {
			t->result->is_endless = isinf(run->stop);
			t->now = isfinite(run->stop) ? run->stop : t->now;
			break;
		}
		t->now = fmax(t->now, next);
		if (move.time < look.time)
			cast_move(t, move.item);
		else
			look_at(t, look.item);
		if (events % EVENTS_PER_REPORT == 0 &&
		    !run->progress(run->context, share_done(run)))
			return -EINTR;
	}
	return t->error;
}

/* Leaves every page of a live disk as old as the clock. */
static void pay_debts(struct timeline *t)
{
	for (u32 page = 0; page < t->place_count && !t->error; page++) {
		ledger_accrue(t, page);
		if (t->chip->health && t->places[page].debt_count)
			look_step(t, page);
	}
}

int timeline_run(struct chip *chip, const struct sim_options *options,
		 bool (*progress)(void *context, double done), void *context,
		 struct sim_result *result)
{
	struct run *run = new_array(struct run, 1);
	struct timeline *t = &run->t;
	int ret;

	run->progress = progress;
	run->context = context;
	t->chip = chip;
	t->model = chip->model;
	t->options = options;
	t->profile = &options->workload->profile;
	t->result = result;
	run->stop = options->stop_bytes ? options->stop_bytes / bytes_per_write(t) : INFINITY;
	sim_start_life(result, chip->model);

	ret = set_up(run);
	if (!ret) {
		place_data(run);
		t->stopped = chip->capacity(chip) * PCM_PAGE_SIZE <= options->stop_capacity;
		ret = t->error ?: t->foresees ? look_ahead_at_all(run) : 0;
	}
	if (!ret && chip->lab)
		hearing_open(t, note_capacity);
	ret = ret ?: pass_time(run);
	if (!ret || ret == -EINTR) {
		pay_debts(t);
		cast_name_killers(t);
		sim_end_life(result, t->now * bytes_per_write(t), t->medium_bytes, t->worn_out);
		ret = t->error ?: ret;
	}
	tear_down(run);
	free(run);
	return ret;
}
