// SPDX-License-Identifier: GPL-2.0
/*
 * Measurements on faults placed at random, through the real write path. Prints one number.
 *
 *   trial failures FAULTS SETTINGS   percent of writes that fail on a line with so many faults
 *   trial holds WRITES SETTINGS      mean faults that a line holds, until one of so many fails
 *   trial accesses PERCENT SETTINGS  extra accesses per read, with that share of pages faulty
 */
#include "core/base/random.h"
#include "core/disk/device.h"

#define WRITES_PER_LINE 16
#define SETTLING_ROUNDS 16

static struct pcm_device *dev;
static u64 random_state;

static void need(int ret, const char *reason)
{
	if (!ret)
		return;
	fprintf(stderr, "trial: %s\n", reason);
	exit(EXIT_FAILURE);
}

static void fill_random(u64 *words, u32 count)
{
	while (count--)
		words[count] = pcm_random(&random_state);
}

static struct pcm_line first_line(u32 page)
{
	struct pcm_io *io = &dev->lanes[0].io;

	return (struct pcm_line){ &dev->scheme, io, pcm_medium_page(&dev->medium, io, page) };
}

static void add_fault(const struct pcm_line *line)
{
	u64 pick;

	do
		pick = pcm_random(&random_state);
	while (!pcm_cell_stick(line->io, line->page, pick % dev->env.config.line, pick >> 63,
			       PCM_FAULT_INJECTED));
}

static bool write_fails(const struct pcm_line *line)
{
	u64 pattern[PCM_PAGE_WORDS];

	fill_random(pattern, dev->scheme.words);
	return dev->scheme.ops->write(line, pattern);
}

static double failures(u32 pages, u32 faults)
{
	u32 failed = 0;

	for (u32 page = 0; page < pages; page++) {
		struct pcm_line line = first_line(page);

		for (u32 i = 0; i < faults; i++)
			add_fault(&line);
		for (u32 i = 0; i < WRITES_PER_LINE; i++)
			failed += write_fails(&line);
	}
	return 100.0 * failed / pages / WRITES_PER_LINE;
}

static double holds(u32 pages, u32 writes)
{
	u32 held = 0;

	for (u32 page = 0; page < pages; page++) {
		struct pcm_line line = first_line(page);
		bool failed = false;

		while (!failed) {
			add_fault(&line);
			for (u32 i = 0; i < writes && !failed; i++)
				failed = write_fails(&line);
			held += !failed;
		}
	}
	return (double)held / pages;
}

static double accesses(u32 pages, u32 percent)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	u64 data[PCM_PAGE_WORDS], before;
	u32 stuck;

	for (u32 page = 0; page < pages * percent / 100; page++) {
		struct pcm_fault fault = { page, pcm_random_below(&random_state, PCM_PAGE_BITS),
					   PCM_NONE };

		need(pcm_device_inject(dev, &fault, 1, &stuck, &err), err.buf);
	}
	/* A fault shows in every second write. Until all have, some pages lack partners. */
	for (u32 round = 0; round < SETTLING_ROUNDS; round++)
		for (u64 page = 0; page < pages; page++) {
			fill_random(data, PCM_PAGE_WORDS);
			pcm_device_write(dev, page * PCM_PAGE_SIZE, PCM_PAGE_SIZE, data);
		}
	before = pcm_device_counter(dev, PCM_EXTRA_ACCESSES);
	for (u64 page = 0; page < pages; page++)
		need(pcm_device_read(dev, page * PCM_PAGE_SIZE, PCM_PAGE_SIZE, data),
		     "a read failed");
	return (double)(pcm_device_counter(dev, PCM_EXTRA_ACCESSES) - before) / pages;
}

int main(int argc, char **argv)
{
	static const struct {
		const char *name;
		double (*measure)(u32 pages, u32 number);
	} trials[] = { { "failures", failures }, { "holds", holds }, { "accesses", accesses } };
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	struct pcm_config config;
	u32 kind = 0;
	u64 number;

	while (argc == 4 && kind < ARRAY_SIZE(trials) && strcmp(argv[1], trials[kind].name))
		kind++;
	need(argc != 4 || kind == ARRAY_SIZE(trials) || pcm_parse_count(argv[2], &number),
	     "usage: trial failures|holds|accesses NUMBER SETTINGS");
	pcm_config_init(&config);
	need(pcm_config_parse(&config, "spare=0 endurance=1e12 cov=0", &err) ?:
		     pcm_config_parse(&config, argv[3], &err)		     ?:
		     pcm_device_create(&config, NULL, NULL, &dev, &err),
	     err.buf);
	random_state = config.seed;
	printf("%.9g\n", trials[kind].measure(config.size / PCM_PAGE_SIZE, number));
	pcm_device_destroy(dev);
	return EXIT_SUCCESS;
}
