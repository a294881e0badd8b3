// SPDX-License-Identifier: GPL-2.0
#include "support.h"

void fail(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	fputs("# ", stderr);
	vfprintf(stderr, format, args);
	fputc('\n', stderr);
	va_end(args);
	abort();
}

struct pcm_device *try_disk(const char *settings, pcm_notify_fn *notify, void *context,
			    struct pcm_text *err)
{
	struct pcm_config config;
	struct pcm_device *dev;

	pcm_config_init(&config);
	config.simulated = true;
	if (pcm_config_parse(&config, settings, err) ||
	    pcm_device_create(&config, notify, context, &dev, err))
		return NULL;
	return dev;
}

struct pcm_device *new_disk(const char *format, ...)
{
	char settings[PCM_CONFIG_SIZE];
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	struct pcm_device *dev;
	va_list args;

	va_start(args, format);
	vsnprintf(settings, sizeof(settings), format, args);
	va_end(args);
	dev = try_disk(settings, NULL, NULL, &err);
	if (!dev)
		fail("%s: %s", settings, err.buf);
	return dev;
}

void check_disk(struct pcm_device *dev)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE + PCM_CONFIG_SIZE);

	if (!pcm_device_check(dev, &err))
		return;
	pcm_print(&err, ", with ");
	pcm_config_print(&dev->env.config, &err);
	fail("%s", err.buf);
}

void end_disk(struct pcm_device *dev)
{
	check_disk(dev);
	pcm_device_destroy(dev);
}

u64 overhead_of(const char *settings)
{
	struct pcm_device *dev = new_disk("size=4K %s", settings);
	u64 bits = counter(dev, OVERHEAD_BITS);

	end_disk(dev);
	return bits;
}

bool is_refused(const char *settings, const char *words)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	struct pcm_device *dev = try_disk(settings, NULL, NULL, &err);

	if (dev)
		pcm_device_destroy(dev);
	else if (strstr(err.buf, words))
		return true;
	fprintf(stderr, "# %s: %s\n", settings, dev ? "accepted" : err.buf);
	return false;
}

bool is_selected(const char *settings)
{
	const char *only = getenv("ONLY");

	if (!only)
		return true;
	if (!strstr(settings, only))
		return false;
	/* The summary fails a run in which no test says this. */
	fprintf(stderr, "# ONLY selects %s\n", settings);
	return true;
}

void with_every_example(enum pcm_layer layer, visit_fn *visit)
{
	const struct pcm_kind *kind;

	for (u32 i = 0; (kind = pcm_kind_at(layer, i)); i++)
		for (const char *const *example = kind->examples; *example; example++)
			if (is_selected(*example))
				visit(*example);
}

void fill_random(void *buf, size_t size, u64 *random)
{
	u64 state = *random, word;

	for (; size >= sizeof(word); size -= sizeof(word), buf += sizeof(word)) {
		word = pcm_random(&state);
		memcpy(buf, &word, sizeof(word));
	}
	if (size) {
		word = pcm_random(&state);
		memcpy(buf, &word, size);
	}
	*random = state;
}

int write_page(struct pcm_device *dev, u32 page, const void *data)
{
	return pcm_device_write(dev, (u64)page * PCM_PAGE_SIZE, PCM_PAGE_SIZE, data);
}

bool page_holds(struct pcm_device *dev, u32 page, const void *data)
{
	u64 stored[PCM_PAGE_WORDS];

	return !pcm_device_read(dev, (u64)page * PCM_PAGE_SIZE, PCM_PAGE_SIZE, stored) &&
	       !memcmp(stored, data, PCM_PAGE_SIZE);
}

void inject(struct pcm_device *dev, u32 page, u32 cell, u32 value)
{
	const struct pcm_fault fault = { page, cell, value };
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	u32 stuck;

	if (pcm_device_inject(dev, &fault, 1, &stuck, &err))
		fail("%s", err.buf);
}
