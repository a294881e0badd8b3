// SPDX-License-Identifier: GPL-2.0
#include "sim/timeline/hearing.h"
#include "sim/timeline/ledger.h"
#include "sim/timeline/placement.h"

static double host_bytes(const struct lab *lab)
{
	const struct timeline *t = lab->context;

	return t->now * bytes_per_write(t);
}

static bool holds_data(const struct lab *lab, u32 page)
{
	const struct timeline *t = lab->context;

	return t->places[page].slot != PCM_NONE;
}

static bool has_room(const struct lab *lab, u32 page)
{
	const struct timeline *t = lab->context;

	if (t->places[page].role != ROLE_MIRROR && !holds_data(lab, page))
		return true;
	return t->chip->capacity(t->chip) > t->needed + pcm_policy_gap(&t->model->policy);
}

static bool migrate(struct lab *lab, u32 page, u32 target)
{
	return placement_move(lab->context, page, target);
}

static void settle(struct lab *lab, u32 page)
{
	struct timeline *t = lab->context;

	placement_settle(t, PCM_NONE);
	t->note_capacity(t);
}

static double life_left(const struct lab *lab, u32 page)
{
	struct timeline *t = lab->context;
	const struct place *place = &t->places[page];

	if (!t->foresees)
		return NAN;
	ledger_accrue(t, page);
	if (!ledger_dose_rate(t, place) || !place->life_dose)
		return 1;
	/* One that is in use has taken a write, even if no time has passed. */
	return 1 - fmin(fmax(place->dose, PROFILE_RANDOM_RATE) / place->life_dose, 1);
}

static const struct lab_engine engine = {
	.host_bytes = host_bytes,
	.has_room = has_room,
	.holds_data = holds_data,
	.migrate = migrate,
	.settle = settle,
	.life_left = life_left,
};

void hearing_open(struct timeline *t, void (*note_capacity)(struct timeline *t))
{
	t->note_capacity = note_capacity;
	lab_open(t->chip->lab, &engine, t, local_chip_of(t->chip)->io);
}

bool hearing_report(struct timeline *t, u32 page)
{
	struct place *place = &t->places[page];
	struct watch *watch = &t->watches[page];
	double rate = ledger_write_rate(t, place);

	if (place->unseen || report_dose(t, page) > place->due_dose ||
	    (!place->failing && report_dose(t, page) > place->failure_dose))
		return false;
	watch_report(watch, t->chip->lab, page, place->dose, place->writes,
		     rate ? ledger_dose_rate(t, place) / rate : 0);
	if (place->role != ROLE_FREE)
		watch->reminder = 0;
	if (watch->next == watch->count) {
		place->unseen |= watch->is_cut;
		place->dying &= !watch->is_cut;
		watch_free(watch);
	}
	return true;
}
