// SPDX-License-Identifier: GPL-2.0
/*
 * Sorted exponential variates are sums of scaled, independent ones: the k-th smallest of
 * n is X(0)/n + X(1)/(n - 1) + ... (Renyi). Each is the cumulative hazard of a lifetime,
 * and a table turns that into a normal score. All of it is done in integers.
 */
#include "core/base/bits.h"
#include "core/base/chance.h"
#include "core/base/random.h"
#include "core/cells/lifetime/lifetime.h"

#define LOWEST_OCTAVE (PCM_HAZARD_SHIFT - 44)
#define OCTAVES 50
#define POINTS_PER_OCTAVE 16
#define DEVIATION_SHIFT 8
#define AVERAGE_STRENGTH BIT_ULL(PCM_SCORE_SHIFT)
/* Stands for a row in the draw that the whole page shares. */
#define WHOLE_PAGE U32_MAX

static const s32 normal_table[OCTAVES * POINTS_PER_OCTAVE + 1] = {
#include "core/cells/lifetime/normal_table.h"
};

s64 pcm_normal_score(u64 hazard)
{
	const s32 *z;
	u64 mantissa;
	int octave;
	s64 t;

	hazard = max_t(u64, hazard, BIT_ULL(LOWEST_OCTAVE));
	hazard = min_t(u64, hazard, BIT_ULL(LOWEST_OCTAVE + OCTAVES) - 1);
	octave = fls64(hazard) - 1;
	mantissa = hazard << (63 - octave) << 1;

	/* A parabola through three points, with t running from 0 to 2, times 2^28. */
	z = &normal_table[(octave - LOWEST_OCTAVE) * POINTS_PER_OCTAVE + 2 * (mantissa >> 61)];
	t = mantissa << 3 >> 35;
	return z[0] + ((z[1] - z[0]) * t >> 28) +
	       ((z[2] - z[1] - (z[1] - z[0])) * (t * (t - (1 << 28)) >> 28) >> 29);
}

static u64 life_at(const struct pcm_lifetimes *lifetimes, s64 score)
{
	u64 distance = mul_u64_u64_shr(lifetimes->deviation, score < 0 ? -score : score,
				       PCM_SCORE_SHIFT);

	/* Rounded up, so that exactly the draws at or below zero give a dead cell. */
	if (score >= 0)
		return lifetimes->mean + DIV_ROUND_UP(distance, BIT_ULL(DEVIATION_SHIFT));
	return lifetimes->mean - min(distance >> DEVIATION_SHIFT, lifetimes->mean);
}

/* Two-level cells are set and reset in turn, so a budget of wear is a number of flips. */
static u64 flips_to_spend(const struct pcm_lifetimes *lifetimes, u64 wear)
{
	if (likely(lifetimes->cycle_wear == 2))
		return wear;
	return 2 * (wear / lifetimes->cycle_wear) + min(wear % lifetimes->cycle_wear, 2ULL);
}

static u64 strength_at(const struct pcm_lifetimes *lifetimes, s64 score)
{
	return max_t(s64, (s64)AVERAGE_STRENGTH + score * (s64)lifetimes->page_cov / (s64)PCM_ONE,
		     0);
}

/*
 * An exponential variate has no memory. So to draw the dead cells again is the same as to start
 * every draw from the hazard at which @value turns positive, which this finds.
 */
static u64 hazard_of_birth(const struct pcm_lifetimes *lifetimes,
			   u64 (*value)(const struct pcm_lifetimes *, s64))
{
	u64 dead = 0, alive = BIT_ULL(PCM_HAZARD_SHIFT);

	if (value(lifetimes, pcm_normal_score(dead)))
		return 0;
	while (alive - dead > 1) {
		u64 middle = dead + (alive - dead) / 2;

		if (value(lifetimes, pcm_normal_score(middle)))
			alive = middle;
		else
			dead = middle;
	}
	return alive;
}

void pcm_lifetimes_init(struct pcm_lifetimes *lifetimes, const struct pcm_config *config)
{
	lifetimes->seed = config->seed;
	lifetimes->mean = config->endurance;
	lifetimes->page_cov = config->page_cov;
	lifetimes->cycle_wear = config->cell == PCM_CELL_SLC ? 1 + config->reset_wear : 2;
	lifetimes->deviation = mul_u64_u64_div_u64(config->endurance << DEVIATION_SHIFT,
						   config->cov, PCM_ONE);
	lifetimes->least_hazard = config->defects ? hazard_of_birth(lifetimes, life_at) : 0;
	lifetimes->least_page_hazard = config->defects ? hazard_of_birth(lifetimes, strength_at) :
							 0;
	lifetimes->least_life = config->defects;
}

u64 pcm_lifetimes_quantile(const struct pcm_lifetimes *lifetimes, u64 share)
{
	u64 hazard = lifetimes->least_hazard + (share >> (PCM_CHANCE_SHIFT - PCM_HAZARD_SHIFT));

	return life_at(lifetimes, pcm_normal_score(hazard));
}

static u64 page_strength(const struct pcm_lifetimes *lifetimes, u32 page)
{
	u64 random = pcm_random_fork(lifetimes->seed, (u64)page << 32 | WHOLE_PAGE);
	u64 hazard = lifetimes->least_page_hazard + pcm_random_exponential(&random);

	return strength_at(lifetimes, pcm_normal_score(hazard));
}

void pcm_draw_start(struct pcm_draw *draw, const struct pcm_lifetimes *lifetimes, u32 page, u32 row)
{
	*draw = (struct pcm_draw){
		.life = lifetimes->least_life,
		.hazard = lifetimes->least_hazard,
		.random = pcm_random_fork(lifetimes->seed, (u64)page << 32 | row),
		.strength = lifetimes->page_cov ? page_strength(lifetimes, page) : AVERAGE_STRENGTH,
	};
}

bool pcm_draw_next_cell(struct pcm_draw *draw, u64 hazard)
{
	u64 pick;

	if (draw->drawn == PCM_ROW_BITS)
		return false;
	draw->hazard += pcm_random_exponential(&draw->random) / (PCM_ROW_BITS - draw->drawn++);
	if (draw->hazard >= hazard)
		return false;
	do {
		pick = pcm_random(&draw->random);
		draw->cell = pick % PCM_ROW_BITS;
	} while (pcm_bit(draw->seen, draw->cell));
	pcm_bit_flip(draw->seen, draw->cell);
	draw->stuck_value = pick >> 63;
	return true;
}

__flatten bool pcm_draw_next(struct pcm_draw *draw, const struct pcm_lifetimes *lifetimes)
{
	u64 wear;

	if (!pcm_draw_next_cell(draw, U64_MAX))
		return false;
	wear = life_at(lifetimes, pcm_normal_score(draw->hazard));
	if (unlikely(draw->strength != AVERAGE_STRENGTH) && wear)
		wear = mul_u64_u64_shr(wear, draw->strength, PCM_SCORE_SHIFT) ?: !!draw->strength;
	draw->life = max(draw->life, flips_to_spend(lifetimes, wear));
	return true;
}
