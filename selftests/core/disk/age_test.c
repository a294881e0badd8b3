// SPDX-License-Identifier: GPL-2.0
/* Fast-forward of a disk that holds data. */
#include <math.h>

#include "fixture.h"
#include "shadow.h"

static int age(struct pcm_device *dev, struct pcm_age *request)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);

	return pcm_device_age(dev, request, &err);
}

/* Ages to death in uneven jumps, with real I/O in between. Returns the jumps that it took. */
static u32 age_to_death(const char *example)
{
	struct pcm_device *dev = new_disk("size=32K spare=2 cov=0.2 %s", example);
	struct shadow shadow;
	u32 jumps = 0;

	shadow_init(&shadow, dev, 0, 64, 1);
	for (; counter(dev, EFFECTIVE_CAPACITY) && jumps < 200; jumps++) {
		struct pcm_age request = { 1 + pcm_random_below(&shadow.random, 30000000) };

		for (int i = 0; i < 10; i++)
			shadow_step(&shadow);
		if (age(dev, &request))
			fail("%s: could not age", example);
		shadow_verify(&shadow);
		check_disk(dev);
	}
	shadow_exit(&shadow);
	end_disk(dev);
	return jumps;
}

PLAIN_FIXTURE(registry);

TEST_F_TIMEOUT(registry, data_survives_ageing_to_death, 300)
{
	const struct pcm_kind *kind;

	for (enum pcm_layer layer = 0; layer < PCM_NR_LAYERS; layer++) {
		for (u32 i = 0; (kind = pcm_kind_at(layer, i)); i++) {
			if (layer == PCM_LAYER_RETIRE &&
			    container_of(kind, struct pcm_policy_ops, kind)->loses_data)
				continue;
			for (const char *const *example = kind->examples; *example; example++)
				if (is_selected(*example))
					EXPECT_LT(age_to_death(*example), 200);
		}
	}
}

TEST(exactly_the_cells_whose_lifetime_is_spent_are_stuck)
{
	struct pcm_device *dev = new_disk("size=4K spare=0");
	struct pcm_age request = { 20000000 };
	struct pcm_page *page;
	u32 stuck = 0;

	ASSERT_EQ(age(dev, &request), 0);
	ASSERT_EQ(age(dev, &request), 0);
	page = pcm_medium_peek(&dev->medium, 0);
	EXPECT_EQ(page->writes, 40000000);
	EXPECT_TRUE(fabs(counter(dev, CELL_FLIPS) / (2e7 * PCM_PAGE_BITS) - 1) < 0.001);

	for (u32 row = 0; row < PCM_TILE_ROWS; row++) {
		struct pcm_draw draw;

		pcm_draw_start(&draw, &dev->medium.lifetimes, 0, row);
		while (pcm_draw_next(&draw, &dev->medium.lifetimes)) {
			u32 cell = row * PCM_ROW_BITS + draw.cell;

			stuck += draw.life <= 20000000;
			ASSERT_EQ(pcm_cell_is_stuck(page, cell), draw.life <= 20000000);
			ASSERT_LE(min(draw.life, 20000000ULL), pcm_cell_flips(page, cell));
			ASSERT_GE(min(draw.life, 20000001ULL), pcm_cell_flips(page, cell));
		}
	}
	EXPECT_GT(stuck, 10);
	end_disk(dev);
}

TEST(ageing_stops_at_the_capacity_asked_for)
{
	struct pcm_device *dev = new_disk("size=256K spare=0");
	struct pcm_age request = { 1000000000, 48 * PCM_PAGE_SIZE };

	ASSERT_EQ(age(dev, &request), 0);
	EXPECT_TRUE(request.reached_capacity);
	EXPECT_EQ(counter(dev, PAGES_RETIRED), 16);
	end_disk(dev);
}

static bool interrupt_third_turn(void)
{
	static int turns;

	return ++turns == 3;
}

TEST(ageing_can_be_interrupted)
{
	struct pcm_device *dev = new_disk("size=256K");
	struct pcm_age request = { 1000, 0, interrupt_third_turn };

	EXPECT_EQ(age(dev, &request), -EINTR);
	EXPECT_EQ(counter(dev, AGED_WRITES), 2000);
	end_disk(dev);
}

TEST_HARNESS_MAIN
