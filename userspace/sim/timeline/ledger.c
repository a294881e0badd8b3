// SPDX-License-Identifier: GPL-2.0
#include <math.h>

#include "sim/timeline/ledger.h"
#include "workload/memory.h"

/* Sharing the spread out visits every member, so it waits until a share is this far off. */
#define MOST_DRIFT (1.0 / 256)

double ledger_medium_bytes(const struct timeline *t, const struct profile_page *page)
{
	const struct pcm_config *config = &t->model->env.config;
	double bytes = page->stored ? (double)page->stored / PROFILE_STORED_STEPS :
				      (double)page->bytes / page->writes;

	if (config->drift.guard)
		return PCM_PAGE_SIZE;
	return fmax(bytes, config->line / 8);
}

static double dose_of(const struct timeline *t, u32 source)
{
	if (source == SOURCE_EVEN)
		return PROFILE_RANDOM_RATE;
	return source == SOURCE_SPREAD ? t->spread.dose : t->residents[source].dose;
}

static void owe(const struct timeline *t, struct place *place, u32 source, double writes)
{
	u32 i = 0;

	if (!writes)
		return;
	while (i < place->debt_count && place->debts[i].source != source)
		i++;
	if (i == place->debt_count)
		append_to(place->debts, place->debt_count, (struct debt){ source });
	place->debts[i].writes += writes;
	place->writes += writes;
	place->dose += writes * dose_of(t, source);
}

static double spread_rate(const struct timeline *t, const struct place *place)
{
	return place->member == PCM_NONE ? 0 : t->spread.rate_each;
}

static void owe_for(const struct timeline *t, struct place *place, double time)
{
	owe(t, place, t->spread.source, time * spread_rate(t, place));
	for_each_resident(resident, t, place)
		owe(t, place, resident->source, time * resident->rate);
}

/* A grouped page is written whole, and so is its mirror. */
static double medium_rate(const struct timeline *t, const struct place *place)
{
	double writes = spread_rate(t, place), bytes = writes * t->spread.bytes;

	for_each_resident(resident, t, place) {
		writes += resident->rate;
		bytes += resident->rate * resident->bytes;
	}
	if (place->role != ROLE_HOLDER)
		return bytes;
	return writes * PCM_PAGE_SIZE * (place->mirror == PCM_NONE ? 1 : 2);
}

void ledger_accrue(struct timeline *t, u32 page)
{
	struct place *place = &t->places[page];
	double time = t->now - place->since;

	place->since = t->now;
	owe_for(t, place, time);
	t->medium_bytes += time * medium_rate(t, place);
}

double ledger_write_rate(const struct timeline *t, const struct place *place)
{
	double rate = spread_rate(t, place);

	for_each_resident(resident, t, place)
		rate += resident->rate;
	return rate;
}

double ledger_dose_rate(const struct timeline *t, const struct place *place)
{
	double rate = spread_rate(t, place) * t->spread.dose;

	for_each_resident(resident, t, place)
		rate += resident->rate * resident->dose;
	return rate;
}

void ledger_charge(struct timeline *t, u32 page, double dose)
{
	struct place *place = &t->places[page];
	double rate = ledger_dose_rate(t, place);

	if (rate)
		owe_for(t, place, dose / rate);
	ledger_schedule(t, page);
}

void ledger_forget(struct place *place)
{
	free(place->debts);
	place->debts = NULL;
	place->debt_count = 0;
}

/* A life that was worked out for other writes holds only for a little longer. */
static void expect(struct place *place, u32 source)
{
	if (place->assumed == source || place->assumed == SOURCE_SEVERAL)
		return;
	place->assumed = SOURCE_SEVERAL;
	if (place->dose + place->slack < place->due_dose) {
		place->due_dose = place->dose + place->slack;
		place->dying = false;
	}
}

void ledger_schedule(struct timeline *t, u32 page)
{
	struct place *place = &t->places[page];
	double rate = ledger_dose_rate(t, place), due = INFINITY, left;
	double report = report_dose(t, page);

	if (spread_rate(t, place))
		expect(place, t->spread.source);
	for_each_resident(resident, t, place)
		expect(place, resident->source);

	left = (place->failing ? place->due_dose : fmin(place->due_dose, place->failure_dose)) -
	       place->dose;
	left = fmin(left, report - place->dose);
	if (place->slot != PCM_NONE && (place->unseen || left < 0 || report <= place->dose))
		due = t->now;
	else if (rate)
		due = fmax(place->since + left / rate, t->now);
	queue_set(&t->looks, page, due);
}

static double add_source(const struct timeline *t, struct mix *mix, u32 source, double writes,
			 u32 *all)
{
	if (!writes)
		return 0;
	if (source == SOURCE_EVEN)
		mix_add_even(mix, writes);
	else if (source == SOURCE_SPREAD)
		mix_add(mix, &t->spread.mix, writes);
	else
		mix_add_page(mix, t->profile, t->residents[source].page, writes);
	*all = *all == PCM_NONE || *all == source ? source : SOURCE_SEVERAL;
	return writes * dose_of(t, source);
}

bool ledger_is_all_spread(const struct timeline *t, const struct place *place)
{
	bool all = t->spread.source == SOURCE_SPREAD && ledger_dose_rate(t, place);

	for_each_resident(resident, t, place)
		all &= resident->source == SOURCE_SPREAD;
	for (u32 i = 0; i < place->debt_count; i++)
		all &= place->debts[i].source == SOURCE_SPREAD;
	return all;
}

double ledger_mix(const struct timeline *t, const struct place *place, double ahead,
		  struct mix *mix, u32 *source)
{
	double dose;

	mix_clear(mix);
	*source = PCM_NONE;
	dose = add_source(t, mix, t->spread.source, ahead * spread_rate(t, place), source);
	for_each_resident(resident, t, place)
		dose += add_source(t, mix, resident->source, ahead * resident->rate, source);
	for (u32 i = 0; i < place->debt_count; i++)
		dose += add_source(t, mix, place->debts[i].source, place->debts[i].writes, source);
	return dose;
}

void ledger_attach(struct timeline *t, u32 number, u32 page)
{
	struct resident *resident = &t->residents[number];

	ledger_accrue(t, page);
	resident->place = page;
	resident->next = t->places[page].residents;
	t->places[page].residents = number;
	ledger_schedule(t, page);
}

void ledger_detach(struct timeline *t, u32 number)
{
	struct resident *resident = &t->residents[number];
	u32 page = resident->place, *link = &t->places[page].residents;

	ledger_accrue(t, page);
	while (*link != number)
		link = &t->residents[*link].next;
	*link = resident->next;
	resident->place = PCM_NONE;
	ledger_schedule(t, page);
}

void ledger_join_spread(struct timeline *t, u32 page)
{
	ledger_accrue(t, page);
	t->places[page].member = t->spread.count;
	t->spread.members[t->spread.count++] = page;
}

void ledger_leave_spread(struct timeline *t, u32 page)
{
	struct place *place = &t->places[page];
	u32 last = t->spread.members[--t->spread.count];

	ledger_accrue(t, page);
	t->spread.members[place->member] = last;
	t->places[last].member = place->member;
	place->member = PCM_NONE;
}

void ledger_share_spread(struct timeline *t)
{
	struct spread *spread = &t->spread;
	double share = spread->count ? fmax(spread->rate, 0) / spread->count : 0;

	if (fabs(share - spread->rate_each) <= MOST_DRIFT * share)
		return;
	for (u32 i = 0; i < spread->count; i++)
		ledger_accrue(t, spread->members[i]);
	spread->rate_each = share;
	for (u32 i = 0; i < spread->count; i++)
		ledger_schedule(t, spread->members[i]);
}
