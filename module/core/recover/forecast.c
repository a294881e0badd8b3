// SPDX-License-Identifier: GPL-2.0
#include "core/cells/faults.h"
#include "core/recover/forecast.h"
#include "core/recover/remap/remap.h"

static u32 longest_part(const struct pcm_scheme *scheme)
{
	return max(scheme->words, max(scheme->meta.words, scheme->page_meta.words));
}

int pcm_forecast_require(const struct pcm_scheme *scheme, struct pcm_text *err)
{
	if (scheme->remap && !scheme->remap->ops->wear)
		return pcm_refuse(err, "the remapper has no wear op to fast-forward by; %s",
				  "use real writes, as sim --exact does");
	if (scheme->ops->forecast)
		return 0;
	return pcm_refuse(err, "scheme=%s has no forecast to fast-forward by; %s",
			  scheme->env->config.scheme.text, "use real writes, as sim --exact does");
}

u32 pcm_forecast_words(const struct pcm_scheme *scheme)
{
	return scheme->words + PCM_MAX_LOADS * longest_part(scheme);
}

static u32 first_word(const struct pcm_line *line, const struct pcm_area *area)
{
	return area->first + (area == &line->scheme->page_meta ? 0 : line->index * area->words);
}

static const struct pcm_area *area_of(const struct pcm_scheme *scheme, enum pcm_part part)
{
	if (part == PCM_PART_PATTERN)
		return &scheme->data;
	return part == PCM_PART_META ? &scheme->meta : &scheme->page_meta;
}

static void add_load(struct pcm_forecast *forecast, const struct pcm_area *area, const u64 *mask,
		     u32 rate)
{
	if (!area->words || !rate || WARN_ON_ONCE(forecast->load_count == PCM_MAX_LOADS))
		return;
	forecast->loads[forecast->load_count++] =
		(struct pcm_load){ mask, first_word(forecast->line, area), area->words, rate };
}

__flatten u64 *pcm_forecast_load(struct pcm_forecast *forecast, enum pcm_part part, u32 rate)
{
	const struct pcm_scheme *scheme = forecast->line->scheme;
	const struct pcm_area *area = area_of(scheme, part);
	u32 words = part == PCM_PART_PATTERN ? scheme->words : area->words;
	u64 *mask;

	if (WARN_ON_ONCE(forecast->mask_words + words > pcm_forecast_words(scheme)))
		forecast->mask_words = scheme->words;
	mask = forecast->masks + forecast->mask_words;
	if (words == 1)
		*mask = 0;
	else
		memset(mask, 0, words * sizeof(u64));
	forecast->mask_words += words;

	add_load(forecast, area, mask, rate);
	if (part == PCM_PART_PATTERN)
		add_load(forecast, &scheme->flags, mask + area->words, rate);
	return mask;
}

void pcm_forecast_load_run(struct pcm_forecast *forecast, enum pcm_part part, u32 first, u32 count,
			   u32 rate)
{
	pcm_bits_set(pcm_forecast_load(forecast, part, rate), first, count);
}

static __always_inline u32 faults_in(const struct pcm_line *line, const struct pcm_area *area,
				     u64 *mask)
{
	static const u64 none[PCM_ROW_WORDS];
	const u32 word = first_word(line, area);
	const u64 *stuck;
	u32 faults = 0;

	if (area->words != 1 && (area->words != PCM_ROW_WORDS || word % PCM_ROW_WORDS))
		return area->words ? pcm_cells_stuck(line->page, word, area->words, mask) : 0;
	stuck = pcm_stuck_mask(&line->page->tiles[word / PCM_TILE_WORDS], word / PCM_ROW_WORDS % PCM_TILE_ROWS) ?:
			none;
	if (area->words == 1) {
		*mask = stuck[word % PCM_ROW_WORDS];
		return hweight64(*mask);
	}
#pragma GCC unroll 8
	for (u32 i = 0; i < PCM_ROW_WORDS; i++) {
		mask[i] = stuck[i];
		faults += hweight64(mask[i]);
	}
	return faults;
}

u32 pcm_line_faults(const struct pcm_line *line, enum pcm_part part, u64 *mask)
{
	const struct pcm_area *area = area_of(line->scheme, part);
	u32 faults = faults_in(line, area, mask);

	if (part == PCM_PART_PATTERN)
		faults += faults_in(line, &line->scheme->flags, mask + area->words);
	return faults;
}

__flatten void pcm_forecast_line(struct pcm_forecast *forecast, const struct pcm_line *line,
				 const struct pcm_traffic *traffic)
{
	const struct pcm_scheme *scheme = line->scheme;

	forecast->line = line;
	forecast->stuck = forecast->masks;
	forecast->faults = pcm_line_faults(line, PCM_PART_PATTERN, forecast->masks);
	forecast->random_rate = scheme->medium->random_rate;
	forecast->share = traffic->share;
	forecast->cell_rates = traffic->cell_rates;
	forecast->rate = pcm_flips_in(traffic->data_rate, traffic->share);
	forecast->failure = 0;
	forecast->unsettled = false;
	forecast->retry_rate = 0;
	forecast->patience = 0;
	forecast->partners = 0;
	forecast->load_count = 0;
	forecast->mask_words = scheme->words;

	add_load(forecast, &scheme->flags,
		 scheme->medium->mortal + first_word(line, &scheme->flags),
		 pcm_flips_in(traffic->flag_rate, traffic->share));
	scheme->ops->forecast(forecast);
}
