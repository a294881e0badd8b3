// SPDX-License-Identifier: GPL-2.0
/* The corrected-error signal, for every scheme, under real writes and under fast-forward. */
#include "core/cells/faults.h"
#include "fixture.h"
#include "support.h"

#define MOST_LINES PCM_PAGE_WORDS

struct ear {
	struct pcm_corrected last;
	u64 reports, errors, new_faults;
	u32 margin[MOST_LINES], line_faults[MOST_LINES];
	bool deaf;
};

static bool is_listening(void *context)
{
	return !((struct ear *)context)->deaf;
}

static void hear(void *context, const struct pcm_corrected *error)
{
	struct ear *ear = context;

	if (error->time_us < ear->last.time_us || error->page_writes < ear->last.page_writes)
		fail("time ran backwards");
	ear->last = *error;
	ear->reports++;
	ear->errors += error->errors;
	ear->new_faults += error->new_faults;
	ear->margin[error->line] = error->margin;
	ear->line_faults[error->line] = error->line_faults;
}

static struct pcm_device *heard(struct pcm_device *dev, struct ear *ear)
{
	*ear = (struct ear){};
	dev->listener = (struct pcm_listener){ is_listening, hear, .context = ear };
	return dev;
}

static int write_bytes(struct pcm_device *dev, u32 page, int byte)
{
	u64 data[PCM_PAGE_WORDS];

	return write_page(dev, page, memset(data, byte, sizeof(data)));
}

static int write_random(struct pcm_device *dev, u64 *random)
{
	u64 data[PCM_PAGE_WORDS];

	fill_random(data, sizeof(data), random);
	return write_page(dev, 0, data);
}

TEST(a_fault_is_known_only_once_it_reads_back_wrong)
{
	struct ear ear;
	struct pcm_device *dev = heard(new_disk("size=256K cov=0 clock=5"), &ear);

	write_bytes(dev, 37, 0);
	inject(dev, 37, 4 * 512 + 9, 0);
	write_bytes(dev, 37, 0);
	EXPECT_EQ(ear.reports, 0);

	write_bytes(dev, 37, 0xff);
	ASSERT_EQ(ear.reports, 1);
	EXPECT_EQ(ear.last.page, 37);
	EXPECT_EQ(ear.last.line, 4);
	EXPECT_EQ(ear.last.page_faults, 1);
	EXPECT_EQ(ear.last.new_faults, 1);
	EXPECT_EQ(ear.last.margin, 5);
	EXPECT_EQ(ear.last.page_writes, 4);
	EXPECT_EQ(ear.last.time_us / 1000000, 5);

	write_bytes(dev, 37, 0);
	EXPECT_EQ(ear.reports, 1);
	write_bytes(dev, 37, 0xff);
	EXPECT_EQ(ear.reports, 2);
	EXPECT_EQ(ear.last.line, 4);
	EXPECT_EQ(ear.last.new_faults, 0);

	ear.deaf = true;
	write_bytes(dev, 37, 0xff);
	EXPECT_EQ(ear.reports, 2);
	EXPECT_EQ(counter(dev, CORRECTED_ERRORS), 3);
	end_disk(dev);
}

TEST(a_write_that_finds_faults_in_two_lines_is_one_error)
{
	struct ear ear;
	struct pcm_device *dev = heard(new_disk("size=4K cov=0"), &ear);

	inject(dev, 0, 1, 0);
	inject(dev, 0, 2, 0);
	inject(dev, 0, 63 * 512, 0);
	write_bytes(dev, 0, 0xff);
	EXPECT_EQ(ear.reports, 2);
	EXPECT_EQ(ear.errors, 1);
	EXPECT_EQ(ear.new_faults, 3);
	EXPECT_EQ(ear.margin[0], 4);
	EXPECT_EQ(ear.margin[63], 5);
	end_disk(dev);
}

static u32 stuck_in(const struct pcm_line *line, const struct pcm_area *area)
{
	u64 mask[PCM_MAX_EXTRA_BITS / 64];

	return pcm_cells_stuck(line->page, area->first + line->index * area->words, area->words,
			       mask);
}

/* Whether some line has more faults than it was sure to take. */
static bool has_broken_a_margin(const struct pcm_device *dev, const struct ear *ear)
{
	const struct pcm_scheme *scheme = &dev->scheme;
	struct pcm_line line = { scheme, NULL, pcm_medium_peek(&dev->medium, 0) };

	for (; line.index < scheme->lines; line.index++) {
		u32 known = ear->line_faults[line.index], in_meta = stuck_in(&line, &scheme->meta);
		u32 faults = stuck_in(&line, &scheme->data) + stuck_in(&line, &scheme->flags);

		if (known &&
		    ear->margin[line.index] > scheme->tolerance - min(known, scheme->tolerance))
			fail("a line with %u faults has a margin of %u", known,
			     ear->margin[line.index]);
		if (faults + in_meta > scheme->tolerance ||
		    (in_meta && !scheme->tolerates_meta_faults))
			return true;
	}
	return false;
}

static struct pcm_device *one_page(const char *example, const char *more, struct ear *ear)
{
	struct pcm_device *dev = new_disk("size=4K spare=0 cov=0.2 %s %s", example, more);

	return heard(dev, ear);
}

#define for_each_scheme(example)                                                               \
	for (u32 i = 0; pcm_kind_at(PCM_LAYER_RECOVER, i); i++)                                \
		for (const char *const *example = pcm_kind_at(PCM_LAYER_RECOVER, i)->examples; \
		     *example; example++)

TEST(every_scheme_reports_its_faults_and_keeps_its_margin)
{
	for_each_scheme(example) {
		struct ear ear;
		struct pcm_device *dev = one_page(*example, "endurance=400", &ear);
		u64 random = 1, known = 0;

		ASSERT_NE(dev->scheme.tolerance, PCM_NONE);
		while (!write_random(dev, &random))
			known = ear.last.page_faults;
		EXPECT_TRUE(has_broken_a_margin(dev, &ear))
		TH_LOG("%s", *example);
		EXPECT_EQ(ear.new_faults, known);
		EXPECT_LE(known, counter(dev, STUCK_CELLS));
		EXPECT_EQ(!!known, !!pcm_scheme_overhead(&dev->scheme))
		TH_LOG("%s", *example);
		EXPECT_EQ(ear.errors, counter(dev, CORRECTED_ERRORS));
		EXPECT_EQ(counter(dev, UNCORRECTABLE_WRITES), 1);
		end_disk(dev);
	}
}

static void age(struct pcm_device *dev, u64 writes)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	struct pcm_age request = { writes };

	if (pcm_device_age(dev, &request, &err))
		fail("%s", err.buf);
}

TEST(ageing_reports_each_fault_of_every_scheme)
{
	for_each_scheme(example) {
		struct ear ear;
		struct pcm_device *dev = one_page(*example, "", &ear);

		/* Fast-forward warns that it misses those of marked lines. */
		if (dev->scheme.remap) {
			end_disk(dev);
			continue;
		}
		age(dev, 1000000000);
		EXPECT_EQ(ear.new_faults, ear.last.page_faults);
		EXPECT_GE(ear.new_faults + 1, counter(dev, STUCK_CELLS))
		TH_LOG("%s", *example);
		EXPECT_GE(ear.reports, ear.new_faults);
		end_disk(dev);
	}
}

TEST(ageing_counts_the_repeats_that_real_writes_make)
{
	struct ear real_ear, aged_ear;
	struct pcm_device *real = one_page("", "endurance=1e4", &real_ear);
	struct pcm_device *aged = one_page("", "endurance=1e4", &aged_ear);
	u64 random = 1;

	for (u32 i = 0; i < 7000; i++)
		ASSERT_EQ(write_random(real, &random), 0);
	age(aged, 7000);
	ASSERT_GT(real_ear.errors, 1000);
	EXPECT_LT(labs((long)(aged_ear.errors - real_ear.errors)), real_ear.errors / 20);
	EXPECT_EQ(aged_ear.errors, counter(aged, CORRECTED_ERRORS));
	end_disk(real);
	end_disk(aged);
}

TEST_HARNESS_MAIN
