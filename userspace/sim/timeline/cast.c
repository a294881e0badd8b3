// SPDX-License-Identifier: GPL-2.0
#include <math.h>

#include "sim/timeline/cast.h"
#include "sim/timeline/ledger.h"
#include "sim/timeline/placement.h"
#include "workload/memory.h"

/*
 * Under a leveller, a page is followed if one stay takes more than this part of a cell's mean
 * life. A physical page meets hundreds of the lighter ones, so their sum is close to even.
 */
#define HEAVY_STAY 1024
/*
 * Up to this part, only the amount of a stay's wear is followed, and its pattern is taken to be
 * that of the whole workload. One look then tells a physical page's life, in place of a dozen.
 */
#define DISTINCT_STAY 64

static double rate_of(const struct timeline *t, const struct profile_page *page)
{
	return (double)page->writes / t->profile->writes;
}

/* For each write of the host's. */
static double dose_rate_of(const struct timeline *t, const struct profile_page *page)
{
	return profile_page_peak(t->profile, page) / t->profile->writes;
}

/* As a part of a cell's mean life. */
static double stay_of(const struct timeline *t, const struct profile_page *page)
{
	const struct pcm_leveller *leveller = &t->model->leveller;

	return dose_rate_of(t, page) * leveller->slots * leveller->interval /
	       t->model->env.config.endurance;
}

static bool is_followed(const struct timeline *t, const struct profile_page *page)
{
	const struct pcm_leveller *leveller = &t->model->leveller;

	if (!page->writes || !t->levelled)
		return page->writes;
	return leveller->ops->skip && leveller->ops->next_move && stay_of(t, page) * HEAVY_STAY > 1;
}

static u32 add_resident(struct timeline *t, const struct profile_page *page)
{
	u32 number = t->resident_count++;

	t->residents[number] = (struct resident){
		.page = page,
		.rate = rate_of(t, page),
		.dose = profile_page_peak(t->profile, page) / page->writes,
		.bytes = ledger_medium_bytes(t, page),
		.source = profile_page_is_even(t->profile, page) ? SOURCE_EVEN : number,
		.slot = pcm_slot_of(&t->model->leveller, page->page),
		.place = PCM_NONE,
	};
	return number;
}

static void add_to_spread(struct timeline *t, const struct profile_page *page)
{
	double rate = rate_of(t, page);

	mix_add_page(&t->spread.mix, t->profile, page, rate);
	t->spread.bytes += rate * ledger_medium_bytes(t, page);
	if (!profile_page_is_even(t->profile, page))
		t->spread.source = SOURCE_SPREAD;
}

/* A move lays one page's data over another's. Cold data is random. */
static void add_moves(struct timeline *t)
{
	const struct pcm_leveller *leveller = &t->model->leveller;
	double rate = (double)t->needed / leveller->slots / leveller->interval;
	double own = fmin((double)t->profile->head.most_held / t->needed, 1);
	struct mix *mix = &t->spread.mix;

	mix->writes += rate;
	t->spread.bytes += rate * PCM_PAGE_SIZE;
	for (u32 row = 0; row < PROFILE_ROWS; row++) {
		double ones = own * t->profile->head.ones[row] + (1 - own) / 2;

		mix->changes[row] += ones ? rate : 0;
		mix->flips[row] += rate * 2 * ones * (1 - ones);
		if (fabs(ones - 0.5) > 0.01)
			t->spread.source = SOURCE_SPREAD;
	}
}

static bool blends_in(const struct timeline *t, const struct resident *resident)
{
	return t->levelled && stay_of(t, resident->page) * DISTINCT_STAY < 1;
}

/* The spread's writes, now with these residents' among them, are shared out by their doses. */
static void complete_spread(struct timeline *t)
{
	struct spread *spread = &t->spread;
	struct resident *end = t->residents + t->resident_count;
	double own_dose = mix_peak(&spread->mix), all_dose = own_dose;

	for (struct resident *resident = t->residents; resident < end; resident++) {
		if (blends_in(t, resident)) {
			add_to_spread(t, resident->page);
			all_dose += resident->rate * resident->dose;
		}
	}
	if (!spread->mix.writes)
		return;
	spread->dose = spread->source == SOURCE_EVEN ? PROFILE_RANDOM_RATE :
						       mix_peak(&spread->mix) / spread->mix.writes;
	spread->bytes /= spread->mix.writes;
	if (!t->levelled || !all_dose)
		return;
	spread->rate = spread->mix.writes * own_dose / all_dose;
	for (struct resident *resident = t->residents; resident < end; resident++) {
		if (blends_in(t, resident)) {
			resident->rate *= spread->mix.writes * resident->dose / all_dose;
			resident->dose = spread->dose;
			resident->bytes = spread->bytes;
			resident->source = spread->source;
		}
	}
}

void cast_choose(struct timeline *t)
{
	struct spread *spread = &t->spread;
	u32 followed = 0;

	for_each_profile_page(page, t->profile)
		followed += is_followed(t, page);
	/* With room for the one that cast_check_gap() adds. */
	t->residents = new_array(struct resident, followed + 1);
	spread->source = SOURCE_EVEN;
	for_each_profile_page(page, t->profile) {
		bool is_resident = is_followed(t, page);
		u32 number = is_resident ? add_resident(t, page) : PCM_NONE;
		u32 slot = pcm_slot_of(&t->model->leveller, page->page);

		if (page->writes &&
		    (t->levelled ? !is_resident : page->flags & PCM_RECORDED_DISCARDED))
			add_to_spread(t, page);
		if (t->levelled || !is_resident)
			continue;
		t->resident_of[slot] = number;
		pcm_bit_assign(t->floating, slot, page->flags & PCM_RECORDED_DISCARDED);
		/* Until its slot has a page. */
		spread->rate += t->residents[number].rate;
	}
	if (t->levelled) {
		add_moves(t);
		spread->rate = spread->mix.writes;
		pcm_bits_set(t->floating, 0, t->model->leveller.slots);
	}
	complete_spread(t);
	queue_init(&t->moves, t->levelled ? t->resident_count : 0);
}

static void schedule_move(struct timeline *t, u32 number)
{
	const struct pcm_leveller *leveller = &t->model->leveller;
	u64 step = t->steps + leveller->ops->next_move(leveller, t->residents[number].page->page);

	t->residents[number].next_step = step;
	queue_set(&t->moves, number, (double)step * leveller->interval);
}

void cast_lodge(struct timeline *t)
{
	for (u32 number = 0; number < t->moves.count; number++) {
		placement_lodge(t, number);
		schedule_move(t, number);
	}
}

static void skip_to(struct timeline *t, u64 step)
{
	struct pcm_leveller *leveller = &t->model->leveller;

	if (step > t->steps)
		leveller->ops->skip(leveller, step - t->steps);
	t->steps = max(t->steps, step);
}

static bool lacks_gap(const struct timeline *t)
{
	const struct pcm_leveller *leveller = &t->model->leveller;

	return leveller->slots > leveller->pages && t->bound <= t->needed;
}

void cast_move(struct timeline *t, u32 number)
{
	struct resident *resident = &t->residents[number];
	u32 slot;

	skip_to(t, resident->next_step);
	slot = pcm_slot_of(&t->model->leveller, resident->page->page);
	if (slot != resident->slot && !lacks_gap(t)) {
		ledger_detach(t, number);
		resident->slot = slot;
		placement_lodge(t, number);
	}
	schedule_move(t, number);
}

/* The next failure is the last, and the hottest page will cause it. */
void cast_check_gap(struct timeline *t)
{
	const struct pcm_leveller *leveller = &t->model->leveller;
	const struct profile_page *hottest = NULL;
	double most = t->spread.rate_each * t->spread.dose * 2;

	if (!t->levelled || !leveller->ops->skip || t->pinned || t->worn_out || !lacks_gap(t))
		return;
	t->pinned = true;
	for_each_profile_page(page, t->profile) {
		if (dose_rate_of(t, page) > most && !is_followed(t, page)) {
			most = dose_rate_of(t, page);
			hottest = page;
		}
	}
	if (!hottest)
		return;
	skip_to(t, t->now / leveller->interval);
	t->spread.rate -= rate_of(t, hottest);
	placement_lodge(t, add_resident(t, hottest));
	ledger_share_spread(t);
}

static bool is_in_spread(const struct timeline *t, const struct profile_page *page)
{
	return t->levelled ? !is_followed(t, page) : page->flags & PCM_RECORDED_DISCARDED;
}

void cast_name_killers(const struct timeline *t)
{
	const struct resident *resident = t->residents, *last = resident + t->resident_count - 1;
	double spread_dose = 0;

	for_each_profile_page(page, t->profile)
		spread_dose += is_in_spread(t, page) ? dose_rate_of(t, page) : 0;
	/* What is left of the spread's dose is that of the leveller's moves. */
	spread_dose = fmax(spread_dose, t->levelled ? t->spread.dose * t->spread.rate : 0);
	for_each_profile_page(page, t->profile) {
		double losses = 0;

		if (is_followed(t, page))
			losses = resident++->losses;
		else if (t->resident_count && last->page == page)
			losses = last->losses;
		if (is_in_spread(t, page) && spread_dose)
			losses += t->spread.losses * dose_rate_of(t, page) / spread_dose;
		sim_note_killer(t->result, page->page, losses);
	}
}
