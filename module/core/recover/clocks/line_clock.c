// SPDX-License-Identifier: GPL-2.0
#include "core/recover/bulk/bulk.h"
#include "core/recover/clocks/line_clock.h"
#include "core/recover/clocks/probe.h"

#define ENOUGH_FAILURES 64

void pcm_clock_catch_up(struct pcm_fast_forward *ff, u32 index)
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
}

/* Whether the margins alone show that no loaded cell fails in so many of the line's @writes. */
static __always_inline bool loads_outlast(const struct pcm_page *page,
					  const struct pcm_line_clock *clock, u64 writes)
{
	const struct pcm_load *load = clock->forecast.loads;

	if (clock->forecast.load_count != 1)
		return !clock->forecast.load_count;
	return load->word >= page->medium->data_rows * PCM_ROW_WORDS &&
	       pcm_words_outlast(page, load->word, load->words, pcm_flips_in(writes, load->rate));
}

static __always_inline bool data_outlasts(const struct pcm_page *page,
					  const struct pcm_strain *data, u64 writes)
{
	return !data->cell_rates &&
	       pcm_words_outlast(page, data->word, data->words, pcm_flips_in(writes, data->rate));
}

static noinline void find_next_failure(struct pcm_fast_forward *ff, u32 index)
{
	struct pcm_line_clock *clock = &ff->clocks[index];
	const struct pcm_forecast *forecast = &clock->forecast;
	struct pcm_strain strain = clock->data;
	u32 done[PCM_MAX_LOADS + 1] = { strain.word }, runs = 1;
	struct pcm_failure doubt = { PCM_NEVER };
	u64 beyond = ff->end - ff->now + 1;

	strain.doubt = &doubt;
	strain.notes = ff->io->notes;
	strain.loads = forecast->loads;
	strain.load_count = forecast->load_count;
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
		if (seen < runs ||
		    (strain.notes && loads_outlast(ff->page, clock, clock->next.writes)))
			continue;
		done[runs++] = strain.word;
		pcm_strain_predict(ff->page, &strain, &clock->next);
	}
	ff->due[index] = ff->now + pcm_page_writes(clock->next.writes, clock->frequency, beyond);
	pcm_keep_sooner_doubt(&ff->doubt, doubt, ff->now, clock->frequency, beyond);
}

static __always_inline void predict(struct pcm_fast_forward *ff, u32 index)
{
	struct pcm_line_clock *clock = &ff->clocks[index];

	clock->next.writes = pcm_line_writes(ff->end - ff->now, clock->frequency) + 1;
	if (ff->io->notes && data_outlasts(ff->page, &clock->data, clock->next.writes) &&
	    loads_outlast(ff->page, clock, clock->next.writes))
		ff->due[index] = ff->end + 1;
	else
		find_next_failure(ff, index);
	pcm_bit_assign(ff->failing, index, ff->due[index] <= ff->end);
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

static __always_inline void forecast_line(struct pcm_fast_forward *ff, u32 index)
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

__flatten u64 pcm_clock_refresh(struct pcm_fast_forward *ff, u32 index)
{
	struct pcm_forecast *forecast = &ff->clocks[index].forecast;
	u64 old_failure = forecast->failure;
	u32 old_faults = forecast->faults, probes = 0, failed = 0;

	pcm_clock_sync(ff, index);
	for (;; probes++) {
		forecast_line(ff, index);
		if (!forecast->unsettled || ff->write_failed || !ff->clocks[index].frequency ||
		    probes >= PCM_MOST_PROBES + forecast->patience || failed >= ENOUGH_FAILURES)
			break;
		failed += pcm_ff_probe(ff, index);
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

static __always_inline bool is_like_new(const struct pcm_fast_forward *ff, u32 index)
{
	return !pcm_line_may_have_faults(ff->scheme, ff->page, index) &&
	       pcm_meta_is_blank(ff->scheme, ff->page, index);
}

/* Whether lines that are like new take a write as it comes, and so all wear alike. */
static bool has_plain_lines(const struct pcm_fast_forward *ff)
{
	const struct pcm_scheme *scheme = ff->scheme;

	return ff->even && !ff->use && scheme->blank_writes_plain && !scheme->flags.words &&
	       !scheme->fail_cache && !scheme->couples_lines && !scheme->line_by_line;
}

static bool is_uneventful(const struct pcm_forecast *forecast)
{
	return !forecast->load_count && !forecast->failure && !forecast->unsettled &&
	       !forecast->partners;
}

/* What is_like_new() says of each line of the usual page. */
static u64 rows_like_new(const struct pcm_fast_forward *ff)
{
	const struct pcm_line any = pcm_ff_line(ff, 0);
	u64 others = ff->page->tiles[PCM_DATA_TILE].stuck_rows | pcm_marked_rows(&any);
	u8 meta_rows = ff->scheme->meta.words ? ff->page->tiles[PCM_META_TILE].stuck_rows : 0;
	u32 row;

	pcm_for_each_bit(row, meta_rows)
		others |= 0xffULL << row * PCM_ROW_WORDS;
	return ~others;
}

/* Most lines of most pages are like new, and one forecast serves them all. */
void pcm_clock_refresh_all(struct pcm_fast_forward *ff)
{
	const bool has_plain = has_plain_lines(ff), usual = pcm_has_usual_layout(ff->scheme);
	const u64 like_new = has_plain && usual ? rows_like_new(ff) : 0;
	const struct pcm_line_clock *model = NULL;
	u64 safe_margin = U64_MAX;

	for (u32 i = 0; i < ff->scheme->lines; i++) {
		struct pcm_line_clock *clock = &ff->clocks[i];
		bool plain = usual ? like_new >> i & 1 : has_plain && is_like_new(ff, i);

		/* Unless a remapper makes the page uneven, such a line needs no clock at all. */
		if (plain && usual && pcm_aged_margin(ff->page, i) > safe_margin) {
			ff->due[i] = ff->end + 1;
		} else if (plain && model && !ff->failed_lines) {
			clock->forecast.retry_rate = model->forecast.retry_rate;
			clock->data = model->data;
			clock->data.word = ff->scheme->data.first + i * clock->data.words;
			predict(ff, i);
		} else {
			pcm_clock_refresh(ff, i);
			if (!plain || ff->failed_lines || !is_uneventful(&clock->forecast))
				continue;
			model = clock;
			if (!ff->scheme->remap)
				safe_margin = pcm_flips_in(ff->end + 1, model->data.rate);
		}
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
