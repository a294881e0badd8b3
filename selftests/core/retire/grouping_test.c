// SPDX-License-Identifier: GPL-2.0
/* DRM and RePRAM at their worst moments. */
#include "core/retire/groups/grouping.h"
#include "fixture.h"
#include "grouping.h"

/* Faulty in as many members as the group can bear. */
#define CRITICAL_BYTE 100

PLAIN_FIXTURE(group);

FIXTURE_VARIANT(group)
{
	const char *policy;
	u32 size, parities;
};

VARIANT(group, mirror, "drm", 2, 0);
VARIANT(group, single_parity, "repram:dim2", 3, 1);
VARIANT(group, double_parity, "repram:dim3", 4, 2);

static struct pcm_page_group *group_of(struct pcm_device *dev, u32 page)
{
	return pcm_page_group_of(&((struct pcm_grouping *)dev->policy.state)->groups, page);
}

/* Groups the first pages. The last of them does not have the critical byte yet. */
static struct bench *new_group(const FIXTURE_VARIANT(group) * variant, u32 spares)
{
	struct bench *bench = bench_new(variant->policy, spares);

	for (u32 page = 0; page < variant->size; page++)
		fail_page(bench->dev, page,
			  page < max(variant->parities, 1U) ? CRITICAL_BYTE : page, 1);
	if (counter(bench->dev, PAGES_GROUPED) != variant->size)
		fail("no group formed");
	bench_verify(bench);
	return bench;
}

/* Returns the logical page whose next write will meet the fault. */
static u32 hide_fatal_fault(struct bench *bench, u32 size)
{
	hide_fault(bench->dev, size - 1, CRITICAL_BYTE);
	return tenant_of(bench->dev, pcm_page_group_holder(group_of(bench->dev, 0), size - 1));
}

TEST_F(group, gives_the_reserve_pages_back)
{
	struct bench *bench = new_group(variant, 4);
	u32 lost = !variant->parities;

	EXPECT_EQ(counter(bench->dev, SPARES_LEFT), 4 - lost);
	EXPECT_EQ(capacity_of(bench->dev), BENCH_PAGES + 4 - lost);
	EXPECT_EQ(counter(bench->dev, PARITY_USED), variant->parities * PCM_PAGE_SIZE);
	bench_end(bench);
}

TEST_F(group, bears_a_fault_on_a_sound_byte)
{
	struct bench *bench = new_group(variant, 4);

	hide_fault(bench->dev, 0, 2000);
	for (u32 page = 0; page < BENCH_PAGES; page++)
		ASSERT_EQ(bench_flip(bench, page), 0);
	EXPECT_EQ(counter(bench->dev, REGROUPINGS), 0);
	bench_end(bench);
}

TEST_F(group, survives_a_fault_on_a_partners_faulty_byte_in_mid_write)
{
	struct bench *bench = new_group(variant, 4);
	u32 victim = hide_fatal_fault(bench, variant->size);

	EXPECT_EQ(counter(bench->dev, REGROUPINGS), 0);
	ASSERT_EQ(bench_flip(bench, victim), 0);
	EXPECT_EQ(counter(bench->dev, REGROUPINGS), 1);
	EXPECT_EQ(counter(bench->dev, PAGES_WAITING), variant->size);
	EXPECT_EQ(counter(bench->dev, PAGES_RESCUED), 0);
	EXPECT_EQ(bench->rescue_events, 0);
	bench_end(bench);
}

TEST_F(group, survives_faults_during_a_regrouping)
{
	struct bench *bench = new_group(variant, 12);
	u32 victim = hide_fatal_fault(bench, variant->size), traps = 0;

	/* The first reserve pages fail as the data arrives, and make new groups that fail too. */
	for (u32 page = BENCH_PAGES; traps < 6; page++) {
		if (tenant_of(bench->dev, page) != PCM_NONE)
			continue;
		for (u32 byte = 0; byte < 4; byte++)
			hide_fault(bench->dev, page, 1000 + 4 * traps + byte);
		traps++;
	}
	for (u32 page = 0; page < variant->size; page++)
		hide_fault(bench->dev, page, 3000);
	ASSERT_EQ(bench_flip(bench, victim), 0);
	EXPECT_GT(counter(bench->dev, PAGES_GROUPED) + counter(bench->dev, PAGES_WAITING),
		  variant->size);
	EXPECT_GT(counter(bench->dev, GROUPS_FORMED), 1);
	EXPECT_EQ(counter(bench->dev, PAGES_RESCUED), 0);
	bench_end(bench);
}

TEST_F(group, keeps_its_data_when_the_pool_is_empty)
{
	struct bench *bench = new_group(variant, !variant->parities);
	u32 victim = hide_fatal_fault(bench, variant->size);
	u32 slots = variant->parities ? variant->size : 1;

	ASSERT_EQ(counter(bench->dev, PAGES_RESCUED), 0);
	bench->rescue_events = 0;
	EXPECT_EQ(bench_flip(bench, victim), -EIO);
	EXPECT_EQ(counter(bench->dev, PAGES_RESCUED), slots);
	EXPECT_EQ(bench->rescue_events, slots);
	EXPECT_EQ(capacity_of(bench->dev), BENCH_PAGES - slots);
	EXPECT_EQ(pcm_device_state(bench->dev), PCM_STATE_WORN_OUT);
	bench_verify(bench);

	bench_discard(bench, BENCH_PAGES - 1);
	EXPECT_EQ(bench_flip(bench, victim), 0);
	EXPECT_EQ(counter(bench->dev, PAGES_RESCUED), slots - 1);
	bench_end(bench);
}

TEST_F(group, takes_exactly_its_effective_capacity)
{
	struct bench *bench = bench_new(variant->policy, 0);
	u32 taken = 0;

	for (u32 page = 0; page < BENCH_PAGES; page++)
		bench_discard(bench, page);
	for (u32 page = 0; page < BENCH_PAGES - 1; page++)
		fail_page(bench->dev, page, page, 1);
	ASSERT_GT(counter(bench->dev, PAGES_WAITING), 0);
	for (u32 page = 0; page < BENCH_PAGES; page++)
		taken += !bench_flip(bench, page);
	EXPECT_EQ(taken, capacity_of(bench->dev));
	EXPECT_GT(taken, BENCH_PAGES / 2 - 1);
	bench_end(bench);
}

TEST_F(group, fails_the_self_check_if_it_is_damaged)
{
	struct bench *bench = new_group(variant, 4);
	struct pcm_page_group *group = group_of(bench->dev, 0);
	struct pcm_page *copy = pcm_medium_peek(&bench->dev->medium, group->pages[1]);
	u64 *redundant = variant->parities ? group->parity[variant->parities - 1] :
					     copy->tiles[0].wear.cells;
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);

	redundant[300] ^= 1;
	EXPECT_EQ(pcm_device_check(bench->dev, &err), -EINVAL);
	redundant[300] ^= 1;
	bench_end(bench);
}

TEST(double_parity_rebuilds_a_byte_that_any_two_members_lack)
{
	struct bench *bench = bench_new("repram:dim3", 4);

	for (u32 page = 0; page < 4; page++) {
		for (u32 other = 0; other < 4; other++)
			hide_fault(bench->dev, page, 4 * min(page, other) + max(page, other));
		fail_page(bench->dev, page, 0, 0);
	}
	for (u32 page = 0; page < 4; page++) {
		ASSERT_EQ(bench_flip(bench, page), 0);
		bench_verify(bench);
	}
	for (u32 page = 0; page < 4; page++) {
		bench_discard(bench, page);
		bench_verify(bench);
	}
	EXPECT_EQ(counter(bench->dev, PAGES_GROUPED), 4);
	bench_end(bench);
}

TEST(matching_stops_while_the_parity_buffer_is_full)
{
	struct bench *bench = bench_new("repram:dim2,buffer=4K,thresholds=2/2", 8);

	for (u32 page = 0; page < 6; page++)
		fail_page(bench->dev, page, 2 * page, 2);
	EXPECT_EQ(counter(bench->dev, PAGES_GROUPED), 3);
	EXPECT_EQ(counter(bench->dev, PAGES_WAITING), 3);
	EXPECT_EQ(counter(bench->dev, MATCH_TRIALS), 1);
	bench_verify(bench);

	for (u32 page = 0; page < 3; page++)
		hide_fault(bench->dev, page, 1000);
	ASSERT_EQ(bench_flip(bench, tenant_of(bench->dev, 0)), 0);
	EXPECT_EQ(pcm_page_state(&bench->dev->policy, 0), PCM_PAGE_RETIRED);
	EXPECT_GT(counter(bench->dev, GROUPS_FORMED), 1);
	EXPECT_EQ(counter(bench->dev, PARITY_USED), PCM_PAGE_SIZE);
	bench_end(bench);
}

/* The shape of the group that four pages make, each with this many faulty bytes. */
static u32 shape_at(const char *policy, u32 faults)
{
	struct bench *bench = bench_new(policy, 4);
	u32 shape = 0;

	for (u32 page = 0; page < 4; page++)
		fail_page(bench->dev, page, page * (PCM_PAGE_SIZE - faults) / 3, faults);
	if (counter(bench->dev, PAGES_RETIRED) != 4)
		shape = group_of(bench->dev, 0)->shape.size * 10 +
			group_of(bench->dev, 0)->shape.parities;
	bench_end(bench);
	return shape;
}

/* The digits are the pages and the parities; 0 is retired. */
TEST(groups_step_down_at_the_published_thresholds)
{
	static const struct {
		const char *policy;
		u32 threshold, up_to, past;
	} steps[] = {
		{ "drm", 160, 20, 0 },		{ "repram:dim1", 80, 31, 20 },
		{ "repram:dim1", 160, 20, 0 },	{ "repram:dim2", 80, 31, 21 },
		{ "repram:dim2", 160, 21, 0 },	{ "repram:dim3", 350, 42, 32 },
		{ "repram:dim3", 600, 32, 22 }, { "repram:dim3", 2048, 22, 0 },
	};

	for (u32 i = 0; i < ARRAY_SIZE(steps); i++) {
		EXPECT_EQ(shape_at(steps[i].policy, steps[i].threshold), steps[i].up_to);
		EXPECT_EQ(shape_at(steps[i].policy, steps[i].threshold + 1), steps[i].past);
	}
}

static u64 grouped_if_all_clash(const char *policy)
{
	struct bench *bench = bench_new(policy, 8);
	u64 grouped;

	for (u32 page = 0; page < 8; page++)
		fail_page(bench->dev, page, CRITICAL_BYTE, 1);
	grouped = counter(bench->dev, PAGES_GROUPED);
	bench_end(bench);
	return grouped;
}

TEST(a_page_that_fails_all_its_trials_falls_back_to_a_smaller_group)
{
	EXPECT_GT(grouped_if_all_clash("repram:dim3,trials=3"), 0);
	EXPECT_EQ(grouped_if_all_clash("repram:dim3,trials=3,fallback=off"), 0);
}

struct writer {
	struct bench *bench;
	u32 page, errors;
};

static void *keep_writing(void *argument)
{
	struct writer *writer = argument;
	u64 *copy = writer->bench->copy[writer->page], random = writer->page;

	for (u32 i = 0; i < 500; i++) {
		fill_random(copy, PCM_PAGE_SIZE, &random);
		writer->errors += write_page(writer->bench->dev, writer->page, copy) ||
				  !page_holds(writer->bench->dev, writer->page, copy);
	}
	return NULL;
}

static u32 write_from_two_threads(struct bench *bench, u32 first, u32 second)
{
	struct writer writers[] = { { bench, first }, { bench, second } };
	pthread_t threads[2];

	for (u32 i = 0; i < 2; i++)
		pthread_create(&threads[i], NULL, keep_writing, &writers[i]);
	for (u32 i = 0; i < 2; i++)
		pthread_join(threads[i], NULL);
	return writers[0].errors + writers[1].errors;
}

TEST(two_threads_write_one_group_under_its_lock_alone)
{
	struct bench *bench = bench_new("repram:dim3", 4);
	struct pcm_device *dev = bench->dev;

	for (u32 page = 0; page < 8; page++)
		fail_page(dev, page, page % 4 / 2 * 200, 200);
	ASSERT_EQ(counter(dev, PAGES_GROUPED), 8);

	/* The writers would hang on either of these. */
	mutex_lock(&dev->exclusive_lock);
	mutex_lock(&group_of(dev, 4)->lock);
	EXPECT_EQ(write_from_two_threads(bench, tenant_of(dev, 0), tenant_of(dev, 1)), 0);
	mutex_unlock(&group_of(dev, 4)->lock);
	mutex_unlock(&dev->exclusive_lock);
	bench_verify(bench);

	hide_fault(dev, 0, 300);
	hide_fault(dev, 1, 301);
	EXPECT_EQ(write_from_two_threads(bench, tenant_of(dev, 0), tenant_of(dev, 1)), 0);
	EXPECT_GT(counter(dev, REGROUPINGS), 0);
	bench_end(bench);
}

static void scribble(void *buffer, const struct pcm_event *event)
{
	if (event->type == PCM_EVENT_FAULT)
		memset(buffer, event->cell, PCM_PAGE_SIZE);
}

TEST(a_buffer_that_changes_in_mid_write_spoils_no_partner)
{
	u64 kept[PCM_PAGE_WORDS], moving[PCM_PAGE_WORDS], random = 1;
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	struct pcm_device *dev =
		try_disk("size=16K spare=0 endurance=100 cov=0.1 scheme=none retire=repram:dim3",
			 scribble, moving, &err);

	for (u32 page = 0; page < 4; page++)
		fail_page(dev, page, page * 300, 300);
	fill_random(kept, sizeof(kept), &random);
	for (u32 page = 1; page < 4; page++)
		ASSERT_EQ(write_page(dev, page, kept), 0);
	while (counter(dev, STUCK_CELLS) < 4 * 300 * 8 + 10) {
		fill_random(moving, sizeof(moving), &random);
		ASSERT_EQ(write_page(dev, 0, moving), 0);
	}
	for (u32 page = 1; page < 4; page++)
		EXPECT_TRUE(page_holds(dev, page, kept));
	end_disk(dev);
}

TEST_HARNESS_MAIN
