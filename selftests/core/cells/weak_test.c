// SPDX-License-Identifier: GPL-2.0
/* count=weak against count=all, on twin disks that are given the same work. */
#include "core/disk/health.h"
#include "core/recover/use.h"
#include "fixture.h"
#include "saved.h"
#include "support.h"

#define PAGES 2
/* Its list outlasts most schemes, at a few hundred writes for each page. */
#define SHORT_LIFE "size=8K spare=4 endurance=400 cov=0.33 defects=redraw weak_cells=1024"

enum shape {
	RANDOM,
	SKEWED
};

struct twin {
	struct pcm_device *dev;
	u64 events; /* a hash of them and their steps, whatever their order within one step */
	u64 step;
	u32 unsure_events;
};

struct twins {
	struct twin all, weak;
	const char *settings;
	u64 random;
	u64 data[PAGES][PCM_PAGE_WORDS];
};

#define for_each_twin(twin, twins) \
	for (struct twin *twin = &(twins)->all; twin <= &(twins)->weak; twin++)

static void hear(void *context, const struct pcm_event *event)
{
	struct twin *twin = context;
	u64 hash = twin->step;

	if (event->type == PCM_EVENT_UNSURE) {
		twin->unsure_events++;
		return;
	}
	for (const u32 *field = (const u32 *)event; field < (const u32 *)(event + 1); field++)
		hash = pcm_random_fork(hash, *field);
	twin->events += hash;
}

static void start(struct twins *twins, const char *chip, const char *settings)
{
	*twins = (struct twins){ .settings = settings, .random = 1 };
	for_each_twin(twin, twins) {
		twin->dev = new_disk("%s %s count=%s", chip, settings,
				     twin == &twins->all ? "all" : "weak");
		twin->dev->env.notify = hear;
		twin->dev->env.context = twin;
	}
}

static void end(struct twins *twins)
{
	for_each_twin(twin, twins)
		end_disk(twin->dev);
}

static bool is_sure(const struct twins *twins)
{
	return !counter(twins->weak.dev, PAGES_UNSURE);
}

/* The name of something in which they differ, or NULL. */
static const char *difference(const struct twins *twins)
{
	for (enum pcm_counter i = 0; i < PCM_NR_COUNTERS; i++)
		if (i != PCM_MEMORY_USED && i != PCM_PAGES_UNSURE &&
		    pcm_device_wide_counter(twins->all.dev, i) !=
			    pcm_device_wide_counter(twins->weak.dev, i))
			return pcm_counters[i].name;
	return twins->all.events == twins->weak.events ? NULL : "events";
}

static void end_step(struct twins *twins)
{
	if (is_sure(twins) && difference(twins))
		fail("%s: %s differs at step %llu", twins->settings, difference(twins),
		     twins->all.step);
	for_each_twin(twin, twins)
		twin->step++;
}

/* Skewed data flips a quarter of its bits at every write, and most of the others seldom. */
static void write_both(struct twins *twins, enum shape shape)
{
	u32 page = pcm_random_below(&twins->random, PAGES), start = 0, len = PCM_PAGE_SIZE;
	u64 *data = twins->data[page];

	if (!pcm_random_below(&twins->random, 8)) {
		start = 512 * pcm_random_below(&twins->random, 8);
		len = 512;
	}
	for (u32 i = start / 8; i < (start + len) / 8; i++)
		data[i] ^= shape == RANDOM ? pcm_random(&twins->random) :
					     0xffff | pcm_random_bits(&twins->random, 2048);
	for_each_twin(twin, twins)
		pcm_device_write(twin->dev, page * PCM_PAGE_SIZE + start, len,
				 (char *)data + start);
	end_step(twins);
}

static void age_both(struct twins *twins, u64 writes)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);

	for_each_twin(twin, twins)
		if (pcm_device_age(twin->dev, &(struct pcm_age){ writes }, &err))
			fail("%s: %s", twins->settings, err.buf);
	end_step(twins);
}

/* As a workload with hot bits would. Whoever plans the next jump goes by what this one returns. */
static void jump_both(struct twins *twins, u32 page, u64 writes)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	static u16 cell_rates[PCM_PAGE_BITS];
	struct pcm_line_use lines[PCM_TILE_ROWS];

	for (u32 i = 0; i < PCM_PAGE_BITS; i++)
		cell_rates[i] = i % 8 ? 1000 : 60000;
	for (u32 i = 0; i < ARRAY_SIZE(lines); i++)
		lines[i] = (struct pcm_line_use){ PCM_EVERY_WRITE >> i % 2, 8375, 0, 1 };
	for_each_twin(twin, twins) {
		struct pcm_jump jump = { .writes = writes, .lookahead = 10 * writes };

		if (pcm_device_jump(twin->dev, page, &(struct pcm_page_use){ lines, cell_rates },
				    &jump, &err))
			fail("%s: %s", twins->settings, err.buf);
		twin->events += pcm_random_fork(jump.calm, jump.taken);
	}
	end_step(twins);
}

static void inject_both(struct twins *twins)
{
	u32 page = pcm_random_below(&twins->random, PAGES);
	u32 cell = pcm_random_below(&twins->random, twins->all.dev->medium.data_cells);

	for_each_twin(twin, twins)
		inject(twin->dev, page, cell, PCM_NONE);
	end_step(twins);
}

static void save_and_restore(struct twin *twin)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	struct image image = saved(twin->dev);

	pcm_device_destroy(twin->dev);
	if (image_load(&image, &twin->dev, &err))
		fail("%s", err.buf);
	twin->dev->env.notify = hear;
	twin->dev->env.context = twin;
	free(image.bytes);
}

static bool goes_on(const struct twins *twins)
{
	return is_sure(twins) && pcm_device_state(twins->all.dev) != PCM_STATE_WORN_OUT;
}

static void wear_in_each_shape(const char *settings)
{
	for (enum shape shape = RANDOM; shape <= SKEWED; shape++) {
		struct twins twins;
		u64 faults = 0;

		start(&twins, SHORT_LIFE, settings);
		while (goes_on(&twins)) {
			faults = counter(twins.weak.dev, STUCK_CELLS);
			write_both(&twins, shape);
			if (twins.all.step == 20)
				save_and_restore(&twins.weak);
			if (twins.all.step % 50 == 0 && is_sure(&twins))
				inject_both(&twins);
		}
		if (!is_sure(&twins) && faults < 20)
			fail("%s: only %llu faults were compared", settings, faults);
		end(&twins);
	}
}

PLAIN_FIXTURE(weak);

TEST_F_TIMEOUT(weak, gives_the_same_faults_under_every_scheme, 300)
{
	with_every_example(PCM_LAYER_RECOVER, wear_in_each_shape);
}

TEST_F_TIMEOUT(weak, and_under_every_encoder_policy_and_leveller, 300)
{
	with_every_example(PCM_LAYER_ENCODE, wear_in_each_shape);
	with_every_example(PCM_LAYER_RETIRE, wear_in_each_shape);
	with_every_example(PCM_LAYER_LEVEL, wear_in_each_shape);
	wear_in_each_shape("reset_wear=3");
	wear_in_each_shape("cell=4lc reset_wear=3 endurance=2000");
	wear_in_each_shape("page_cov=0.1 meta_wear=off");
}

static void age_between_writes(const char *settings)
{
	struct twins twins;

	start(&twins, SHORT_LIFE " endurance=2000", settings);
	for (u32 round = 0; round < 8 && goes_on(&twins); round++) {
		for (u32 i = 0; i < 8; i++)
			write_both(&twins, round % 2);
		age_both(&twins, 61);
	}
	if (twins.all.step < 9 || !counter(twins.weak.dev, STUCK_CELLS))
		fail("%s: no ageing was compared", settings);
	end(&twins);
}

TEST_F_TIMEOUT(weak, ages_alike_between_real_writes, 300)
{
	with_every_example(PCM_LAYER_RECOVER, age_between_writes);
	with_every_example(PCM_LAYER_RETIRE, age_between_writes);
}

TEST_F(weak, plans_the_jumps_of_a_workload_alike_or_says_so)
{
	static const char *const kinds[] = { "scheme=ecp:6", "scheme=aegis:17x31",
					     "scheme=none retire=drm" };
	struct twins twins;

	for (u32 i = 0; i < ARRAY_SIZE(kinds); i++) {
		start(&twins, "size=8K spare=2 endurance=1e5 weak_cells=64", kinds[i]);
		for (u32 step = 0; step < 200; step++)
			write_both(&twins, SKEWED);
		while (is_sure(&twins) && twins.all.step < 2000)
			jump_both(&twins, twins.all.step % PAGES, 500);
		EXPECT_FALSE(is_sure(&twins));
		EXPECT_GT(twins.all.step, 240);
		end(&twins);
	}
}

TEST_F(weak, stays_sure_when_a_used_disk_is_aged_to_its_end)
{
	struct twins twins;

	start(&twins, "size=64K", "scheme=ecp:6");
	for (u32 i = 0; i < 100; i++)
		write_both(&twins, RANDOM);
	while (counter(twins.all.dev, PAGES_RETIRED) < 3)
		age_both(&twins, 1000000);
	EXPECT_TRUE(is_sure(&twins));
	EXPECT_GT(counter(twins.weak.dev, STUCK_CELLS), 1000);
	end(&twins);
}

TEST_F(weak, lists_the_cells_that_ageing_has_left_alive)
{
	struct twins twins;
	u64 faults;

	start(&twins, "size=8K spare=0 endurance=1e4 cov=0.2", "scheme=mask:64");
	age_both(&twins, 12000);
	faults = counter(twins.weak.dev, STUCK_CELLS);
	ASSERT_GT(faults, 3 * PAGES * 192);
	while (goes_on(&twins))
		write_both(&twins, RANDOM);
	EXPECT_GT(counter(twins.weak.dev, STUCK_CELLS), faults + 20);
	end(&twins);
}

TEST_F(weak, says_so_before_it_first_goes_wrong)
{
	struct twins twins;

	start(&twins, SHORT_LIFE, "weak_cells=16 retire=off");
	/* Every step is checked for as long as it claims to be sure. */
	while (!difference(&twins) && twins.all.step < 1000)
		write_both(&twins, SKEWED);
	ASSERT_TRUE(difference(&twins));
	while (twins.all.step < 300)
		write_both(&twins, SKEWED);
	EXPECT_EQ(counter(twins.weak.dev, PAGES_UNSURE), PAGES);
	EXPECT_EQ(twins.weak.unsure_events, PAGES);
	save_and_restore(&twins.weak);
	write_both(&twins, SKEWED);
	EXPECT_EQ(counter(twins.weak.dev, PAGES_UNSURE), PAGES);
	end(&twins);
}

TEST_F(weak, says_so_when_ageing_sticks_a_cell_that_it_has_not_counted)
{
	struct twins twins;

	start(&twins, "size=8K spare=1", "weak_cells=8");
	for (u32 i = 0; i < 20; i++)
		write_both(&twins, RANDOM);
	age_both(&twins, 50000000);
	/* The spare has had no real write. */
	EXPECT_EQ(counter(twins.weak.dev, PAGES_UNSURE), PAGES);
	end(&twins);
}

TEST_F(weak, goes_on_wearing_out_at_about_the_true_rate_when_unsure)
{
	struct twins twins;
	u64 faults;

	start(&twins, "size=8K endurance=2000 cov=0.2", "scheme=none retire=off weak_cells=8");
	while (counter(twins.all.dev, STUCK_CELLS) < 2000)
		write_both(&twins, RANDOM);
	faults = counter(twins.weak.dev, STUCK_CELLS);
	EXPECT_FALSE(is_sure(&twins));
	EXPECT_GT(faults, 1700);
	EXPECT_LT(faults, 2300);
	end(&twins);
}

TEST_F(weak, is_restored_as_it_was_even_when_unsure)
{
	struct image images[2];
	struct twins twins;

	for (u32 restoring = 0; restoring < 2; restoring++) {
		start(&twins, SHORT_LIFE, "weak_cells=70 retire=off");
		while (twins.all.step < 300) {
			write_both(&twins, RANDOM);
			if (restoring && twins.all.step % 7 == 1)
				save_and_restore(&twins.weak);
		}
		ASSERT_FALSE(is_sure(&twins));
		images[restoring] = saved(twins.weak.dev);
		end(&twins);
	}
	ASSERT_EQ(images[0].size, images[1].size);
	EXPECT_EQ(memcmp(images[0].bytes, images[1].bytes, images[0].size), 0);
	free(images[0].bytes);
	free(images[1].bytes);
}

/* Returns how many of the first page's data cells are known. */
static u32 compare_queries(struct twins *twins)
{
	static struct pcm_cell_health cells[2][2 * PCM_PAGE_BITS];
	u32 count = pcm_device_cells_per_page(twins->all.dev), known = 0;
	struct pcm_page_health page[2];

	for_each_twin(twin, twins) {
		pcm_device_pages(twin->dev, 0, 1, true, &page[twin - &twins->all]);
		pcm_device_cells(twin->dev, 0, 0, count, cells[twin - &twins->all]);
	}
	if (page[1].flips != page[0].flips || page[1].hottest_flips < page[0].hottest_flips ||
	    (page[1].hottest_cell != PCM_NONE && memcmp(&page[0], &page[1], sizeof(*page))))
		fail("%s: the page's flips differ", twins->settings);
	for (u32 i = 0; i < count; i++) {
		if (cells[1][i].flips == PCM_UNKNOWN_FLIPS)
			cells[1][i].flips = cells[0][i].flips;
		else
			known += i < twins->all.dev->medium.data_cells;
		if (memcmp(&cells[0][i], &cells[1][i], sizeof(cells[0][i])))
			fail("%s: cell %u differs", twins->settings, i);
	}
	return known;
}

TEST_F(weak, answers_a_query_with_the_true_count_or_with_none)
{
	static const char *const kinds[] = { "scheme=ecp:6", "scheme=bch:6 encode=fnw:8",
					     "cell=3lc reset_wear=2" };
	struct twins twins;

	for (u32 i = 0; i < ARRAY_SIZE(kinds); i++) {
		start(&twins, "size=8K endurance=1e5", kinds[i]);
		age_both(&twins, 10000);
		EXPECT_EQ(compare_queries(&twins), twins.all.dev->medium.data_cells);
		for (u32 step = 0; step < 600; step++)
			write_both(&twins, step % 2);
		EXPECT_GT(compare_queries(&twins), 100);
		age_both(&twins, 10000);
		EXPECT_LT(compare_queries(&twins), 300);
		EXPECT_TRUE(is_sure(&twins));
		end(&twins);
	}
}

TEST_HARNESS_MAIN
