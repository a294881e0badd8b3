// SPDX-License-Identifier: GPL-2.0
/*
 * A stuck cell that shifts move is right under exactly one of them, each as likely. A stuck
 * cell of parity that is computed after the shift is taken to be drawn anew each time.
 */
#include "core/recover/codes/multilevel_bch_layout.h"

/* If one attempt fails this often, so do all of them, near enough. The exact sum is long. */
#define HOPELESS (PCM_CERTAIN - PCM_CERTAIN / 1024)

struct faults {
	u32 moved, redrawn, in_drift_parity;
	bool shift_is_stuck; /* and outside the code */
};

/* That more than @allowed of @faults stuck cells are wrong. */
static u64 too_many(u32 levels, int allowed, u32 faults)
{
	if (allowed < 0)
		return PCM_CERTAIN;
	return pcm_chance_over(allowed, faults, pcm_chance(levels - 1, levels));
}

/* That @shifts attempts all fail, when @left of the moved cells are right under one of them. */
static u64 all_fail(const struct pcm_scheme *scheme, const struct faults *faults, u32 shifts,
		    u32 left)
{
	const struct pcm_multilevel_bch *bch = scheme->state;
	const int slack = bch->allowed - faults->moved;
	u64 sum = 0, reached = PCM_CERTAIN;

	if (shifts == 1)
		return too_many(scheme->levels, slack + left, faults->redrawn);
	for (u32 right = 0; right <= left; right++) {
		u64 fails = too_many(scheme->levels, slack + right, faults->redrawn), more;

		if (!fails)
			break;
		more = min(pcm_chance_over(right, left, PCM_CERTAIN / shifts), reached);
		sum += pcm_chance_both(pcm_chance_both(reached - more, fails),
				       all_fail(scheme, faults, shifts - 1, left - right));
		reached = more;
	}
	return sum;
}

static struct faults count_faults(const struct pcm_forecast *forecast)
{
	const struct pcm_scheme *scheme = forecast->line->scheme;
	const struct pcm_multilevel_bch *bch = scheme->state;
	u64 *stuck = pcm_scratch(forecast->line->io, bch->buffers);
	struct faults faults = { .moved = forecast->faults };

	pcm_line_faults(forecast->line, PCM_PART_META, stuck);
	for (u32 i = 0; i < scheme->meta.words; i++) {
		u32 bit;

		pcm_for_each_bit(bit, stuck[i]) {
			u32 at = scheme->bits + 64 * i + bit;

			if (at >= bch->drift_bit)
				faults.in_drift_parity++;
			else if (bch->shifting == PCM_SHIFT_SEPARATE && at == bch->shift_bit)
				faults.shift_is_stuck = true;
			else if (pcm_bit(bch->shifted, at))
				faults.moved++;
			else
				faults.redrawn++;
		}
	}
	return faults;
}

/* Loads the cells from bit @first to @end - 1 of the image. */
static void load_meta(struct pcm_forecast *forecast, u32 first, u32 end, u32 rate)
{
	const struct pcm_scheme *scheme = forecast->line->scheme;
	u64 *mask = pcm_forecast_load(forecast, PCM_PART_META, rate);

	pcm_bits_set(mask, first - scheme->bits, end - first);
	for (u32 i = 0; i < scheme->meta.words; i++)
		mask[i] &= PCM_EVEN_BITS;
}

void pcm_multilevel_bch_forecast(struct pcm_forecast *forecast)
{
	const struct pcm_scheme *scheme = forecast->line->scheme;
	const struct pcm_multilevel_bch *bch = scheme->state;
	const struct faults faults = count_faults(forecast);
	const u32 levels = scheme->levels, total = faults.moved + faults.redrawn;
	const u32 parity = 2 * bch->code.message, parity_end = parity + 2 * bch->code.parity;
	u64 first_fails = too_many(levels, bch->allowed, total), failure = first_fails;
	u32 retries = 0, shift_rate, parity_rate = forecast->random_rate;

	if (bch->shifting && first_fails && !faults.shift_is_stuck) {
		if (first_fails < HOPELESS)
			failure = all_fail(scheme, &faults, levels, faults.moved);
		retries = pcm_chance_both(first_fails + (levels - 2) * failure, PCM_RATE_ONE);
	}
	if (pcm_bch_past_limit(scheme, bch->allowed, faults.moved, faults.redrawn))
		failure = PCM_CERTAIN;
	forecast->failure = pcm_chance_either(failure,
					      too_many(levels, bch->allowed_in_drift_parity,
						       faults.in_drift_parity));

	/* A shift changes every cell, where fresh data leaves one in @levels alone. */
	shift_rate = pcm_flips_in(forecast->random_rate * levels / (levels - 1), retries);
	if (shift_rate) {
		u64 *mask = pcm_forecast_load(forecast, PCM_PART_PATTERN, shift_rate);

		for (u32 i = 0; i < scheme->words; i++)
			mask[i] = pcm_pattern_cells(scheme, i);
		load_meta(forecast, bch->shift_bit, bch->shift_bit + 2, shift_rate);
		parity_rate += bch->shifting == PCM_SHIFT_SEPARATE ?
				       shift_rate :
				       pcm_flips_in(forecast->random_rate, retries);
	}
	load_meta(forecast, parity, parity_end, parity_rate);
	if (bch->drift_code.t)
		load_meta(forecast, bch->drift_bit, scheme->bits + scheme->meta_bits,
			  forecast->random_rate);
}
