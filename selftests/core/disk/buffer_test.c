// SPDX-License-Identifier: GPL-2.0
/* A request's buffer is its caller's, who may change it at any moment. */
#include <signal.h>
#include <sys/mman.h>

#include "fixture.h"
#include "support.h"

#define PAGES 4
#define SMALL_DISK "size=16K spare=4 endurance=30 cov=0.2"

static u64 data[PAGES][PCM_PAGE_WORDS];

static void with_each_layer(visit_fn *visit)
{
	for (enum pcm_layer layer = PCM_LAYER_RETIRE; layer < PCM_NR_LAYERS; layer++)
		with_every_example(layer, visit);
}

/* It corrupts data on purpose. */
static bool is_exempt(const char *settings)
{
	return strstr(settings, "retire=off");
}

/*
 * The buffer straddles two pages of memory, of which only one is accessible at a time. Whenever
 * a read goes from one to the other, the caller takes note of what has arrived, and wipes it.
 */
static struct {
	char *pages;
	u64 *buffer;
	const u64 *expected;
	bool arrived[PCM_PAGE_WORDS], wrong;
	u32 crossings;
} watch;

static void allow(bool first, bool second)
{
	mprotect(watch.pages, getpagesize(), first ? PROT_READ | PROT_WRITE : PROT_NONE);
	mprotect(watch.pages + getpagesize(), getpagesize(),
		 second ? PROT_READ | PROT_WRITE : PROT_NONE);
}

static void collect(void)
{
	allow(true, true);
	for (u32 i = 0; i < PCM_PAGE_WORDS; i++) {
		watch.arrived[i] |= watch.buffer[i] == watch.expected[i];
		watch.wrong |= watch.buffer[i] && watch.buffer[i] != watch.expected[i];
		watch.buffer[i] = 0;
	}
}

static void cross_over(int signal, siginfo_t *info, void *context)
{
	bool second = (char *)info->si_addr >= watch.pages + getpagesize();

	collect();
	/* One unaligned access may need both halves. */
	if (++watch.crossings < 8)
		allow(!second, second);
}

static bool reads_right_while_wiped(struct pcm_device *dev, u32 page)
{
	int ret;

	memset(watch.arrived, 0, sizeof(watch.arrived));
	watch.expected = data[page];
	watch.crossings = 0;
	allow(false, false);
	ret = pcm_device_read(dev, page * PCM_PAGE_SIZE, PCM_PAGE_SIZE, watch.buffer);
	collect();
	return !ret && !watch.wrong && !memchr(watch.arrived, false, sizeof(watch.arrived));
}

static void wipe_in_mid_read(const char *settings)
{
	struct pcm_device *dev;
	u64 random = 1;

	if (is_exempt(settings))
		return;
	dev = new_disk(SMALL_DISK " %s", settings);
	for (u32 step = 0; step < 400; step++) {
		fill_random(data[step % PAGES], PCM_PAGE_SIZE, &random);
		if (write_page(dev, step % PAGES, data[step % PAGES]))
			break;
		if (!reads_right_while_wiped(dev, step % PAGES))
			fail("%s: read %u worked in its buffer", settings, step);
	}
	end_disk(dev);
}

struct scribbler {
	u64 buffer[PCM_PAGE_WORDS];
	u32 scribbles;
};

/* A fault is reported in the middle of a write, before any retry or move. */
static void scribble(void *context, const struct pcm_event *event)
{
	struct scribbler *scribbler = context;

	if (event->type == PCM_EVENT_FAULT || event->type == PCM_EVENT_RETIRE) {
		for (u32 i = 0; i < PCM_PAGE_WORDS; i++)
			scribbler->buffer[i] = ~scribbler->buffer[i] * 3;
		scribbler->scribbles++;
	}
}

static void change_in_mid_write(const char *settings)
{
	PCM_DEFINE_TEXT(words, PCM_CONFIG_SIZE);
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	struct scribbler scribbler = {};
	struct pcm_device *dev;
	u64 random = 1;

	if (is_exempt(settings))
		return;
	pcm_print(&words, SMALL_DISK " %s", settings);
	dev = try_disk(words.buf, scribble, &scribbler, &err);
	for (u32 step = 0; step < 2000; step++) {
		u64 first[PCM_PAGE_WORDS];

		fill_random(first, sizeof(first), &random);
		memcpy(scribbler.buffer, first, sizeof(first));
		if (write_page(dev, step % PAGES, scribbler.buffer))
			break;
		/* With groups or LLS, a write that meets a failure starts over, from the buffer. */
		if (!page_holds(dev, step % PAGES, first) && !dev->policy.ops->partners &&
		    !strstr(settings, "retire=lls"))
			fail("%s: write %u read its buffer twice", settings, step);
		check_disk(dev);
	}
	if (!scribbler.scribbles)
		fail("%s: no write met a fault", settings);
	end_disk(dev);
}

PLAIN_FIXTURE(buffer);

TEST_F_TIMEOUT(buffer, a_read_only_puts_the_right_data_there, 120)
{
	const struct sigaction action = { .sa_sigaction = cross_over, .sa_flags = SA_SIGINFO };

	watch.pages = mmap(NULL, 2 * getpagesize(), PROT_READ | PROT_WRITE,
			   MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	watch.buffer = (u64 *)(watch.pages + getpagesize() - PCM_PAGE_SIZE / 2);
	ASSERT_EQ(sigaction(SIGSEGV, &action, NULL), 0);
	with_each_layer(wipe_in_mid_read);
}

TEST_F_TIMEOUT(buffer, a_write_stores_what_it_first_held, 120)
{
	with_each_layer(change_in_mid_write);
}

struct reader {
	struct pcm_device *dev;
	u64 *buffer;
	u32 first_page, errors;
};

static void *read_pages(void *argument)
{
	struct reader *reader = argument;

	for (u32 i = 0; i < 200; i++)
		reader->errors += !!pcm_device_read(reader->dev,
						    (reader->first_page + i % 2) * PCM_PAGE_SIZE,
						    PCM_PAGE_SIZE, reader->buffer);
	return NULL;
}

TEST_F_TIMEOUT(buffer, readers_that_share_it_lose_nothing, 120)
{
	static const char *const schemes[] = { "scheme=bch:6", "scheme=sec",
					       "cell=4lc scheme=bch:6 drift=reserved:3" };
	u64 shared[PCM_PAGE_WORDS], random = 1;

	for (u32 i = 0; i < ARRAY_SIZE(schemes); i++) {
		struct pcm_device *dev = new_disk("size=16K %s", schemes[i]);
		struct reader one = { dev, shared, 0 }, other = { dev, shared, 2 };
		pthread_t thread;

		fill_random(data, sizeof(data), &random);
		ASSERT_EQ(pcm_device_write(dev, 0, sizeof(data), data), 0);
		pthread_create(&thread, NULL, read_pages, &other);
		read_pages(&one);
		pthread_join(thread, NULL);
		EXPECT_EQ(one.errors + other.errors, 0);
		for (u32 page = 0; page < PAGES; page++)
			EXPECT_TRUE(page_holds(dev, page, data[page]));
		end_disk(dev);
	}
}

TEST_HARNESS_MAIN
