// SPDX-License-Identifier: GPL-2.0
#include "core/recover/fail_cache.h"
#include "core/recover/multilevel.h"
#include "rig.h"

#define PAGES_PER_DISK 1024

static void start_disk(struct rig *rig, struct pcm_device *dev)
{
	struct pcm_io *io = &dev->lanes[0].io;

	/* One line is written, so nothing evicts its faults. */
	if (dev->scheme.fail_cache)
		dev->scheme.fail_cache->busy_pages = 0;
	rig->dev = dev;
	rig->line = (struct pcm_line){ &dev->scheme, io, pcm_medium_page(&dev->medium, io, 0) };
}

void rig_init(struct rig *rig, const char *settings, u64 seed)
{
	rig->random = seed;
	start_disk(rig, new_disk("size=%d spare=0 endurance=1e12 cov=0 %s",
				 PAGES_PER_DISK * PCM_PAGE_SIZE, settings));
}

void rig_exit(struct rig *rig)
{
	end_disk(rig->dev);
}

void rig_next_page(struct rig *rig)
{
	u32 next = rig->line.page->index + 1;
	PCM_DEFINE_TEXT(settings, PCM_CONFIG_SIZE);

	if (next < PAGES_PER_DISK) {
		rig->line.page = pcm_medium_page(&rig->dev->medium, rig->line.io, next);
		return;
	}
	pcm_config_print(&rig->dev->env.config, &settings);
	end_disk(rig->dev);
	start_disk(rig, new_disk("%s", settings.buf));
}

static bool stick(struct rig *rig, const struct pcm_area *area, u32 bit, u32 value)
{
	u32 word = area->first + rig->line.index * area->words;

	return pcm_cell_stick(rig->line.io, rig->line.page, word * 64 + bit, value,
			      PCM_FAULT_INJECTED);
}

bool rig_stick_data(struct rig *rig, u32 bit, u32 value)
{
	return stick(rig, &rig->dev->scheme.data, bit, value);
}

bool rig_stick_meta(struct rig *rig, u32 bit, u32 value)
{
	return stick(rig, &rig->dev->scheme.meta, bit, value);
}

void rig_stick_random(struct rig *rig)
{
	const struct pcm_scheme *scheme = rig->line.scheme;
	const u32 width = pcm_symbol_width(scheme->levels);
	u64 pick;

	do
		pick = pcm_random(&rig->random);
	while (!rig_stick_data(rig, pick % (scheme->body_bits / width) * width,
			       mul_u64_u64_shr(pick, scheme->levels, 64)));
}

bool rig_write(struct rig *rig, const u64 *pattern)
{
	const struct pcm_scheme *scheme = rig->line.scheme;
	u64 stored[2 * PCM_PAGE_WORDS];

	pcm_page_count_write(rig->line.io, rig->line.page);
	if (scheme->ops->write(&rig->line, pattern))
		return false;
	if (pcm_line_decode(&rig->line, stored) || !pcm_words_equal(stored, pattern, scheme->words))
		fail("%s took a write, and returned other data", rig->dev->env.config.scheme.text);
	return true;
}

bool rig_write_random(struct rig *rig)
{
	u64 pattern[2 * PCM_PAGE_WORDS];

	if (rig->line.scheme->levels > 2)
		pcm_pattern_draw(rig->line.scheme, pattern, &rig->random);
	else
		fill_random(pattern, rig->line.scheme->words * sizeof(u64), &rig->random);
	return rig_write(rig, pattern);
}
