// SPDX-License-Identifier: GPL-2.0
/* The write encoders, against the dissertation's examples and against calculation. */
#include <math.h>

#include "core/encode/shift.h"
#include "fixture.h"
#include "shadow.h"

#define STEADY "size=4K spare=0 endurance=1e12 cov=0 scheme=none"

/* Cells as the figures print them, the first on the left. */
static u64 cells(u32 levels, const char *digits)
{
	u64 word = 0;

	for (u32 i = 0; digits[i]; i++)
		word |= (u64)(digits[i] - '0') << i * pcm_symbol_width(levels);
	return word;
}

static void weigh(u32 levels, const char *from, const char *to, int flag, u32 *costs)
{
	const struct pcm_encoder encoder = { .levels = levels, .cost = { 1, 2 } };
	const struct pcm_change change = { cells(levels, from), cells(levels, to),
					   pcm_mask(strlen(to) * pcm_symbol_width(levels)) };

	pcm_add_shift_costs(&encoder, &change, costs);
	if (flag >= 0)
		pcm_add_flag_costs(&encoder, flag, 0, costs);
}

TEST(figure_9_gains_three_by_inverting)
{
	u32 costs[PCM_MAX_LEVELS] = {};

	weigh(2, "00110111", "10101010", -1, costs);
	EXPECT_EQ(costs[0], 8);
	EXPECT_EQ(costs[1], 5);
}

TEST(figure_14_counts_the_flag_and_gains_two)
{
	u32 costs[PCM_MAX_LEVELS] = {};

	weigh(2, "00110110", "10101010", 1, costs);
	EXPECT_EQ(costs[0], 8);
	EXPECT_EQ(costs[1], 6);
}

/* Figure 14 again, through a whole disk. */
TEST(a_disk_pays_what_figure_14_says)
{
	struct pcm_device *dev = new_disk(STEADY " encode=fnw:8,cost=1:2");
	struct pcm_io *io = &dev->lanes[0].io;
	u64 old = cells(2, "00110110"), flag = 1, cost;
	u8 data[PCM_PAGE_SIZE] = { cells(2, "10101010") };
	struct pcm_page *page = pcm_medium_page(&dev->medium, io, 0);

	pcm_cells_program(io, page, 0, 1, &old);
	pcm_cells_program(io, page, dev->scheme.flags.first, 1, &flag);
	cost = counter(dev, WRITE_COST);
	ASSERT_EQ(write_page(dev, 0, data), 0);
	EXPECT_EQ(counter(dev, WRITE_COST) - cost, 6);
	EXPECT_EQ(*pcm_cells_at(page, 0), cells(2, "01010101"));
	EXPECT_TRUE(page_holds(dev, 0, data));
	end_disk(dev);
}

/* The figure's own sums leave out the flag in the first case, and count it in the second. */
TEST(figure_44_prices_the_transitions_of_three_levels)
{
	u32 bare[PCM_MAX_LEVELS] = {}, flagged[PCM_MAX_LEVELS] = {};

	weigh(3, "01220111", "11102020", -1, bare);
	weigh(3, "01220111", "11102020", 1, flagged);
	EXPECT_EQ(bare[0], 11);
	EXPECT_EQ(flagged[1], 6);
	EXPECT_EQ(pcm_cheapest_shift(&(struct pcm_encoder){ .levels = 3 }, flagged), 1);
}

TEST(word_arithmetic_matches_one_cell_at_a_time)
{
	for (u32 levels = 2; levels <= PCM_MAX_LEVELS; levels++) {
		for (u32 pair = 0; pair < levels * levels; pair++) {
			u32 a = pair / levels, b = pair % levels;
			u64 x = pcm_symbols_all(levels, a), y = pcm_symbols_all(levels, b);

			EXPECT_EQ(pcm_symbols_add(levels, x, y),
				  pcm_symbols_all(levels, (a + b) % levels));
			EXPECT_EQ(pcm_symbols_subtract(levels, x, y),
				  pcm_symbols_all(levels, (a + levels - b) % levels));
			EXPECT_EQ(pcm_symbols_differ(levels, x, y),
				  pcm_symbols_all(levels, a != b));
			EXPECT_EQ(pcm_symbols_lowered(levels, x, y),
				  pcm_symbols_all(levels, b < a));
		}
	}
}

/* The counter's growth over one write of random data, in the long run. */
static double per_write(const char *settings, enum pcm_counter id, u32 writes)
{
	struct pcm_device *dev = new_disk(STEADY " %s", settings);
	u64 data[PCM_PAGE_WORDS], random = 1, before = 0;
	double growth;

	for (int i = -4; i < (int)writes; i++) {
		if (!i)
			before = pcm_device_counter(dev, id);
		fill_random(data, sizeof(data), &random);
		if (write_page(dev, 0, data) || !page_holds(dev, 0, data))
			fail("%s lost a write", settings);
	}
	growth = (double)(pcm_device_counter(dev, id) - before) / writes;
	end_disk(dev);
	return growth;
}

static double saving(const char *settings)
{
	double percent = 100 - 200 * per_write(settings, PCM_CELL_FLIPS, 32) / PCM_PAGE_BITS;

	printf("# %s saves %.2f%% of flips\n", settings, percent);
	return percent;
}

TEST(savings_match_calculation_to_half_a_point)
{
	EXPECT_TRUE(fabs(saving("encode=fnw:8") - 18.3) < 0.5);
	EXPECT_TRUE(fabs(saving("encode=fnw:16") - 14.6) < 0.5);
	EXPECT_TRUE(fabs(saving("encode=fnw:32") - 11.3) < 0.5);
	EXPECT_TRUE(fabs(saving("encode=fnw:64") - 8.5) < 0.5);
	/* The calculation is for 256 unrelated candidates, which a designed code should beat. */
	EXPECT_TRUE(saving("encode=flipmin") > 24.5);
	EXPECT_EQ(overhead_of("scheme=none encode=flipmin"), 64);
}

TEST(cafo_beats_flip_n_write_at_the_same_overhead)
{
	double plain = saving("encode=cafo:8x8");

	EXPECT_EQ(overhead_of("scheme=none encode=cafo:8x8"),
		  overhead_of("scheme=none encode=fnw:4"));
	EXPECT_TRUE(plain > saving("encode=fnw:4") + 1);
	EXPECT_TRUE(saving("encode=cafo:8x8,optimize=on") > plain + 1);
}

static u32 price(const struct pcm_encoder *encoder, const u64 *from, const u64 *to)
{
	u32 total = 0;

	for (u32 i = 0; i < encoder->scheme->words; i++)
		total += pcm_symbols_cost(encoder->levels, encoder->cost, from[i], to[i]);
	return total;
}

/* Tries, from outside, every change of one flag. */
static bool one_flag_cannot_improve(const char *settings)
{
	struct pcm_device *dev = new_disk(STEADY " %s", settings);
	const struct pcm_encoder *encoder = &dev->encoder;
	u64 data[16], old[32] = {}, chosen[32] = {}, other[32], offsets[16], random = 1;
	struct pcm_io *io = &dev->lanes[0].io;
	bool best = true;

	for (int i = 0; i < 20; i++) {
		fill_random(data, sizeof(data), &random);
		memcpy(old, chosen, sizeof(old));
		encoder->ops->encode(encoder, io, data, chosen);
		for (u32 flag = 0; flag < encoder->flag_bits; flag++) {
			memcpy(other, chosen, sizeof(other));
			pcm_bit_flip(other, encoder->first_flag + flag);
			encoder->ops->decode(encoder, io, other, offsets);
			for (u32 word = 0; word < encoder->body_bits / 64; word++)
				other[word] ^= offsets[word] ^ data[word];
			best &= price(encoder, old, other) >= price(encoder, old, chosen);
		}
	}
	end_disk(dev);
	return best;
}

TEST(no_single_flag_would_have_been_cheaper)
{
	EXPECT_TRUE(one_flag_cannot_improve("encode=fnw:7,cost=1:4"));
	EXPECT_TRUE(one_flag_cannot_improve("encode=fnw:200,cost=3:1"));
	EXPECT_TRUE(one_flag_cannot_improve("encode=flipmin,cost=1:4"));
	EXPECT_TRUE(one_flag_cannot_improve("encode=cafo:8x8,cost=1:4"));
	EXPECT_TRUE(one_flag_cannot_improve("encode=cafo:5x13,cost=2:3,optimize=on"));
	EXPECT_TRUE(one_flag_cannot_improve("encode=cafo:64x3"));
	EXPECT_TRUE(one_flag_cannot_improve("encode=cafo:3x64"));
}

TEST(sets_resets_wear_and_cost_are_counted)
{
	struct pcm_device *dev = new_disk(STEADY " reset_wear=3 encode=dw,cost=2:5");

	pcm_device_write(dev, 0, 1, &(u8){ 0x1f });
	pcm_device_write(dev, 0, 1, &(u8){ 0x3c });
	EXPECT_EQ(counter(dev, CELL_SETS), 6);
	EXPECT_EQ(counter(dev, CELL_RESETS), 2);
	EXPECT_EQ(counter(dev, CELL_FLIPS), 8);
	EXPECT_EQ(counter(dev, CELL_WEAR), 6 + 3 * 2);
	EXPECT_EQ(counter(dev, WRITE_COST), 2 * 6 + 5 * 2);
	end_disk(dev);
}

TEST(a_cell_sticks_when_weighted_wear_reaches_its_lifetime)
{
	for (u32 life = 20; life < 28; life++) {
		struct pcm_device *dev = new_disk(STEADY " retire=off reset_wear=4 endurance=%u",
						  life);
		u8 byte = 0;

		for (u32 wear = 0; wear < life; wear += byte ? 1 : 4) {
			ASSERT_EQ(counter(dev, STUCK_CELLS), 0);
			byte ^= 1;
			pcm_device_write(dev, 0, 1, &byte);
		}
		EXPECT_EQ(counter(dev, STUCK_CELLS), 1);
		end_disk(dev);
	}
}

PLAIN_FIXTURE(shadow);

/* The registry's own examples of these schemes have no room for flags. */
TEST_F_TIMEOUT(shadow, every_encoder_works_above_a_grid_that_has_room, 300)
{
	static const char *const encoders[] = { "fnw:8", "flipmin", "cafo:16x16,optimize=on" };
	static const char *const schemes[] = { "aegis:19x31", "aegis-rw:19x31",
					       "aegis-rw-p:19x31,pointers=4" };

	for (u32 i = 0; i < ARRAY_SIZE(encoders) * ARRAY_SIZE(schemes); i++) {
		struct pcm_device *dev =
			new_disk("size=8K spare=1 endurance=30 encode=%s scheme=%s",
				 encoders[i / ARRAY_SIZE(schemes)],
				 schemes[i % ARRAY_SIZE(schemes)]);

		shadow_wear_out(dev, i);
		EXPECT_GT(counter(dev, PAGES_RETIRED), 0);
		end_disk(dev);
	}
}

TEST(shapes_that_do_not_fit_are_refused)
{
	EXPECT_TRUE(is_refused("encode=fnw:1024", "more than the 512 cells of line=512"));
	EXPECT_TRUE(is_refused("encode=cafo:32x32", "more than the 512 cells of line=512"));
	EXPECT_TRUE(is_refused("encode=cafo:8", "too few numbers"));
	EXPECT_TRUE(is_refused("encode=fnw:8,cost=0:1", "too small"));
	EXPECT_TRUE(is_refused("encode=fnw:8,optimize=on", "applies only to cafo"));
}

TEST_HARNESS_MAIN
