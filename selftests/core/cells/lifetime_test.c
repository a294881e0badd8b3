// SPDX-License-Identifier: GPL-2.0
#include <math.h>

#include "kselftest_harness.h"
#include "support.h"

static double below(double z)
{
	return erfc(-z / M_SQRT2) / 2;
}

static struct pcm_lifetimes chip(const char *settings)
{
	struct pcm_device *dev = new_disk("size=4K %s", settings);
	struct pcm_lifetimes lifetimes = dev->medium.lifetimes;

	end_disk(dev);
	return lifetimes;
}

/* Whether a count is within 4.5 standard deviations of a binomial's mean. */
static bool plausible(double count, double trials, double p)
{
	printf("# p=%.3g: expected %.1f, drew %.0f\n", p, trials * p, count);
	return fabs(count - trials * p) <= 4.5 * sqrt(trials * p * (1 - p));
}

TEST(scores_match_the_normal_distribution_in_both_tails)
{
	for (double hazard = 1e-13; hazard < 30; hazard *= 1.003) {
		double z = ldexp(pcm_normal_score(ldexp(hazard, PCM_HAZARD_SHIFT)),
				 -PCM_SCORE_SHIFT);
		double ratio = z < 0 ? below(z) / -expm1(-hazard) : below(-z) / exp(-hazard);

		ASSERT_TRUE(fabs(ratio - 1) < 4e-4);
	}
}

TEST(whole_rows_pass_a_chi_square_test)
{
	enum {
		BINS = 100,
		ROWS = 2000
	};
	const struct pcm_lifetimes lifetimes = chip("endurance=1e8 cov=0.1");
	double bins[BINS] = {}, expected = ROWS * PCM_ROW_BITS / (double)BINS, chi_square = 0;
	struct pcm_draw draw;

	for (u32 row = 0; row < ROWS; row++) {
		pcm_draw_start(&draw, &lifetimes, row / 64, row % 64);
		while (pcm_draw_next(&draw, &lifetimes))
			bins[(int)(below((draw.life - 1e8) / 1e7) * BINS)]++;
		ASSERT_EQ(draw.drawn, PCM_ROW_BITS);
	}
	for (int i = 0; i < BINS; i++)
		chi_square += pow(bins[i] - expected, 2) / expected;
	/* The 0.1% and 99.9% points for 99 degrees of freedom. */
	ASSERT_TRUE(chi_square > 61.1 && chi_square < 148.2);
}

TEST(the_tail_is_right_down_to_one_cell_in_1e8)
{
	static const double scores[] = { -3.719, -4.265, -4.753, -5.199, -5.612 };
	const struct pcm_lifetimes lifetimes = chip("endurance=1e8 cov=0.1");
	double counts[ARRAY_SIZE(scores)] = {};
	const u32 rows = 30000000;
	struct pcm_draw draw;

	for (u32 row = 0; row < rows; row++) {
		pcm_draw_start(&draw, &lifetimes, row / 64, row % 64);
		while (pcm_draw_next(&draw, &lifetimes) && draw.life < 1e8 + 1e7 * scores[0])
			for (u32 i = 0; i < ARRAY_SIZE(scores); i++)
				counts[i] += draw.life < 1e8 + 1e7 * scores[i];
	}
	for (u32 i = 0; i < ARRAY_SIZE(scores); i++)
		EXPECT_TRUE(plausible(counts[i], (double)rows * PCM_ROW_BITS, below(scores[i])));
}

TEST(dead_cells_are_as_common_as_draws_below_zero_and_fall_anywhere)
{
	const struct pcm_lifetimes lifetimes = chip("endurance=1000 cov=0.4");
	double dead = 0, ones = 0, low_half = 0, odd = 0;
	const u32 rows = 100000;
	struct pcm_draw draw;

	for (u32 row = 0; row < rows; row++) {
		pcm_draw_start(&draw, &lifetimes, row, 0);
		while (pcm_draw_next(&draw, &lifetimes) && !draw.life) {
			dead++;
			ones += draw.stuck_value;
			low_half += draw.cell < PCM_ROW_BITS / 2;
			odd += draw.cell & 1;
		}
	}
	EXPECT_TRUE(plausible(dead, (double)rows * PCM_ROW_BITS, below(-2.5)));
	EXPECT_TRUE(plausible(ones, dead, 0.5));
	EXPECT_TRUE(plausible(low_half, dead, 0.5));
	EXPECT_TRUE(plausible(odd, dead, 0.5));
}

TEST(redrawn_lifetimes_are_normal_but_for_the_dead)
{
	const struct pcm_lifetimes lifetimes = chip("endurance=1e6 cov=0.5 defects=redraw");
	const double cut = below(-2);
	double weak = 0, short_lived = 0;
	const u32 rows = 2000;
	struct pcm_draw draw;

	for (u32 row = 0; row < rows; row++) {
		pcm_draw_start(&draw, &lifetimes, row, 0);
		while (pcm_draw_next(&draw, &lifetimes)) {
			ASSERT_GT(draw.life, 0);
			weak += draw.life <= 10000;
			short_lived += draw.life <= 1000000;
		}
	}
	EXPECT_TRUE(plausible(weak, rows * PCM_ROW_BITS, (below(-1.98) - cut) / (1 - cut)));
	EXPECT_TRUE(plausible(short_lived, rows * PCM_ROW_BITS, (0.5 - cut) / (1 - cut)));
}

TEST(a_dead_page_is_redrawn_too)
{
	const struct pcm_lifetimes lifetimes = chip("cov=0 page_cov=1 defects=redraw");
	const double cut = below(-1);
	const u32 pages = 20000;
	struct pcm_draw draw;
	double weak = 0;

	for (u32 page = 0; page < pages; page++) {
		pcm_draw_start(&draw, &lifetimes, page, 0);
		pcm_draw_next(&draw, &lifetimes);
		ASSERT_GT(draw.life, 0);
		weak += draw.life <= lifetimes.mean / 2;
	}
	EXPECT_TRUE(plausible(weak, pages, (below(-0.5) - cut) / (1 - cut)));
}

TEST(a_cell_keeps_its_lifetime_under_another_scheme_and_size)
{
	struct pcm_device *a = new_disk("size=64K scheme=none");
	struct pcm_device *b = new_disk("size=1M scheme=ecp:2 line=64");
	struct pcm_device *other_seed = new_disk("size=64K scheme=none seed=2");

	for (u32 cell = 0; cell < PCM_PAGE_BITS; cell += 331) {
		u64 life = pcm_cell_lifetime(&a->medium, 3, cell);

		ASSERT_EQ(life, pcm_cell_lifetime(&b->medium, 3, cell));
		ASSERT_NE(life, pcm_cell_lifetime(&a->medium, 4, cell));
		ASSERT_NE(life, pcm_cell_lifetime(&other_seed->medium, 3, cell));
	}
	end_disk(a);
	end_disk(b);
	end_disk(other_seed);
}

TEST(without_variation_every_cell_lives_exactly_the_endurance)
{
	const struct pcm_lifetimes lifetimes = chip("endurance=12345 cov=0");
	struct pcm_draw draw;

	pcm_draw_start(&draw, &lifetimes, 0, 0);
	while (pcm_draw_next(&draw, &lifetimes))
		ASSERT_EQ(draw.life, 12345);
	ASSERT_EQ(draw.drawn, PCM_ROW_BITS);
}

static double weakest_in(const struct pcm_lifetimes *lifetimes, u32 page, u32 row)
{
	struct pcm_draw draw;

	pcm_draw_start(&draw, lifetimes, page, row);
	pcm_draw_next(&draw, lifetimes);
	return draw.life;
}

TEST(page_cov_scales_each_page_of_the_same_chip)
{
	const struct pcm_lifetimes plain = chip("cov=0.1"), varied = chip("cov=0.1 page_cov=0.2");
	const u32 pages = 20000;
	double sum = 0, squares = 0;

	for (u32 page = 0; page < pages; page++) {
		double factor = weakest_in(&varied, page, 0) / weakest_in(&plain, page, 0);

		ASSERT_TRUE(fabs(weakest_in(&varied, page, 9) -
				 factor * weakest_in(&plain, page, 9)) < 5);
		sum += factor;
		squares += (factor - 1) * (factor - 1);
	}
	EXPECT_TRUE(fabs(sum / pages - 1) < 0.005);
	EXPECT_TRUE(fabs(sqrt(squares / pages) - 0.2) < 0.005);
}

TEST_HARNESS_MAIN
