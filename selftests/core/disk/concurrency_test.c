// SPDX-License-Identifier: GPL-2.0
/* Several threads wear one disk out. Their runs of sectors share pages at each end. */
#include "fixture.h"
#include "shadow.h"

#define THREADS 4
#define SECTORS_EACH 28

static void *wear_out(void *argument)
{
	struct shadow *shadow = argument;

	while (!counter(shadow->dev, WRITE_ERRORS))
		shadow_step(shadow);
	for (int i = 0; i < 100; i++)
		shadow_step(shadow);
	return NULL;
}

static u64 run_threads(const char *settings)
{
	struct pcm_device *dev = new_disk("size=%d spare=4 endurance=80 cov=0.2 %s",
					  THREADS * SECTORS_EACH * SECTOR, settings);
	struct shadow shadows[THREADS];
	pthread_t threads[THREADS];
	u64 steps = 0;

	for (int i = 0; i < THREADS; i++) {
		shadow_init(&shadows[i], dev, i * SECTORS_EACH, SECTORS_EACH, i);
		pthread_create(&threads[i], NULL, wear_out, &shadows[i]);
	}
	for (int i = 0; i < THREADS; i++)
		pthread_join(threads[i], NULL);
	for (int i = 0; i < THREADS; i++) {
		shadow_verify(&shadows[i]);
		steps += shadows[i].steps;
		shadow_exit(&shadows[i]);
	}
	end_disk(dev);
	return steps;
}

PLAIN_FIXTURE(threads);

TEST_F_TIMEOUT(threads, lose_nothing_under_any_policy, 300)
{
	const struct pcm_kind *kind;

	for (u32 i = 0; (kind = pcm_kind_at(PCM_LAYER_RETIRE, i)); i++)
		if (!container_of(kind, struct pcm_policy_ops, kind)->loses_data)
			ASSERT_GT(run_threads(kind->examples[0]), THREADS * 100);
}

TEST_F_TIMEOUT(threads, lose_nothing_under_any_leveller, 300)
{
	const struct pcm_kind *kind;

	for (u32 i = 0; (kind = pcm_kind_at(PCM_LAYER_LEVEL, i)); i++)
		ASSERT_GT(run_threads(kind->examples[0]), THREADS * 100);
}

struct overtaking {
	struct pcm_device *dev;
	pthread_t thread;
	u32 last_state;
};

static void *write_second_page(void *dev)
{
	u64 ones[PCM_PAGE_WORDS];

	memset(ones, 0xff, sizeof(ones));
	write_page(dev, 1, ones);
	return NULL;
}

/* Holds up the first change of state, while another thread causes the second. */
static void dawdle(void *context, const struct pcm_event *event)
{
	struct overtaking *race = context;

	if (event->type != PCM_EVENT_STATE)
		return;
	if (event->value == PCM_STATE_DEGRADED) {
		pthread_create(&race->thread, NULL, write_second_page, race->dev);
		while (pcm_device_state(race->dev) != PCM_STATE_WORN_OUT)
			usleep(1000);
		usleep(100000);
	}
	WRITE_ONCE(race->last_state, event->value);
}

TEST(the_last_state_event_gives_the_present_state)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	struct overtaking race = {};
	u64 ones[PCM_PAGE_WORDS];

	race.dev = try_disk("size=8K spare=1 cov=0 scheme=none", dawdle, &race, &err);
	ASSERT_NE(race.dev, NULL);
	inject(race.dev, 0, 0, 0);
	inject(race.dev, 1, 0, 0);
	memset(ones, 0xff, sizeof(ones));
	ASSERT_EQ(write_page(race.dev, 0, ones), 0);
	pthread_join(race.thread, NULL);
	EXPECT_EQ(race.last_state, PCM_STATE_WORN_OUT);
	end_disk(race.dev);
}

TEST_HARNESS_MAIN
