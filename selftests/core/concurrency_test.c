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

TEST_HARNESS_MAIN
