// SPDX-License-Identifier: GPL-2.0
/*
 * Saves a full disk that is aged to a mean of one stuck cell per line, or as near to that
 * as its scheme can bring half of its pages. Prints the mean that it reached.
 * Where lines are spared it goes on to five, by when about a quarter of them are.
 * Usage: aged FILE SETTING...
 */
#include "core/base/random.h"
#include "pcmctl/cli/fail.h"
#include "pcmctl/input/settings.h"
#include "pcmctl/input/snapshot.h"

/* Over the pages that are in service, since those are the ones that get timed. */
static double faults_per_line(struct pcm_device *dev)
{
	double faults = 0, lines = 0;

	for (u32 index = 0; index < dev->policy.pool.pages; index++) {
		const struct pcm_page *page = pcm_medium_peek(&dev->medium, index);

		if (page && pcm_page_state(&dev->policy, index) != PCM_PAGE_RETIRED) {
			faults += page->stuck_data_cells;
			lines += dev->scheme.lines;
		}
	}
	return faults / lines;
}

static void fill(struct pcm_device *dev, u64 random)
{
	u64 data[PCM_PAGE_WORDS];

	for (u64 offset = 0; offset < dev->env.config.size; offset += sizeof(data)) {
		for (u32 i = 0; i < PCM_PAGE_WORDS; i++)
			data[i] = pcm_random(&random);
		if (pcm_device_write(dev, offset, sizeof(data), data))
			die("the disk has too few pages left");
	}
}

int main(int argc, char **argv)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	struct settings settings;
	struct pcm_device *dev;
	struct pcm_age jump = {};
	double mean, goal;

	if (argc < 2)
		die_usage("usage: aged FILE SETTING...");
	settings_load(&settings, NULL, argv + 2);
	dev = settings_create_device(&settings, NULL, NULL);
	jump.stop_capacity = settings.config.size / 8 * 9;
	goal = dev->scheme.remap ? 5 : 1;
	fill(dev, 0);
	while ((mean = faults_per_line(dev)) < goal && !jump.reached_capacity) {
		jump.writes = settings.config.endurance / (mean < 0.3	     ? 16 :
							   mean < 0.8 * goal ? 64 :
									       256);
		if (pcm_device_age(dev, &jump, &err))
			die("%s", err.buf);
	}
	fill(dev, 1);
	snapshot_save(argv[1], dev);
	printf("%.2f\n", mean);
	return 0;
}
