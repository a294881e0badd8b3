// SPDX-License-Identifier: GPL-2.0
/* Resistance drift: its rate, its seed, the two provisions, and reads that must fail. */
#include <math.h>

#include "core/cells/drift.h"
#include "core/retire/ageing.h"
#include "fixture.h"
#include "rig.h"

#define DISK "size=32K cov=0 cell=4lc scheme=bch:6 drift=reserved:3"
/* At 4LC, a few cells of a page have drifted by the first, and most lines are lost by the second. */
#define SOON 2000
#define LATE 1000000

static u64 data[PCM_PAGE_WORDS];

static struct pcm_device *written_disk(const char *settings)
{
	struct pcm_device *dev = new_disk(DISK " %s", settings);
	u64 random = 1;

	fill_random(data, sizeof(data), &random);
	if (write_page(dev, 0, data))
		fail("%s: the first write failed", settings);
	return dev;
}

static void advance(struct pcm_device *dev, u64 seconds)
{
	dev->env.config.clock += seconds;
}

static int read_page(struct pcm_device *dev, u32 page)
{
	u64 buf[PCM_PAGE_WORDS];

	return pcm_device_read(dev, (u64)page * PCM_PAGE_SIZE, PCM_PAGE_SIZE, buf);
}

/* The model as the manual gives it, in floating point. */
static double chance_of_sinking(u32 levels, u32 level, double seconds)
{
	double log_g = -log(1000) * (levels - 1 - level) / (levels - 1);
	double mean = fmin(fmax(-0.0155 * log_g + 0.0244, 0.049), 0.1);
	double deviation = fmin(fmax(-0.0125 * log_g - 0.0059, 0.008), 0.045);
	double needed = log(1000) / (2 * (levels - 1)) / log((seconds + 20) / 20);

	return erfc((needed - mean) / deviation / sqrt(2)) / 2;
}

static bool sinks_as_modelled(u32 levels, u32 level, u64 seconds)
{
	struct pcm_device *dev = new_disk(DISK " cell=%ulc", levels);
	double expected = 0, sunk = 0;

	for (u32 index = 0; index < 8; index++) {
		struct pcm_io *io = &dev->lanes[0].io;
		struct pcm_page *page = pcm_medium_page(&dev->medium, io, index);

		dev->env.config.clock = 0;
		for (u32 i = 0; i < PCM_PAGE_WORDS; i++)
			data[i] = pcm_symbols_all(levels, level);
		pcm_cells_program(io, page, 0, PCM_PAGE_WORDS, data);
		advance(dev, seconds);
		pcm_page_drift(page);
		for (u32 i = 0; i < PCM_PAGE_WORDS; i++)
			sunk += hweight64(
				pcm_symbols_differ(levels, *pcm_cells_at(page, i), data[i]));
		expected += chance_of_sinking(levels, level, seconds) * PCM_PAGE_BITS / 2;
	}
	printf("# %ulc, level %u, %llu s: %.0f sank, of %.1f expected\n", levels, level, seconds,
	       sunk, expected);
	end_disk(dev);
	return fabs(sunk - expected) <= 4 * sqrt(expected);
}

TEST(cells_sink_at_the_rate_of_the_model)
{
	EXPECT_TRUE(sinks_as_modelled(4, 1, 1));
	EXPECT_TRUE(sinks_as_modelled(4, 1, 3600));
	EXPECT_TRUE(sinks_as_modelled(4, 1, 86400));
	EXPECT_TRUE(sinks_as_modelled(4, 2, 10000000));
	EXPECT_TRUE(sinks_as_modelled(4, 3, 10000000000));
	EXPECT_TRUE(sinks_as_modelled(3, 1, 3600));
	EXPECT_TRUE(sinks_as_modelled(3, 1, 10000000));
	EXPECT_TRUE(sinks_as_modelled(3, 2, PCM_MAX_CLOCK));
}

static void cells_after(const char *settings, u32 steps, u64 *cells)
{
	struct pcm_device *dev = written_disk(settings);

	for (u32 i = 0; i < steps; i++) {
		advance(dev, LATE / steps);
		pcm_page_drift(pcm_medium_peek(&dev->medium, 0));
	}
	pcm_cells_read(pcm_medium_peek(&dev->medium, 0), 0, PCM_PAGE_WORDS, cells);
	end_disk(dev);
}

TEST(drift_depends_on_the_seed_and_not_on_when_a_page_is_read)
{
	u64 once[PCM_PAGE_WORDS], often[PCM_PAGE_WORDS], other[PCM_PAGE_WORDS];

	cells_after("", 1, once);
	cells_after("", 10, often);
	cells_after("seed=2", 1, other);
	EXPECT_EQ(memcmp(once, often, sizeof(once)), 0);
	EXPECT_NE(memcmp(once, other, sizeof(once)), 0);
}

TEST(nothing_drifts_by_default)
{
	struct pcm_device *dev = written_disk("drift=off");

	advance(dev, PCM_MAX_CLOCK);
	EXPECT_TRUE(page_holds(dev, 0, data));
	end_disk(dev);
}

TEST(a_write_to_one_sector_repairs_the_whole_page)
{
	static const char *const disks[] = { "", "scheme=bch:6,invert=integrated encode=fnw:16",
					     "scheme=bch:2,invert=separate drift=composite:6" };

	for (u32 i = 0; i < ARRAY_SIZE(disks); i++) {
		struct pcm_device *dev = written_disk(disks[i]);
		u64 flips = counter(dev, CELL_FLIPS), fresh[PCM_PAGE_WORDS], now[PCM_PAGE_WORDS];

		pcm_cells_read(pcm_medium_peek(&dev->medium, 0), 0, PCM_PAGE_WORDS, fresh);
		for (int round = 0; round < 20; round++) {
			advance(dev, SOON);
			ASSERT_TRUE(page_holds(dev, 0, data));
			ASSERT_EQ(pcm_device_write(dev, 0, 512, data), 0);
		}
		pcm_cells_read(pcm_medium_peek(&dev->medium, 0), 0, PCM_PAGE_WORDS, now);
		EXPECT_EQ(memcmp(fresh, now, sizeof(now)), 0);
		EXPECT_GT(counter(dev, CELL_FLIPS), flips);
		end_disk(dev);
	}
}

TEST(a_lost_page_fails_until_it_is_replaced)
{
	struct pcm_device *dev = written_disk("");
	const u64 zeros[PCM_PAGE_WORDS] = {};

	ASSERT_EQ(write_page(dev, 1, data), 0);
	advance(dev, LATE);
	ASSERT_EQ(write_page(dev, 2, data), 0);
	EXPECT_EQ(read_page(dev, 0), -EIO);
	EXPECT_EQ(counter(dev, READ_ERRORS), 1);
	EXPECT_TRUE(page_holds(dev, 2, data));

	EXPECT_EQ(pcm_device_write(dev, 512, 512, data), -EIO);
	EXPECT_EQ(read_page(dev, 0), -EIO);
	EXPECT_EQ(write_page(dev, 0, data), 0);
	EXPECT_TRUE(page_holds(dev, 0, data));

	EXPECT_EQ(read_page(dev, 1), -EIO);
	EXPECT_EQ(pcm_device_discard(dev, PCM_PAGE_SIZE, PCM_PAGE_SIZE), 0);
	EXPECT_TRUE(page_holds(dev, 1, zeros));
	end_disk(dev);
}

TEST(no_move_makes_a_lost_page_look_good)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);

	for (int move = 0; move < 4; move++) {
		struct pcm_device *dev = written_disk("");

		advance(dev, LATE);
		if (move == 0) {
			inject(dev, 0, 5, 1);
		} else if (move == 1) {
			pcm_page_give_up(&dev->policy, pcm_device_lock(dev), 0);
			pcm_device_unlock(dev);
		} else {
			/* The longer run leaves no page, so the data ends in controller RAM. */
			struct pcm_age age = { .writes = move == 2 ? 1000 : 1000000000 };

			ASSERT_EQ(pcm_device_age(dev, &age, &err), 0);
		}
		EXPECT_EQ(read_page(dev, 0), -EIO);
		end_disk(dev);
	}
}

TEST(a_leveller_carries_the_loss_with_the_data)
{
	const struct pcm_kind *kind;

	for (u32 i = 0; (kind = pcm_kind_at(PCM_LAYER_LEVEL, i)); i++) {
		struct pcm_device *dev = written_disk(kind->examples[0]);

		advance(dev, LATE);
		for (u32 page = 1; page < 6; page++)
			ASSERT_EQ(write_page(dev, page, data), 0);
		for (int step = 0; dev->leveller.ops->step && step < 40; step++) {
			pcm_leveller_step(&dev->leveller, pcm_device_lock(dev));
			pcm_device_unlock(dev);
		}
		EXPECT_EQ(read_page(dev, 0), -EIO);
		for (u32 page = 1; page < 6; page++)
			EXPECT_TRUE(page_holds(dev, page, data));
		end_disk(dev);
	}
}

/* Whether every write that a line with @faults takes can still be read after @errors drift. */
static bool outlasts(const char *settings, u32 faults, u32 errors, u32 *taken)
{
	u64 pattern[8], cells[8], stored[8];
	bool intact = true;
	struct rig rig;

	rig_init(&rig, settings, 1);
	for (u32 i = 0; i < faults; i++)
		rig_stick_data(&rig, 2 * i, i % 4);
	*taken = 0;
	for (int write = 0; write < 200; write++) {
		fill_random(pattern, sizeof(pattern), &rig.random);
		if (!rig_write(&rig, pattern))
			continue;
		++*taken;
		pcm_line_read(&rig.line, cells);
		for (u32 i = 0; i < errors; i++)
			pcm_bit_flip(cells, 100 + 2 * i);
		pcm_line_program(&rig.line, cells);
		intact &= !pcm_line_decode(&rig.line, stored) &&
			  pcm_words_equal(stored, pattern, 8);
	}
	rig_exit(&rig);
	return intact;
}

TEST(each_provision_keeps_its_strength_whatever_is_stuck)
{
	const char *reserved = "cell=4lc scheme=bch:6,invert=integrated drift=reserved:2";
	const char *composite = "cell=4lc scheme=bch:6,invert=separate drift=composite:2";
	u32 taken;

	EXPECT_TRUE(outlasts(reserved, 6, 2, &taken));
	EXPECT_EQ(taken, 200);
	EXPECT_TRUE(outlasts(reserved, 8, 2, &taken));
	EXPECT_LT(taken, 200);
	EXPECT_FALSE(outlasts(reserved, 6, 3, &taken));

	EXPECT_TRUE(outlasts(composite, 9, 2, &taken));
	EXPECT_EQ(taken, 200);
	EXPECT_FALSE(outlasts(composite, 9, 3, &taken));
}

TEST(drift_that_could_not_be_seen_is_refused)
{
	EXPECT_TRUE(is_refused("drift=reserved:1 scheme=bch:6", "two-level cells do not drift"));
	EXPECT_TRUE(is_refused(DISK " scheme=ecp:6", "drift needs scheme=bch:T"));
	EXPECT_TRUE(is_refused(DISK " scheme=bch:6,invert=separate", "use drift=composite"));
	EXPECT_TRUE(is_refused(DISK " drift=reserved:6", "no strength for stuck cells"));
	EXPECT_TRUE(is_refused(DISK " drift=composite", "needs a number"));
	EXPECT_TRUE(is_refused(DISK " drift=composite:0", "too small"));
	EXPECT_TRUE(is_refused(DISK " drift=on", "reserved:0 to"));
	EXPECT_TRUE(is_refused(DISK " clock=3w", "not a time"));
	EXPECT_TRUE(is_refused(DISK " clock=1e6y", "too large"));
}

TEST_HARNESS_MAIN
