// SPDX-License-Identifier: GPL-2.0
/* The levellers' maps, their moves, and what they are for. */
#include "core/retire/ageing.h"
#include "fixture.h"
#include "support.h"

PLAIN_FIXTURE(leveller);

FIXTURE_VARIANT(leveller)
{
	const char *name;
	u32 hammer_endurance;
};

VARIANT(leveller, start_gap, "start-gap", 400);
VARIANT(leveller, security_refresh, "security-refresh", 2000);

static const u64 *contents(u32 page)
{
	static u64 data[PCM_PAGE_WORDS];
	u64 random = page;

	fill_random(data, sizeof(data), &random);
	return data;
}

static void fill_disk(struct pcm_device *dev)
{
	for (u32 page = 0; page < dev->leveller.pages; page++)
		if (write_page(dev, page, contents(page)))
			fail("cannot fill page %u", page);
}

static bool is_intact(struct pcm_device *dev, u32 first)
{
	for (u32 page = first; page < dev->leveller.pages; page++)
		if (!page_holds(dev, page, contents(page)))
			return false;
	return true;
}

static void step(struct pcm_device *dev)
{
	pcm_leveller_step(&dev->leveller, pcm_device_lock(dev));
	pcm_device_unlock(dev);
}

TEST_F(leveller, any_number_of_pages_keeps_its_data_and_a_page_visits_every_slot)
{
	static const u32 sizes[] = { 1, 2, 3, 5, 8, 17 };

	for (u32 i = 0; i < ARRAY_SIZE(sizes); i++) {
		struct pcm_device *dev = new_disk("size=%uK level=%s", 4 * sizes[i], variant->name);
		u64 visited = 0;

		fill_disk(dev);
		for (u32 steps = 0; visited != pcm_mask(dev->leveller.slots); steps++) {
			ASSERT_LT(steps, 20 * sizes[i] * sizes[i]);
			visited |= BIT_ULL(pcm_slot_of(&dev->leveller, 0));
			step(dev);
			check_disk(dev);
		}
		EXPECT_TRUE(is_intact(dev, 0));
		end_disk(dev);
	}
}

TEST_F(leveller, the_seed_picks_the_map)
{
	u32 slots[3];

	for (u32 i = 0; i < ARRAY_SIZE(slots); i++) {
		struct pcm_device *dev = new_disk("seed=%u level=%s", 1 + i / 2, variant->name);

		slots[i] = pcm_slot_of(&dev->leveller, 0);
		end_disk(dev);
	}
	EXPECT_EQ(slots[0], slots[1]);
	EXPECT_NE(slots[0], slots[2]);
}

TEST_F(leveller, a_step_writes_one_page_on_average_and_wears_it)
{
	struct pcm_device *dev = new_disk("size=256K level=%s,interval=2", variant->name);
	u64 moves, flips;

	fill_disk(dev);
	moves = counter(dev, LEVEL_MOVES);
	flips = counter(dev, CELL_FLIPS);
	for (u32 i = 0; i < 2 * 640; i++)
		ASSERT_EQ(write_page(dev, 0, contents(0)), 0);
	moves = counter(dev, LEVEL_MOVES) - moves;
	EXPECT_GE(moves, 600);
	EXPECT_LE(moves, 680);
	EXPECT_GT(counter(dev, CELL_FLIPS) - flips, moves * PCM_PAGE_BITS * 4 / 10);
	end_disk(dev);
}

/* The cells stick at the values they hold, so the faults show only when other data arrives. */
static void spoil_quietly(struct pcm_device *dev, u32 index)
{
	struct pcm_io *io = pcm_device_lock(dev);
	struct pcm_page *page = pcm_medium_page(&dev->medium, io, index);

	for (u32 cell = 0; cell < 64; cell++)
		pcm_cell_stick(io, page, cell, pcm_cell_value(page, cell), PCM_FAULT_INJECTED);
	pcm_device_unlock(dev);
}

TEST_F(leveller, a_fault_during_a_move_takes_a_spare_or_else_controller_ram)
{
	for (u32 spares = 0; spares <= 2; spares += 2) {
		struct pcm_device *dev = new_disk("size=32K spare=%u scheme=none cov=0 level=%s",
						  spares, variant->name);
		/* With no spare, Start-Gap gives up its gap's page, and then moves data in place. */
		bool in_place = !spares && dev->leveller.slots > dev->leveller.pages;

		fill_disk(dev);
		spoil_quietly(dev, 2);
		spoil_quietly(dev, 5);
		for (u32 i = 0; i < 64; i++) {
			step(dev);
			ASSERT_TRUE(is_intact(dev, 0));
		}
		EXPECT_EQ(counter(dev, PAGES_RETIRED), in_place ? 1 : 2);
		EXPECT_EQ(counter(dev, PAGES_RESCUED) > 0, !spares && !in_place);
		EXPECT_EQ(counter(dev, WRITE_ERRORS), 0);
		end_disk(dev);
	}
}

/* Writes to page 0 of a full disk until the first page is lost, or @enough of them. */
static u64 hammer(const char *level, u32 endurance, u64 enough)
{
	struct pcm_device *dev = new_disk("size=1M spare=0 endurance=%u cov=0.1 level=%s",
					  endurance, level);
	u64 writes = 0, random = 1, data[PCM_PAGE_WORDS];

	fill_disk(dev);
	do
		fill_random(data, sizeof(data), &random);
	while (!write_page(dev, 0, data) && !counter(dev, PAGES_RETIRED) && ++writes < enough);
	if (!is_intact(dev, 1))
		fail("level=%s lost data", level);
	end_disk(dev);
	return writes;
}

TEST_F_TIMEOUT(leveller, a_hammered_page_lives_over_50_times_longer, 300)
{
	u64 bare = hammer("none", variant->hammer_endurance, U64_MAX);
	PCM_DEFINE_TEXT(level, PCM_WORD_SIZE);

	pcm_print(&level, "%s,interval=1", variant->name);
	ASSERT_GT(bare, variant->hammer_endurance);
	EXPECT_GT(hammer(level.buf, variant->hammer_endurance, 50 * bare + 1), 50 * bare);
}

/* Stuck at 0 in a byte that differs from page to page, so that any two can pair. */
static void fail_page(struct pcm_device *dev, u32 page)
{
	struct pcm_io *io;

	inject(dev, page, 8 * page, 0);
	io = pcm_device_lock(dev);
	pcm_page_give_up(&dev->policy, io, page);
	pcm_device_unlock(dev);
}

/* The most writes that a physical page takes, out of @writes to one logical page. */
static u64 most_page_writes(struct pcm_device *dev, u32 writes)
{
	u64 random = 1, data[PCM_PAGE_WORDS], most = 0;

	for (u32 i = 0; i < writes; i++) {
		fill_random(data, sizeof(data), &random);
		if (write_page(dev, 0, data))
			fail("retire=%s refused the hot page", dev->env.config.retire.text);
	}
	for (u32 page = 0; page < dev->policy.pool.pages; page++)
		if (pcm_medium_peek(&dev->medium, page))
			most = max(most, pcm_medium_peek(&dev->medium, page)->writes);
	return most;
}

TEST_F_TIMEOUT(leveller, spreads_a_hot_page_under_every_policy_once_the_home_pages_have_failed, 120)
{
	const u32 writes = 1500;
	const struct pcm_kind *kind;

	for (u32 i = 0; (kind = pcm_kind_at(PCM_LAYER_RETIRE, i)); i++) {
		const struct pcm_policy_ops *ops = container_of(kind, struct pcm_policy_ops, kind);

		if (ops->loses_data || ops->stays_home)
			continue;
		for (u32 full = 0; full < 2; full++) {
			struct pcm_device *dev = new_disk(
				"size=48K spare=200%% cov=0 level=%s,interval=1 %s scheme=none",
				variant->name, kind->examples[0]);
			/* Where failed pages are grouped, the data is to have nothing else. */
			bool groups = dev->policy.ops->partners && !dev->policy.ops->obey;

			for (u32 page = 0; page < (groups ? dev->policy.pool.pages : 13); page++)
				fail_page(dev, page);
			if (full)
				fill_disk(dev);
			/* An even share, with the moves, is a sixth. */
			EXPECT_LT(most_page_writes(dev, writes), writes / 3)
			{
				TH_LOG("%s, %s", kind->name, full ? "full" : "empty");
			}
			end_disk(dev);
		}
	}
}

TEST_HARNESS_MAIN
