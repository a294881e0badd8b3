// SPDX-License-Identifier: GPL-2.0
/* What SAFER and the Aegis family promise, and what they cost. */
#include <math.h>

#include "core/recover/partition/partition_forecast.h"
#include "kselftest_harness.h"
#include "rig.h"

#define MOST_FAULTS 24

/* Table 1 of the Aegis paper: the cheapest layout that always holds so many faults. */
static const struct {
	const char *scheme;
	u32 faults, bits;
} table_1[] = {
	{ "safer:1", 1, 1 },
	{ "safer:2", 2, 7 },
	{ "safer:4", 3, 14 },
	{ "safer:8", 4, 22 },
	{ "safer:16", 5, 35 },
	{ "safer:32", 6, 55 },
	{ "safer:64", 7, 91 },
	{ "safer:128", 8, 159 },
	{ "safer:256", 9, 292 },
	{ "safer:512", 10, 552 },
	{ "aegis:23x23,slopes=1", 1, 23 },
	{ "aegis:23x23,slopes=2", 2, 24 },
	{ "aegis:23x23,slopes=4", 3, 25 },
	{ "aegis:23x23,slopes=7", 4, 26 },
	{ "aegis:23x23,slopes=11", 5, 27 },
	{ "aegis:23x23,slopes=16", 6, 27 },
	{ "aegis:23x23,slopes=22", 7, 28 },
	{ "aegis:18x29,slopes=29", 8, 34 },
	{ "aegis:14x37,slopes=37", 9, 43 },
	{ "aegis:11x47,slopes=46", 10, 53 },
	{ "aegis-rw:23x23,slopes=1", 1, 23 },
	{ "aegis-rw:23x23,slopes=2", 2, 24 },
	{ "aegis-rw:23x23,slopes=3", 3, 25 },
	{ "aegis-rw:23x23,slopes=5", 4, 26 },
	{ "aegis-rw:23x23,slopes=7", 5, 26 },
	{ "aegis-rw:23x23,slopes=10", 6, 27 },
	{ "aegis-rw:23x23,slopes=13", 7, 27 },
	{ "aegis-rw:23x23,slopes=17", 8, 28 },
	{ "aegis-rw:23x23,slopes=21", 9, 28 },
	{ "aegis-rw:18x29,slopes=26", 10, 34 },
	{ "aegis-rw-p:23x23,slopes=1,pointers=0", 1, 1 },
	{ "aegis-rw-p:23x23,slopes=2,pointers=1", 2, 8 },
	{ "aegis-rw-p:23x23,slopes=3,pointers=1", 3, 9 },
	{ "aegis-rw-p:23x23,slopes=5,pointers=2", 4, 15 },
	{ "aegis-rw-p:23x23,slopes=7,pointers=2", 5, 15 },
	{ "aegis-rw-p:23x23,slopes=10,pointers=3", 6, 21 },
	{ "aegis-rw-p:23x23,slopes=13,pointers=3", 7, 21 },
	{ "aegis-rw-p:23x23,slopes=17,pointers=4", 8, 27 },
	{ "aegis-rw-p:23x23,slopes=21,pointers=4", 9, 27 },
	{ "aegis-rw-p:18x29,slopes=26,pointers=5", 10, 32 },
};

static const struct pcm_cell_groups *groups_of(const struct rig *rig)
{
	return rig->line.scheme->state;
}

static u32 stick_one_more(struct rig *rig)
{
	u32 cell;

	do
		cell = pcm_random_below(&rig->random, rig->dev->env.config.line);
	while (!rig_stick_data(rig, cell, pcm_random(&rig->random) & 1));
	return cell;
}

/* Random data, but for @cells, which take the bits of @values. */
static bool write_values(struct rig *rig, const u32 *cells, u32 count, u32 values)
{
	u64 pattern[8];

	fill_random(pattern, sizeof(pattern), &rig->random);
	for (u32 i = 0; i < count; i++)
		pcm_bit_assign(pattern, cells[i], values >> i & 1);
	return rig_write(rig, pattern);
}

TEST(overheads_are_those_of_table_1)
{
	for (u32 i = 0; i < ARRAY_SIZE(table_1); i++) {
		struct pcm_device *dev = new_disk("size=4K scheme=%s", table_1[i].scheme);

		EXPECT_EQ(counter(dev, OVERHEAD_BITS), table_1[i].bits);
		end_disk(dev);
	}
}

TEST(each_layout_of_table_1_holds_its_faults_under_any_data)
{
	u32 cells[MOST_FAULTS];
	struct rig rig;

	for (u32 i = 0; i < ARRAY_SIZE(table_1); i++) {
		PCM_DEFINE_TEXT(settings, PCM_CONFIG_SIZE);
		u32 faults = table_1[i].faults;

		pcm_print(&settings, "scheme=%s", table_1[i].scheme);
		rig_init(&rig, settings.buf, i);
		for (u32 trial = 0; trial < min(2048U >> faults, 64U); trial++) {
			for (u32 fault = 0; fault < faults; fault++) {
				cells[fault] = stick_one_more(&rig);
				for (u32 writes = trial % 4; writes; writes--)
					ASSERT_TRUE(rig_write_random(&rig));
			}
			for (u32 values = 0; values < 1U << faults; values++)
				ASSERT_TRUE(write_values(&rig, cells, faults, values));
			rig_next_page(&rig);
		}
		rig_exit(&rig);
	}
}

/* Whether the scheme has a plan for the faults, where those in the forecast's pattern are wrong. */
static bool has_plan(struct pcm_partition_forecast *pf)
{
	const u64 *cells;

	pcm_line_read_meta(pf->line, pf->plan.meta);
	cells = pcm_plan_cells(&pf->plan);
	for (u32 i = 0; cells && i < pf->plan.groups->words; i++)
		if (cells[i] & pf->plan.known.stuck[i])
			fail("a plan needs a stuck cell to change");
	return cells;
}

/* Counts the cases with no plan, over all sets of three faults in 64 cells and all their data. */
static u32 hopeless_triples(const char *settings)
{
	struct pcm_partition_forecast pf;
	u32 hopeless = 0;
	struct rig rig;

	rig_init(&rig, settings, 1);
	for (u32 cells = 0; cells < 64 * 64 * 64; cells++) {
		u32 a = cells % 64, b = cells / 64 % 64, c = cells / 64 / 64;
		u64 stuck = BIT_ULL(a) | BIT_ULL(b) | BIT_ULL(c), wrong = 0;

		if (a <= b || b <= c)
			continue;
		pcm_partition_forecast_init(&pf, &rig.line, &stuck);
		do {
			pf.pattern[0] = wrong;
			hopeless += !has_plan(&pf);
			wrong = (wrong - stuck) & stuck;
		} while (wrong);
	}
	rig_exit(&rig);
	return hopeless;
}

TEST(any_three_faults_fit_the_least_layout_that_promises_it_and_no_lesser)
{
	EXPECT_EQ(hopeless_triples("line=64 scheme=safer:4"), 0);
	EXPECT_GT(hopeless_triples("line=64 scheme=safer:2"), 0);
	EXPECT_EQ(hopeless_triples("line=64 scheme=aegis:6x11,slopes=4"), 0);
	EXPECT_GT(hopeless_triples("line=64 scheme=aegis:6x11,slopes=3"), 0);
	EXPECT_EQ(hopeless_triples("line=64 scheme=aegis-rw:6x11,slopes=3"), 0);
	EXPECT_GT(hopeless_triples("line=64 scheme=aegis-rw:6x11,slopes=2"), 0);
	EXPECT_EQ(hopeless_triples("line=64 scheme=aegis-rw-p:6x11,slopes=3,pointers=1"), 0);
	EXPECT_GT(hopeless_triples("line=64 scheme=aegis-rw-p:6x11,pointers=0"), 0);
}

TEST(theorem_2_two_cells_share_a_group_under_one_slope_at_most)
{
	static const char *const grids[] = { "scheme=aegis:17x31", "scheme=aegis:23x23",
					     "scheme=aegis:9x61", "scheme=aegis:8x71" };
	struct rig rig;

	for (u32 i = 0; i < ARRAY_SIZE(grids); i++) {
		u64(*met)[8] = calloc(512, sizeof(*met));
		const struct pcm_cell_groups *groups;

		rig_init(&rig, grids[i], 1);
		groups = groups_of(&rig);
		for (u32 turn = 0; turn < groups->count * groups->count; turn++) {
			u32 slope = turn / groups->count, group = turn % groups->count;
			u64 set[2] = {}, members[8] = {};

			pcm_bit_flip(set, group);
			pcm_partition_invert(groups, slope, set, members);
			for (u32 a = 0; a * groups->count < 512; a++) {
				u32 cell = a * groups->count + (a * slope + group) % groups->count;

				if (cell >= 512)
					continue;
				ASSERT_EQ(groups->ops->group_of(groups, slope, cell), group);
				ASSERT_TRUE(pcm_bit(members, cell));
				pcm_bit_flip(members, cell);
				for (u32 word = 0; word < 8; word++) {
					ASSERT_EQ(met[cell][word] & members[word], 0);
					met[cell][word] |= members[word];
				}
			}
			ASSERT_TRUE(pcm_words_zero(members, 8));
		}
		free(met);
		rig_exit(&rig);
	}
}

static const char *const variants[] = {
	"scheme=safer:16",
	"scheme=safer:64,cache=ideal",
	"scheme=safer:4096 line=32768",
	"scheme=aegis:17x31",
	"scheme=aegis:1x67 line=64",
	"scheme=aegis:17x31,coop=multi",
	"scheme=aegis-rw:9x61,cache=1",
	"scheme=aegis-rw-p:17x31",
	"scheme=aegis-rw-p:8x71,pointers=9,cache=64",
};

/* rig_write() checks the data of every write that is taken. */
TEST(past_the_limit_a_write_fails_and_never_stores_wrong_data)
{
	struct rig rig;

	for (u32 i = 0; i < ARRAY_SIZE(variants); i++) {
		rig_init(&rig, variants[i], i);
		for (int trial = 0; trial < 4; trial++, rig_next_page(&rig)) {
			u32 bits = rig.line.scheme->bits, failures = 0;

			for (u32 faults = 0; failures < 10; faults++) {
				ASSERT_LT(faults, 2000);
				rig_stick_data(&rig, pcm_random_below(&rig.random, bits),
					       faults & 1);
				if (faults % 4 == trial)
					rig_stick_meta(&rig,
						       pcm_random_below(&rig.random,
									rig.line.scheme->meta_bits),
						       pcm_random(&rig.random) & 1);
				failures += !rig_write_random(&rig);
			}
		}
		rig_exit(&rig);
	}
}

TEST(three_faults_fit_beside_any_one_stuck_metadata_cell)
{
	static const char *const schemes[] = { "scheme=safer:32", "scheme=aegis:17x31",
					       "scheme=aegis-rw:17x31", "scheme=aegis-rw-p:17x31" };
	u32 cells[3];
	struct rig rig;

	for (u32 i = 0; i < ARRAY_SIZE(schemes); i++) {
		rig_init(&rig, schemes[i], i);
		for (u32 trial = 0; trial < 2 * rig.line.scheme->meta_bits; trial++) {
			rig_stick_meta(&rig, trial / 2, trial % 2);
			for (u32 fault = 0; fault < 3; fault++)
				cells[fault] = stick_one_more(&rig);
			for (u32 values = 0; values < 8; values++)
				ASSERT_TRUE(write_values(&rig, cells, 3, values))
			TH_LOG("%s, cell %u at %u", schemes[i], trial / 2, trial % 2);
			rig_next_page(&rig);
		}
		rig_exit(&rig);
	}
}

/* The share of all data that has no plan. Its opposite fares the same, so one fault is left out. */
static double exact_failure(struct rig *rig, const u32 *cells, u32 faults)
{
	struct pcm_partition_forecast pf;
	u32 hopeless = 0;
	u64 stuck[8];

	pcm_line_faults(&rig->line, PCM_PART_PATTERN, stuck);
	pcm_partition_forecast_init(&pf, &rig->line, stuck);
	for (u32 step = 1; step <= 1U << (faults - 1); step++) {
		hopeless += !has_plan(&pf);
		pcm_bit_flip(pf.pattern, cells[__ffs64(step)]);
	}
	return ldexp(hopeless, 1 - (int)faults);
}

TEST(small_chances_of_failure_are_forecast_within_a_factor_of_two)
{
	const struct pcm_traffic traffic = { PCM_RATE_ONE / 2, 0, PCM_RATE_ONE };
	struct pcm_forecast forecast;
	u32 cells[MOST_FAULTS], small = 0;
	struct rig rig;

	rig_init(&rig, "scheme=aegis-rw:17x31", 1);
	forecast.masks = calloc(pcm_forecast_words(rig.line.scheme), sizeof(u64));
	for (int trial = 0; trial < 12; trial++, rig_next_page(&rig)) {
		double exact, guess;

		for (u32 fault = 0; fault < 15; fault++)
			cells[fault] = stick_one_more(&rig);
		pcm_forecast_line(&forecast, &rig.line, &traffic);
		guess = ldexp(forecast.failure, -PCM_CHANCE_SHIFT);
		exact = exact_failure(&rig, cells, 15);
		printf("# forecast %.2e, exact %.2e\n", guess, exact);
		EXPECT_TRUE(guess <= 2 * exact && exact <= 2 * guess);
		small += exact > 0 && exact < 1e-3;
	}
	EXPECT_GT(small, 0);
	free(forecast.masks);
	rig_exit(&rig);
}

TEST(impossible_choices_are_refused_with_the_reason)
{
	EXPECT_TRUE(is_refused("scheme=aegis:17x30", "prime, and 30 is not; 17x31 would do"));
	EXPECT_TRUE(is_refused("scheme=aegis-rw:16x31", "496 cells is too small"));
	EXPECT_TRUE(is_refused("scheme=aegis:17x31 line=4096", "62x67 would do"));
	EXPECT_TRUE(is_refused("scheme=aegis:31x17", "A must not exceed B"));
	EXPECT_TRUE(is_refused("scheme=aegis:31", "too few numbers"));
	EXPECT_TRUE(is_refused("scheme=aegis:17x31,slopes=32", "only 31"));
	EXPECT_TRUE(is_refused("scheme=aegis:17x31,cache=ideal", "aegis-rw"));
	EXPECT_TRUE(is_refused("scheme=aegis:9x61,coop=multi", "this grid needs 76"));
	EXPECT_TRUE(is_refused("scheme=aegis:19x29,coop=multi line=256", "2 to 64 lines"));
	EXPECT_TRUE(is_refused("scheme=aegis-rw:17x31,cache=0", "too small"));
	EXPECT_TRUE(is_refused("scheme=aegis-rw-p:17x31,pointers=16", "more than 15"));
	EXPECT_TRUE(is_refused("scheme=safer:48", "power of two"));
	EXPECT_TRUE(is_refused("scheme=safer:1024", "512 cells"));
}

TEST_HARNESS_MAIN
