// SPDX-License-Identifier: GPL-2.0
#include "sim/image.h"
#include "torture.h"

/* Of each, in a life of the planned length. */
#define JUMPS 10
#define INJECTIONS 20
#define SNAPSHOTS 1
#define CHECKS 2
#define SHORTAGES 3

static __thread struct worker *starved;

static bool fail_if_starved(void)
{
	return starved && pcm_random(&starved->shadow.random) % 3 == 0;
}

static void __attribute__((constructor)) install_allocation_failures(void)
{
	standin_should_fail = fail_if_starved;
}

static void must_succeed(int ret, const struct pcm_text *err)
{
	if (ret && !(ret == -ENOMEM && starved))
		fail("error %d: %s", ret, err->buf);
}

struct pcm_device *copy_disk(struct pcm_device *dev)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	struct pcm_device *copy = NULL;
	struct image image;
	int ret = image_save(dev, &image, &err);

	if (!ret) {
		ret = image_load(&image, &copy, &err);
		free(image.bytes);
	}
	must_succeed(ret, &err);
	return ret ? NULL : copy;
}

/* The others are still at work, but this worker's own sectors must be in the image. */
static void verify_snapshot(struct worker *worker)
{
	struct shadow view = worker->shadow;

	view.dev = copy_disk(view.dev);
	if (!view.dev)
		return;
	shadow_verify(&view);
	pcm_device_destroy(view.dev);
}

static void jump(struct worker *worker)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	struct pcm_device *dev = worker->shadow.dev;
	u64 most = 2 * dev->env.config.endurance / JUMPS + 1;
	struct pcm_age request = { 1 + pcm_random(&worker->shadow.random) % most };

	must_succeed(pcm_device_age(dev, &request, &err), &err);
}

/* Close together, so that they meet in one line and at the same bytes of different pages. */
static void inject_cluster(struct worker *worker)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	u64 *random = &worker->shadow.random;
	struct pcm_device *dev = worker->shadow.dev;
	u32 count = 1 + pcm_random_below(random, 3), stuck;
	struct pcm_fault faults[3];

	for (u32 i = 0; i < count; i++) {
		faults[i].page = pcm_random_below(random, counter(dev, PAGES_TOTAL));
		faults[i].cell = pcm_random_below(random, 600);
		faults[i].value = pcm_random_below(random, 3) - 1;
	}
	must_succeed(pcm_device_inject(dev, faults, count, &stuck, &err), &err);
}

void do_operation(struct worker *worker)
{
	int draw = pcm_random_below(&worker->shadow.random, worker->plan->operations);

	worker->operations++;
	starved = worker->starved_for ? worker : NULL;
	worker->starved_for -= !!starved;

	draw -= JUMPS + INJECTIONS + SNAPSHOTS + CHECKS + SHORTAGES;
	if (draw >= 0) {
		shadow_step(&worker->shadow);
	} else if (draw >= -JUMPS) {
		jump(worker);
	} else if (draw >= -JUMPS - INJECTIONS) {
		inject_cluster(worker);
	} else if (draw >= -JUMPS - INJECTIONS - SNAPSHOTS) {
		verify_snapshot(worker);
	} else if (draw >= -JUMPS - INJECTIONS - SNAPSHOTS - CHECKS) {
		starved = NULL;
		check_disk(worker->shadow.dev);
		shadow_verify(&worker->shadow);
	} else {
		worker->starved_for = 30;
	}
	starved = NULL;
}
