// SPDX-License-Identifier: GPL-2.0
/* Every scheme's forecast, against what its real writes do to the same line. */
#include <math.h>

#include "core/recover/forecast.h"
#include "fixture.h"
#include "rig.h"

#define WRITES 400
#define TRIALS 3

struct tally {
	double forecast, counted;
};

static double forecast_flips(const struct rig *rig, const struct pcm_forecast *forecast, bool meta)
{
	const struct pcm_scheme *scheme = rig->line.scheme;
	u32 cells = scheme->bits / pcm_symbol_width(scheme->levels);
	double rate = meta ? 0 : (double)forecast->rate * (cells - forecast->faults);

	for (u32 i = 0; i < forecast->load_count; i++) {
		const struct pcm_load *load = &forecast->loads[i];

		for (u32 bit = 0;
		     (load->word >= scheme->meta.first) == meta && bit < load->words * 64; bit++)
			if (pcm_bit(load->mask, bit) &&
			    !pcm_cell_is_stuck(rig->line.page, load->word * 64 + bit))
				rate += load->rate;
	}
	return rate / PCM_RATE_ONE * WRITES;
}

static double counted_flips(const struct rig *rig, bool meta)
{
	const struct pcm_scheme *scheme = rig->line.scheme;
	const struct pcm_area *area = meta ? &scheme->meta : &scheme->data;
	double flips = 0;

	for (u32 bit = 0; bit < area->words * 64; bit++)
		flips += pcm_cell_flips(rig->line.page, area->first * 64 + bit);
	for (u32 bit = 0; meta && bit < scheme->page_meta_bits; bit++)
		flips += pcm_cell_flips(rig->line.page, scheme->page_meta.first * 64 + bit);
	return flips;
}

static void settle(struct rig *rig, struct pcm_forecast *forecast)
{
	const struct pcm_traffic traffic = { rig->dev->medium.random_rate, 0, PCM_RATE_ONE };

	for (int i = 0; i < 200; i++) {
		rig_write_random(rig);
		pcm_forecast_line(forecast, &rig->line, &traffic);
		if (i >= 12 && !forecast->unsettled)
			return;
	}
}

/* Wear is compared while no write fails, and alone on the line: partners have their own tests. */
static u32 measure(struct rig *rig, const struct pcm_forecast *forecast, struct tally *wear,
		   struct tally *failures)
{
	double before[] = { counted_flips(rig, false), counted_flips(rig, true) };
	u32 failed = 0;

	for (int i = 0; i < WRITES; i++)
		failed += !rig_write_random(rig);
	failures->counted += failed;
	failures->forecast += ldexp(forecast->failure, -PCM_CHANCE_SHIFT) * WRITES;
	for (int meta = 0; meta < 2 && !forecast->failure && !forecast->partners; meta++) {
		wear[meta].counted += counted_flips(rig, meta) - before[meta];
		wear[meta].forecast += forecast_flips(rig, forecast, meta);
	}
	return failed;
}

static bool agrees(const char *settings, const char *what, const struct tally *tally, double slack)
{
	bool close = fabs(tally->forecast - tally->counted) <=
		     slack * tally->counted + 4 * sqrt(tally->counted + 1);

	printf("# %s: %s: forecast %.0f, counted %.0f%s\n", settings, what, tally->forecast,
	       tally->counted, close ? "" : " DISAGREE");
	return close;
}

static bool forecast_holds(const char *settings)
{
	struct tally wear[2] = {}, failures = {};
	struct pcm_forecast forecast;
	struct rig rig;

	rig_init(&rig, settings, 1);
	forecast.masks = calloc(pcm_forecast_words(rig.line.scheme), sizeof(u64));
	for (int trial = 0; trial < TRIALS; trial++, rig_next_page(&rig)) {
		u32 faults = 0;

		do {
			for (u32 more = 1 + faults / 5; more--; faults++) {
				rig_stick_random(&rig);
				rig_write_random(&rig);
			}
			settle(&rig, &forecast);
		} while (measure(&rig, &forecast, wear, &failures) < WRITES / 10);
	}
	free(forecast.masks);
	rig_exit(&rig);
	return agrees(settings, "pattern flips", &wear[0], 0.01) &
	       agrees(settings, "metadata flips", &wear[1], 0.1) &
	       agrees(settings, "failed writes", &failures, 0.15);
}

PLAIN_FIXTURE(forecast);

TEST_F_TIMEOUT(forecast, of_every_scheme_matches_its_real_writes, 300)
{
	const struct pcm_kind *kind;

	for (u32 i = 0; (kind = pcm_kind_at(PCM_LAYER_RECOVER, i)); i++)
		for (const char *const *example = kind->examples; *example; example++)
			if (is_selected(*example))
				EXPECT_TRUE(forecast_holds(*example));
}

TEST(binomial_tails_match_the_sum_of_their_terms)
{
	static const double cases[][3] = { { 20, 29, 0.5 },	{ 6, 7, 0.5 },	{ 0, 10, 1e-6 },
					   { 100, 1000, 0.07 }, { 3, 40, 0.9 }, { 9, 10, 0.99 } };

	for (u32 i = 0; i < ARRAY_SIZE(cases); i++) {
		double hits = cases[i][0], n = cases[i][1], p = cases[i][2], sum = 0;
		u64 tail = pcm_chance_over(hits, n, ldexp(p, PCM_CHANCE_SHIFT));

		for (double k = hits + 1; k <= n; k++)
			sum += exp(lgamma(n + 1) - lgamma(k + 1) - lgamma(n - k + 1) + k * log(p) +
				   (n - k) * log1p(-p));
		EXPECT_TRUE(fabs(ldexp(tail, -PCM_CHANCE_SHIFT) / sum - 1) < 1e-6);
	}
}

TEST_HARNESS_MAIN
