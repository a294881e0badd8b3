// SPDX-License-Identifier: GPL-2.0
#include "torture.h"

#define pick(random, ...)                                           \
	({                                                          \
		const char *const among[] = { __VA_ARGS__ };        \
		among[pcm_random_below(random, ARRAY_SIZE(among))]; \
	})

static const char *draw_example(enum pcm_layer layer, u64 *random)
{
	const struct pcm_kind *kind;
	u32 kinds = 0, examples = 0;

	while (pcm_kind_at(layer, kinds))
		kinds++;
	kind = pcm_kind_at(layer, pcm_random_below(random, kinds));
	while (kind->examples[examples])
		examples++;
	return kind->examples[pcm_random_below(random, examples)];
}

static void draw_settings(struct plan *plan, u64 *random)
{
	/* The scheme comes last, since the others' examples may name one. */
	static const enum pcm_layer layers[] = { PCM_LAYER_LEVEL, PCM_LAYER_RETIRE,
						 PCM_LAYER_ENCODE, PCM_LAYER_RECOVER };
	struct pcm_text text = pcm_text_in(plan->settings, sizeof(plan->settings));

	pcm_print(&text, "size=%uK", 4 * (2 + pcm_random_below(random, 11)));
	pcm_print(&text, " spare=%u", pcm_random_below(random, 4));
	pcm_print(&text, " seed=%llu", pcm_random(random));
	pcm_print(&text, " endurance=%s", pick(random, "3", "40", "1e5", "1e6", "1e8", "1e11"));
	pcm_print(&text, " cov=%s", pick(random, "0.02", "0.1", "0.2", "0.2", "0.25", "0.3"));
	pcm_print(&text, " line=%s", pick(random, "64", "256", "512", "512", "512", "4096"));
	pcm_print(&text, " meta_wear=%s", pick(random, "on", "on", "off"));
	pcm_print(&text, " page_cov=%s", pick(random, "0", "0", "0.1"));
	pcm_print(&text, " defects=%s", pick(random, "keep", "redraw"));
	pcm_print(&text, " count=%s", pick(random, "all", "weak"));
	pcm_print(&text, " weak_cells=%s", pick(random, "1", "70", "192", "192", "1024"));
	for (u32 i = 0; i < ARRAY_SIZE(layers); i++)
		if (pcm_random_below(random, 3) >= (layers[i] == PCM_LAYER_ENCODE ? 2 : 1))
			pcm_print(&text, " %s", draw_example(layers[i], random));
}

/* Disks whose writes are slow get fewer of them, and not most of the time. */
static u32 cost_of(const struct pcm_device *dev)
{
	const struct pcm_scheme *scheme = &dev->scheme;

	return (scheme->flag_bits ? 4 : 1) * (scheme->levels > 2 || scheme->lines > 128 ? 3 : 1);
}

/* Metadata that never wears may be large enough to hold the whole line, as a mask can. */
static bool is_immortal(const struct pcm_device *dev)
{
	return !dev->env.config.meta_wear && dev->scheme.meta_bits >= dev->scheme.bits;
}

struct pcm_device *draw_disk(struct plan *plan, u64 *random, u32 longest_life)
{
	plan->workers = 1 + pcm_random_below(random, MOST_WORKERS);
	plan->threaded = pcm_random(random) & 1;
	plan->listens = pcm_random(random) & 1;
	plan->longest = 1 + pcm_random_below(random, 16);
	for (;;) {
		PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
		struct pcm_device *dev;

		draw_settings(plan, random);
		dev = try_disk(plan->settings, NULL, NULL, &err);
		if (dev && !dev->policy.ops->loses_data && !is_immortal(dev)) {
			plan->operations = 150 +
					   pcm_random_below(random, longest_life) / cost_of(dev);
			return dev;
		}
		if (dev)
			pcm_device_destroy(dev);
	}
}
