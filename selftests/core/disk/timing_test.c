// SPDX-License-Identifier: GPL-2.0
/* Modelled time and energy. */
#include "kselftest_harness.h"
#include "support.h"

static u64 busy(struct pcm_device *dev, enum pcm_operation operation, u64 len, void *data)
{
	u64 busy_ns = 0;

	if (pcm_device_submit(dev, operation, 0, len, data, &busy_ns))
		fail("the request failed");
	return busy_ns;
}

TEST(a_page_costs_its_lines_over_the_banks)
{
	struct pcm_device *dev = new_disk("size=4K cov=0 banks=4 read_fj=1 set_fj=10 reset_fj=100");
	u64 data[PCM_PAGE_WORDS];

	EXPECT_EQ(busy(dev, PCM_OP_READ, PCM_PAGE_SIZE, data), 0);

	memset(data, 0x01, sizeof(data));
	EXPECT_EQ(busy(dev, PCM_OP_WRITE, PCM_PAGE_SIZE, data), 16 * (50 + 1000 + 50));
	EXPECT_EQ(counter(dev, READ_TIME), 128 * 50);
	EXPECT_EQ(counter(dev, WRITE_TIME), 64 * 1000);
	EXPECT_EQ(counter(dev, ENERGY), 128 * 512 + 4096 * 10);

	EXPECT_EQ(busy(dev, PCM_OP_READ, PCM_PAGE_SIZE, data), 16 * 50);
	EXPECT_EQ(busy(dev, PCM_OP_WRITE, PCM_PAGE_SIZE, data), 16 * 50);

	data[0] = 0;
	dev->env.config.write_ns = 7;
	EXPECT_EQ(busy(dev, PCM_OP_WRITE, PCM_PAGE_SIZE, data), 17 * 50 + 7);
	EXPECT_EQ(counter(dev, ENERGY), (128 + 3 * 64 + 1) * 512 + 4096 * 10 + 8 * 100);
	EXPECT_EQ(counter(dev, BUSY_TIME), 16 * 1100 + 49 * 50 + 7);
	end_disk(dev);
}

/* Line accesses for each of the host's, over many random pages. */
static double amplification(struct pcm_device *dev, bool write)
{
	enum pcm_counter lines = write ? PCM_LINE_WRITES : PCM_LINE_READS;
	u64 data[PCM_PAGE_WORDS], random = 1, before = pcm_device_counter(dev, lines);

	for (int i = 0; i < 200; i++) {
		fill_random(data, sizeof(data), &random);
		busy(dev, write ? PCM_OP_WRITE : PCM_OP_READ, PCM_PAGE_SIZE, data);
	}
	return (pcm_device_counter(dev, lines) - before) / (200 * 64.0);
}

static struct pcm_device *faulty_disk(const char *settings)
{
	struct pcm_device *dev = new_disk("size=4K spare=2 cov=0 %s", settings);

	for (u32 page = 0; page < 3; page++)
		for (u32 line = 0; line < 64; line++)
			inject(dev, page, line * 512 + page * 8, 1);
	amplification(dev, true);
	return dev;
}

TEST(retries_mirrors_group_reads_and_moves_are_included)
{
	static const struct {
		const char *settings;
		bool write;
		double least, most;
	} cases[] = {
		{ "scheme=ecp:6", true, 1, 1 },
		{ "scheme=aegis:17x31", true, 1.45, 1.55 },
		{ "scheme=none retire=drm", true, 2, 2 },
		{ "scheme=none retire=repram:dim2", false, 2, 3 },
		{ "level=start-gap,interval=1", true, 1.9, 2 },
	};

	for (u32 i = 0; i < ARRAY_SIZE(cases); i++) {
		struct pcm_device *dev = faulty_disk(cases[i].settings);
		/* Injections rewrite lines, but take no time. */
		u64 free_writes = counter(dev, LINE_WRITES) - counter(dev, WRITE_TIME) / 1000;
		double ratio = amplification(dev, cases[i].write);

		printf("# %s: %.2f\n", cases[i].settings, ratio);
		EXPECT_TRUE(ratio >= cases[i].least && ratio <= cases[i].most);
		EXPECT_EQ(counter(dev, WRITE_TIME),
			  (counter(dev, LINE_WRITES) - free_writes) * 1000);
		end_disk(dev);
	}
}

TEST_HARNESS_MAIN
