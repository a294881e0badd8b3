// SPDX-License-Identifier: GPL-2.0
/* retire=external, under sensible orders, wrong ones and random ones. */
#include "fixture.h"
#include "grouping.h"
#include "shadow.h"

static char reason[PCM_ERROR_SIZE];

static int give(struct pcm_device *dev, struct pcm_order order)
{
	struct pcm_text err = pcm_text_in(reason, sizeof(reason));

	return pcm_device_order(dev, &order, &err);
}

#define ORDER(dev, action, parities, ...)                                           \
	give(dev, (struct pcm_order){ PCM_ORDER_##action,                           \
				      parities,                                     \
				      sizeof((u32[]){ __VA_ARGS__ }) / sizeof(u32), \
				      { __VA_ARGS__ } })

static bool says(int ret, int code, const char *words)
{
	if (ret == code && strstr(reason, words))
		return true;
	printf("# got %d: %s\n", ret, reason);
	return false;
}

TEST(a_page_is_retired_only_if_its_data_has_a_place)
{
	struct bench *bench = bench_new("external", 1);

	EXPECT_EQ(ORDER(bench->dev, RETIRE, 0, 3), 0);
	EXPECT_EQ(tenant_of(bench->dev, BENCH_PAGES), 3);
	EXPECT_TRUE(says(ORDER(bench->dev, RETIRE, 0, 3), -EINVAL, "retired already"));
	EXPECT_TRUE(says(ORDER(bench->dev, RETIRE, 0, 4), -ENOSPC, "no other place"));
	EXPECT_EQ(counter(bench->dev, PAGES_RETIRED), 1);
	EXPECT_EQ(counter(bench->dev, PAGES_RESCUED), 0);
	bench_end(bench);
}

TEST(data_migrates_unless_the_target_fails)
{
	struct bench *bench = bench_new("external", 3);

	EXPECT_EQ(ORDER(bench->dev, MIGRATE, 0, 3, BENCH_PAGES + 2), 0);
	EXPECT_EQ(tenant_of(bench->dev, BENCH_PAGES + 2), 3);
	EXPECT_TRUE(says(ORDER(bench->dev, MIGRATE, 0, 3, BENCH_PAGES), -EINVAL, "no data"));
	EXPECT_TRUE(says(ORDER(bench->dev, MIGRATE, 0, 4, 5), -EINVAL, "neither free"));

	hide_fault(bench->dev, 3, 0);
	EXPECT_TRUE(says(ORDER(bench->dev, MIGRATE, 0, 4, 3), -EIO, "failed the write"));
	EXPECT_EQ(tenant_of(bench->dev, 4), 4);
	EXPECT_EQ(ORDER(bench->dev, MIGRATE, 0, 4), 0);
	EXPECT_EQ(tenant_of(bench->dev, 4), PCM_NONE);
	bench_end(bench);
}

TEST(compatible_candidates_are_paired_and_grouped)
{
	struct bench *bench = bench_new("external,buffer=8K", 0);
	struct pcm_device *dev = bench->dev;

	for (u32 page = 0; page < 7; page++)
		fail_page(dev, page, page / 2, 1);
	EXPECT_EQ(counter(dev, PAGES_RESCUED), 7);
	EXPECT_TRUE(says(ORDER(dev, PAIR, 0, 2, 3), -EINVAL, "byte 1 is faulty"));
	EXPECT_TRUE(says(ORDER(dev, GROUP, 1, 0, 2, 3), -EINVAL, "byte 1 is faulty"));
	EXPECT_TRUE(says(ORDER(dev, PAIR, 0, 0, 9), -EINVAL, "page 9 is not a candidate"));

	EXPECT_EQ(ORDER(dev, GROUP, 2, 0, 1, 2, 3), 0);
	EXPECT_TRUE(says(ORDER(dev, PAIR, 0, 0, 4), -EINVAL, "but grouped"));
	EXPECT_TRUE(says(ORDER(dev, GROUP, 1, 4, 6), -ENOSPC, "buffer is full"));
	EXPECT_EQ(ORDER(dev, PAIR, 0, 4, 6), 0);
	EXPECT_EQ(capacity_of(dev), 5 + 4 + 1);
	EXPECT_TRUE(says(ORDER(dev, RETIRE, 0, 6), -ENOSPC, "no other place"));
	bench_end(bench);
}

TEST(malformed_orders_are_refused)
{
	struct pcm_device *dev = new_disk("size=16K spare=0 retire=external");

	EXPECT_TRUE(says(give(dev, (struct pcm_order){}), -EINVAL, "unknown action 0"));
	EXPECT_TRUE(says(give(dev, (struct pcm_order){ 5 }), -EINVAL, "unknown action 5"));
	EXPECT_TRUE(
		says(give(dev, (struct pcm_order){ PCM_ORDER_GROUP, 1, 5 }), -EINVAL, "2 to 4"));
	EXPECT_TRUE(says(ORDER(dev, GROUP, 3, 0, 1), -EINVAL, "3 parity pages"));
	EXPECT_TRUE(says(ORDER(dev, PAIR, 0, 1, 1), -EINVAL, "named twice"));
	EXPECT_TRUE(says(ORDER(dev, RETIRE, 0, 4), -EINVAL, "does not exist"));
	EXPECT_EQ(pcm_device_state(dev), PCM_STATE_HEALTHY);
	end_disk(dev);

	dev = new_disk("size=16K");
	EXPECT_TRUE(says(ORDER(dev, RETIRE, 0, 0), -EINVAL, "use retire=external"));
	end_disk(dev);
}

static struct pcm_order random_order(u64 *random, u32 pages)
{
	struct pcm_order order = { PCM_ORDER_MIGRATE + pcm_random_below(random, 3) };

	if (!pcm_random_below(random, 1500))
		order.action = PCM_ORDER_RETIRE;
	order.count = 1 + pcm_random_below(random, order.action);
	if (order.action == PCM_ORDER_GROUP)
		order.parities = 1 + pcm_random_below(random, 2);
	for (u32 i = 0; i < order.count; i++)
		order.pages[i] = pcm_random_below(random, pages);
	return order;
}

TEST(a_program_that_orders_at_random_loses_nothing)
{
	u64 obeyed[PCM_ORDER_GROUP + 1] = {}, regroupings = 0;

	for (u64 seed = 0; seed < 4; seed++) {
		struct pcm_device *dev = new_disk(
			"size=32K spare=8 endurance=100 cov=0.2 scheme=none retire=external seed=%llu",
			seed);
		struct shadow shadow;

		shadow_init(&shadow, dev, 0, 64, seed);
		while (shadow.steps < 1000) {
			shadow_step(&shadow);
			for (u32 i = 0; i < 8; i++) {
				struct pcm_order order = random_order(&shadow.random, 16);

				obeyed[order.action] += !give(dev, order);
			}
			if (shadow.steps % 10 == 0) {
				shadow_verify(&shadow);
				check_disk(dev);
			}
		}
		regroupings += counter(dev, REGROUPINGS);
		shadow_exit(&shadow);
		end_disk(dev);
	}
	for (u32 action = PCM_ORDER_RETIRE; action <= PCM_ORDER_GROUP; action++)
		EXPECT_GT(obeyed[action], 5);
	EXPECT_GT(regroupings, 20);
}

TEST_HARNESS_MAIN
