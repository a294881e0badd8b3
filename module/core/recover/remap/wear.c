// SPDX-License-Identifier: GPL-2.0
#include "core/recover/clocks/probe.h"
#include "core/recover/remap/wear.h"

static void next_pattern(struct pcm_remap_wear *wear, bool opposite)
{
	pcm_probe_next(wear->home.scheme, wear->pattern, wear->random, opposite);
}

static u32 flag_rate(const struct pcm_remap_wear *wear)
{
	return pcm_flips_in(wear->traffic.flag_rate, wear->traffic.share);
}

static u32 rate_of_bit(const struct pcm_remap_wear *wear, u32 bit)
{
	if (bit >= wear->home.scheme->body_bits)
		return flag_rate(wear);
	return wear->data.cell_rates ? wear->data.cell_rates[bit] : wear->data.rate;
}

static void add_load(struct pcm_remap_wear *wear, struct pcm_page *page, struct pcm_load load)
{
	pcm_page_wear_load(wear->home.io, page, &load, wear->from, wear->to);
}

static void add_to_cell(struct pcm_remap_wear *wear, struct pcm_page *page, u32 cell, u32 bit)
{
	const u64 mask = BIT_ULL(cell % 64);

	add_load(wear, page, (struct pcm_load){ &mask, cell / 64, 1, rate_of_bit(wear, bit) });
}

static u32 word_of(const struct pcm_line *line, const struct pcm_area *area)
{
	return area->first + line->index * area->words;
}

static void add_to_data(struct pcm_remap_wear *wear, const struct pcm_line *line,
			struct pcm_strain data)
{
	data.word = word_of(line, &line->scheme->data);
	pcm_page_wear_run(line->io, line->page, &data, wear->from, wear->to);
}

/* Returns false if a write fails first. */
static bool settle(struct pcm_remap_wear *wear, const struct pcm_line *line)
{
	for (u32 tries = 0;; tries++) {
		pcm_forecast_line(wear->forecast, line, &wear->traffic);
		if (!wear->forecast->unsettled ||
		    tries >= 2 * (PCM_MOST_PROBES + wear->forecast->patience))
			return true;
		next_pattern(wear, tries % 2);
		if (line->scheme->ops->write(line, wear->pattern))
			return false;
	}
}

void pcm_remap_wear_line(struct pcm_remap_wear *wear, const struct pcm_line *line)
{
	const struct pcm_forecast *forecast = wear->forecast;
	u64 wait = settle(wear, line) ? pcm_chance_wait(wear->random, forecast->failure) : 0;
	struct pcm_strain data = wear->data;

	wear->fails = wait < wear->to - wear->from;
	if (wear->fails)
		wear->to = wear->from + wait;
	/* A scheme that changes the rate has moved the data about, and so evened out its wear. */
	if (forecast->rate != pcm_flips_in(wear->traffic.data_rate, wear->traffic.share))
		data = (struct pcm_strain){ .words = data.words, .rate = forecast->rate };
	add_to_data(wear, line, data);
	for (u32 i = 0; i < forecast->load_count; i++)
		add_load(wear, line->page, forecast->loads[i]);
	pcm_page_examine_due(line->io, line->page);
}

void pcm_remap_wear_cells(struct pcm_remap_wear *wear, const struct pcm_line *line, const u64 *mask)
{
	const struct pcm_scheme *scheme = line->scheme;
	u32 data = word_of(line, &scheme->data), flags = word_of(line, &scheme->flags);
	const u64 *flag_mask = mask ? mask + scheme->data.words : scheme->medium->mortal + flags;

	if (!mask) {
		add_to_data(wear, line, wear->data);
	} else if (!wear->data.cell_rates) {
		add_load(wear, line->page,
			 (struct pcm_load){ mask, data, scheme->data.words, wear->data.rate });
	} else {
		for (u32 bit = 0; bit < scheme->body_bits; bit++)
			if (pcm_bit(mask, bit))
				add_to_cell(wear, line->page, 64 * data + bit, bit);
	}
	if (scheme->flags.words)
		add_load(wear, line->page,
			 (struct pcm_load){ flag_mask, flags, scheme->flags.words,
					    flag_rate(wear) });
	pcm_page_examine_due(line->io, line->page);
}

void pcm_remap_wear_stand_in(struct pcm_remap_wear *wear, struct pcm_page *page, u32 cell, u32 bit)
{
	add_to_cell(wear, page, cell, bit);
	pcm_page_examine_due(wear->home.io, page);
}

void pcm_remap_wear_table(struct pcm_remap_wear *wear, struct pcm_page *page, u32 word,
			  const struct pcm_ecp_table *table)
{
	u64 meta[PCM_ECP_MAX_WORDS], alike[PCM_ECP_MAX_WORDS] = {}, active;
	u32 words = pcm_words(pcm_ecp_full_bit(table) + 1), entry;

	pcm_cells_read_long(page, word, words, meta);
	active = pcm_ecp_active(table, meta);
	if (!active)
		return;
	pcm_for_each_bit(entry, active) {
		u32 bit = pcm_ecp_pointer(table, meta, entry);
		u32 cell = pcm_ecp_replacement(table, entry);

		if (bit >= table->cells)
			continue;
		if (rate_of_bit(wear, bit) == wear->data.rate)
			pcm_bit_assign(alike, cell, true);
		else
			add_to_cell(wear, page, 64 * word + cell, bit);
	}
	add_load(wear, page, (struct pcm_load){ alike, word, words, wear->data.rate });
	pcm_page_examine_due(wear->home.io, page);
}

static bool make_room(struct pcm_remap_wear *wear)
{
	struct pcm_remap *remap = wear->home.scheme->remap;

	if (!remap->ops->make_room)
		return false;
	wear->made_room = true;
	return remap->ops->make_room(remap, &wear->home);
}

static bool store(struct pcm_remap_wear *wear, bool has_failed)
{
	const struct pcm_line *home = &wear->home;
	int ret;

	do {
		u64 repairs = home->io->count[PCM_LINE_REPAIRS];

		ret = has_failed ? pcm_remap_extend(home, wear->pattern) :
				   pcm_remap_write(home, wear->pattern);
		has_failed &= repairs == home->io->count[PCM_LINE_REPAIRS];
	} while (ret == -ENOSPC && make_room(wear));
	return !ret;
}

/* New help may have faults of its own, so this goes on until a pair of writes needs none. */
static bool probe(struct pcm_remap_wear *wear, bool has_failed)
{
	const u64 *repairs = &wear->home.io->count[PCM_LINE_REPAIRS];
	u64 before;

	do {
		before = *repairs;
		for (u32 pass = 0; pass < 2; pass++, has_failed = false) {
			next_pattern(wear, pass);
			if (!store(wear, has_failed))
				return false;
		}
	} while (before != *repairs);
	return true;
}

bool pcm_remap_adopt(struct pcm_remap_wear *wear)
{
	return probe(wear, false) || wear->bears_failure;
}

static u64 longest_step(const struct pcm_remap_wear *wear)
{
	u32 top_rate = max(max(wear->data.rate, flag_rate(wear)), 1U);

	for (u32 bit = 0; wear->data.cell_rates && bit < wear->home.scheme->body_bits; bit++)
		top_rate = max_t(u32, top_rate, wear->data.cell_rates[bit]);
	return pcm_writes_for(wear->home.io->env->config.endurance, top_rate) /
		       wear->home.scheme->remap->steps_per_life +
	       1;
}

u64 pcm_remap_age(struct pcm_remap_wear *wear, u64 from, u64 to)
{
	struct pcm_remap *remap = wear->home.scheme->remap;
	u64 step = longest_step(wear);

	for (wear->from = from; wear->from < to; wear->from = wear->to) {
		wear->to = min(wear->from + step, to);
		wear->fails = false;
		mutex_lock(&remap->lock);
		remap->ops->wear(remap, &wear->home, wear);
		mutex_unlock(&remap->lock);
		if (probe(wear, wear->fails))
			continue;
		/* It died within the step, unless that was cut short at its death. */
		if (!wear->bears_failure)
			return wear->fails ? wear->to : wear->to - (wear->to - wear->from) / 2;
		if (wear->fails)
			break;
		step = to;
	}
	return PCM_NEVER;
}
