// SPDX-License-Identifier: GPL-2.0
#include <math.h>

#include "core/base/random.h"
#include "sim/timeline/ledger.h"
#include "sim/timeline/look.h"
#include "sim/timeline/placement.h"
#include "workload/memory.h"

static bool floats(const struct timeline *t, u32 slot)
{
	return pcm_bit(t->floating, slot);
}

/* With no leveller a slot has its own resident, if it is written. */
static struct resident *own_resident(const struct timeline *t, u32 slot)
{
	return t->levelled ? NULL : resident_at(t, t->resident_of[slot]);
}

static void bind_slot(struct timeline *t, u32 slot, u32 page)
{
	struct resident *resident = own_resident(t, slot);

	t->place_of[slot] = page;
	t->places[page].slot = slot;
	t->bound++;
	if (floats(t, slot))
		ledger_join_spread(t, page);
	if (resident) {
		t->spread.rate -= resident->rate;
		ledger_attach(t, resident - t->residents, page);
	}
	ledger_schedule(t, page);
}

/* Residents that a leveller had put there are left on no page, and listed in *@unlodged. */
static void unbind(struct timeline *t, u32 page, u32 *unlodged)
{
	struct place *place = &t->places[page];

	while (place->residents != PCM_NONE) {
		u32 number = place->residents;

		ledger_detach(t, number);
		if (t->levelled) {
			t->residents[number].next = *unlodged;
			*unlodged = number;
		} else {
			t->spread.rate += t->residents[number].rate;
		}
	}
	if (place->member != PCM_NONE)
		ledger_leave_spread(t, page);
	t->place_of[place->slot] = PCM_NONE;
	t->bound--;
	place->slot = PCM_NONE;
	ledger_schedule(t, page);
}

void placement_lodge(struct timeline *t, u32 number)
{
	u32 slot = t->residents[number].slot, page = t->place_of[slot];
	u64 random = pcm_random_fork(t->steps, slot);

	if (page == PCM_NONE && t->spread.count)
		page = t->spread.members[pcm_random_below(&random, t->spread.count)];
	if (page != PCM_NONE)
		ledger_attach(t, number, page);
}

static void remove_vacancy(struct timeline *t, u32 page)
{
	for (u32 i = t->vacancy_count; i--;) {
		if (t->vacancies[i] == page) {
			t->vacancies[i] = t->vacancies[--t->vacancy_count];
			return;
		}
	}
}

void placement_take(struct timeline *t, u32 slot, u32 page)
{
	if (!pcm_pool_claim(&t->pool, page))
		remove_vacancy(t, page);
	bind_slot(t, slot, page);
}

static u32 take_page(struct timeline *t, u32 slot)
{
	if (pcm_pool_claim(&t->pool, slot))
		return slot;
	return t->vacancy_count ? t->vacancies[--t->vacancy_count] : pcm_pool_take(&t->pool, slot);
}

/* A slot that always holds data takes a floating one's page, when that is between two uses. */
static u32 take_floating_page(struct timeline *t)
{
	u64 random = t->bound;
	u32 page, unlodged = PCM_NONE;

	if (t->bound < t->needed || t->spread.count < 2)
		return PCM_NONE;
	page = t->spread.members[pcm_random_below(&random, t->spread.count)];
	t->homeless[t->homeless_count++] = t->places[page].slot;
	unbind(t, page, &unlodged);
	return page;
}

void placement_find(struct timeline *t, u32 slot)
{
	u32 page;

	if (t->model->policy.ops->stays_home && !pcm_pool_has(&t->pool, slot)) {
		t->worn_out |= !!own_resident(t, slot);
		return;
	}
	page = take_page(t, slot);
	if (page == PCM_NONE && !floats(t, slot))
		page = take_floating_page(t);
	if (page != PCM_NONE) {
		bind_slot(t, slot, page);
		return;
	}
	/* Data that is never written again can wait in controller RAM for ever. */
	t->homeless[t->homeless_count++] = slot;
	if (floats(t, slot) ? t->bound < t->needed || !t->spread.count : !!own_resident(t, slot))
		t->worn_out = true;
}

static void lodge_all(struct timeline *t, u32 unlodged)
{
	for (u32 next; unlodged != PCM_NONE; unlodged = next) {
		next = t->residents[unlodged].next;
		placement_lodge(t, unlodged);
	}
	ledger_share_spread(t);
}

bool placement_move(struct timeline *t, u32 page, u32 target)
{
	u32 slot = t->places[page].slot, unlodged = PCM_NONE;

	if (target == PCM_NONE)
		target = take_page(t, slot);
	else if (!pcm_pool_has(&t->pool, target) &&
		 (t->places[target].role != ROLE_HOLDER || t->places[target].slot != PCM_NONE))
		target = PCM_NONE;
	if (target == PCM_NONE)
		return false;
	unbind(t, page, &unlodged);
	placement_take(t, slot, target);
	if (t->places[page].role == ROLE_FREE)
		pcm_pool_put(&t->pool, page);
	else
		t->vacancies[t->vacancy_count++] = page;
	t->medium_bytes += PCM_PAGE_SIZE;
	lodge_all(t, unlodged);
	return true;
}

static void describe(struct timeline *t, u32 page, struct pcm_jump *reply)
{
	*reply = (struct pcm_jump){};
	t->error = t->error ?: t->chip->jump(t->chip, page, NULL, reply);
}

static bool is_under_scheme(const struct pcm_jump *reply)
{
	return reply->state == PCM_PAGE_NORMAL || reply->state == PCM_PAGE_SUSPECT;
}

void placement_take_role(struct timeline *t, u32 page)
{
	struct place *place = &t->places[page];
	struct pcm_jump reply;

	describe(t, page, &reply);
	if (is_under_scheme(&reply))
		return;
	pcm_pool_claim(&t->pool, page);
	place->role = ROLE_OUT;
	if (reply.state != PCM_PAGE_GROUPED)
		return;
	place->role = reply.holder == page ? ROLE_HOLDER : ROLE_MIRROR;
	if (place->role == ROLE_HOLDER)
		t->vacancies[t->vacancy_count++] = page;
	else
		t->places[reply.holder].mirror = page;
}

static void blame(struct timeline *t, const struct place *place)
{
	double rate = ledger_dose_rate(t, place), left = 1;

	if (!rate || !place->dose)
		return;
	for_each_resident(resident, t, place) {
		double share = resident->rate * resident->dose / rate;

		resident->losses += share;
		left -= share;
		if (share > 0.5 && !t->result->pages_lost)
			t->result->first_killer = resident->page->page;
	}
	t->spread.losses += left;
	t->result->pages_lost++;
}

/* Ends whatever role the page had. */
static void release(struct timeline *t, u32 page, u32 *unlodged)
{
	struct place *place = &t->places[page];
	u32 evicted = place->slot == PCM_NONE ? place->evicted : place->slot;

	if (t->watches) {
		watch_free(&t->watches[page]);
		t->watches[page].reminder = 0;
	}
	if (place->role == ROLE_FREE)
		blame(t, place);
	if (place->slot != PCM_NONE)
		unbind(t, page, unlodged);
	else if (place->role == ROLE_HOLDER)
		remove_vacancy(t, page);
	ledger_forget(place);
	t->failing -= place->failing;
	*place = new_place(ROLE_OUT, t->now);
	place->evicted = evicted;
}

/* A new group takes back the data that its pages lost, if that is on a borrowed page. */
static void recall(struct timeline *t, u32 page, u32 holder, u32 busy, u32 *unlodged)
{
	u32 slot = t->places[page].evicted, borrowed;

	t->places[page].evicted = PCM_NONE;
	if (slot == PCM_NONE || slot == busy || t->places[holder].slot != PCM_NONE)
		return;
	borrowed = t->place_of[slot];
	if (borrowed == PCM_NONE || borrowed == slot || t->places[borrowed].role != ROLE_FREE)
		return;
	unbind(t, borrowed, unlodged);
	pcm_pool_put(&t->pool, borrowed);
	placement_take(t, slot, holder);
}

/*
 * Takes the list of changes from the chip, with each page once, and without those that are still
 * under their scheme. A broken group's pages first get what they owe, which may break another.
 */
static u32 *take_changes(struct timeline *t, u32 *count)
{
	struct chip *chip = t->chip;
	u32 *pages = NULL;

	*count = 0;
	for (u32 i = 0; i < chip->changes && !t->error; i++) {
		u32 page = chip->changed[i];
		struct pcm_jump reply;

		describe(t, page, &reply);
		if (t->places[page].listed || is_under_scheme(&reply))
			continue;
		t->places[page].listed = true;
		append_to(pages, *count, page);
		ledger_accrue(t, page);
		if (t->places[page].role == ROLE_HOLDER && t->places[page].debt_count)
			look_step(t, page);
	}
	chip->changes = 0;
	return pages;
}

void placement_settle(struct timeline *t, u32 busy)
{
	u32 count, *pages = take_changes(t, &count), *slots = new_array(u32, count);
	u32 unlodged = PCM_NONE;

	for (u32 i = 0; i < count; i++) {
		slots[i] = t->places[pages[i]].slot;
		release(t, pages[i], &unlodged);
	}
	for (u32 i = 0; i < count; i++)
		placement_take_role(t, pages[i]);
	for (u32 i = 0; i < count; i++) {
		u32 page = pages[i], mirror = t->places[page].mirror;

		if (t->places[page].role != ROLE_HOLDER)
			continue;
		recall(t, page, page, busy, &unlodged);
		if (mirror != PCM_NONE)
			recall(t, mirror, page, busy, &unlodged);
	}
	for (u32 i = 0; i < count; i++)
		if (slots[i] != PCM_NONE && slots[i] != busy)
			placement_find(t, slots[i]);
	if (busy != PCM_NONE && t->place_of[busy] == PCM_NONE)
		placement_find(t, busy);
	while (t->homeless_count && (t->vacancy_count || pcm_pool_free(&t->pool)))
		placement_find(t, t->homeless[--t->homeless_count]);

	lodge_all(t, unlodged);
	free(slots);
	free(pages);
}
