// SPDX-License-Identifier: GPL-2.0
/* Fast-forward of a disk that holds data. */
#include <math.h>
#include <pthread.h>

#include "fixture.h"
#include "saved.h"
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

TEST(grouped_pages_are_equally_old_when_it_stops)
{
	struct pcm_device *dev = new_disk("size=64K spare=0 cov=0.2 scheme=none retire=drm");
	struct pcm_age request = { 1000000000, 7 * PCM_PAGE_SIZE };
	u64 least = U64_MAX, most = 0;

	ASSERT_EQ(age(dev, &request), 0);
	ASSERT_EQ(counter(dev, PAGES_GROUPED), 14);
	for (u32 page = 0; page < 16; page++) {
		if (pcm_page_state(&dev->policy, page) != PCM_PAGE_GROUPED)
			continue;
		least = min(least, pcm_medium_peek(&dev->medium, page)->writes);
		most = max(most, pcm_medium_peek(&dev->medium, page)->writes);
	}
	/* They go in steps of 1/1024 of a cell's mean life. */
	EXPECT_LE(most - least, 200000000 / 1024);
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
	EXPECT_EQ(counter(dev, AGED_WRITES), 1000);
	end_disk(dev);
}

#define THREADS 3

struct helper {
	pthread_t id;
	pcm_thread_fn *work;
	void *context;
	u32 thread;
};

static void *help(void *context)
{
	struct helper *helper = context;

	helper->work(helper->context, helper->thread);
	return NULL;
}

/* The caller's own turn comes last, so that the others do the work. */
static void run_threads(pcm_thread_fn *work, void *context, u32 threads)
{
	struct helper helpers[THREADS];

	for (u32 i = 1; i < threads; i++) {
		helpers[i] = (struct helper){ .work = work, .context = context, .thread = i };
		pthread_create(&helpers[i].id, NULL, help, &helpers[i]);
	}
	for (u32 i = 1; i < threads; i++)
		pthread_join(helpers[i].id, NULL);
	work(context, 0);
}

/* Also tells whether the first lane's thread was spared any of the work. */
static struct image age_on_threads(const char *settings, u32 threads, bool *shared)
{
	struct pcm_device *dev = new_disk("size=128K spare=8 %s", settings);
	struct pcm_age request = { 10000000, .run_threads = run_threads, .threads = threads };
	struct shadow shadow;
	struct image image;

	shadow_init(&shadow, dev, 0, 256, 1);
	while (shadow.steps < 50)
		shadow_step(&shadow);
	while (counter(dev, EFFECTIVE_CAPACITY) > 128 << 10)
		if (age(dev, &request))
			fail("%s: could not age", settings);
	image = saved(dev);
	*shared = pcm_counted(&dev->lanes[0].io, PCM_AGED_WRITES) < counter(dev, AGED_WRITES);
	shadow_verify(&shadow);
	shadow_exit(&shadow);
	end_disk(dev);
	return image;
}

TEST_F_TIMEOUT(registry, threads_share_the_work_where_they_can_and_change_nothing, 120)
{
	static const struct {
		const char *settings;
		bool shares;
	} disks[] = {
		{ "scheme=ecp:6", true },
		{ "scheme=aegis:18x31 encode=fnw:32 count=weak", true },
		{ "scheme=none cov=0.2 retire=drm level=start-gap", true },
		{ "scheme=safer:32,cache=ideal", true },
		{ "scheme=safer:32,cache=16", false },
		{ "scheme=payg", false },
		{ "retire=threshold,faults=20", false },
	};

	for (u32 i = 0; i < ARRAY_SIZE(disks); i++) {
		struct image one, many;
		bool shared;

		one = age_on_threads(disks[i].settings, 1, &shared);
		many = age_on_threads(disks[i].settings, THREADS, &shared);
		EXPECT_EQ(shared, disks[i].shares);
		ASSERT_EQ(one.size, many.size);
		EXPECT_EQ(memcmp(one.bytes, many.bytes, one.size), 0);
		free(one.bytes);
		free(many.bytes);
	}
}

TEST_HARNESS_MAIN
