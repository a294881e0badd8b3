// SPDX-License-Identifier: GPL-2.0
#include "core/retire/ageing.h"
#include "grouping.h"

static void count_rescues(void *context, const struct pcm_event *event)
{
	struct bench *bench = context;

	if (event->type == PCM_EVENT_RESCUE)
		bench->rescue_events++;
}

struct bench *bench_new(const char *policy, u32 spares)
{
	struct bench *bench = calloc(1, sizeof(*bench));
	PCM_DEFINE_TEXT(settings, PCM_CONFIG_SIZE);
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);

	pcm_print(&settings, "size=%d spare=%u endurance=1e12 cov=0 scheme=none retire=%s",
		  BENCH_PAGES * PCM_PAGE_SIZE, spares, policy);
	bench->dev = try_disk(settings.buf, count_rescues, bench, &err);
	if (!bench->dev)
		fail("%s", err.buf);
	fill_random(bench->copy, sizeof(bench->copy), &bench->random);
	if (pcm_device_write(bench->dev, 0, sizeof(bench->copy), bench->copy))
		fail("could not fill the disk");
	return bench;
}

void bench_verify(struct bench *bench)
{
	for (u32 page = 0; page < BENCH_PAGES; page++)
		if (!page_holds(bench->dev, page, bench->copy[page]))
			fail("wrong data on logical page %u", page);
	check_disk(bench->dev);
}

void bench_end(struct bench *bench)
{
	bench_verify(bench);
	pcm_device_destroy(bench->dev);
	free(bench);
}

int bench_flip(struct bench *bench, u32 page)
{
	u64 data[PCM_PAGE_WORDS];
	int ret;

	for (u32 i = 0; i < PCM_PAGE_WORDS; i++)
		data[i] = ~bench->copy[page][i];
	ret = write_page(bench->dev, page, data);
	/* A refused write may leave either. */
	if (!ret || page_holds(bench->dev, page, data))
		memcpy(bench->copy[page], data, sizeof(data));
	return ret;
}

void bench_discard(struct bench *bench, u32 page)
{
	if (pcm_device_discard(bench->dev, page * PCM_PAGE_SIZE, PCM_PAGE_SIZE))
		fail("could not discard page %u", page);
	memset(bench->copy[page], 0, PCM_PAGE_SIZE);
}

void hide_fault(struct pcm_device *dev, u32 index, u32 byte)
{
	struct pcm_io *io = pcm_device_lock(dev);
	struct pcm_page *page = pcm_medium_page(&dev->medium, io, index);

	for (u32 cell = byte * 8; cell < byte * 8 + 8; cell++)
		pcm_cell_stick(io, page, cell, pcm_cell_value(page, cell), PCM_FAULT_INJECTED);
	pcm_device_unlock(dev);
}

void fail_page(struct pcm_device *dev, u32 page, u32 first, u32 count)
{
	for (u32 i = 0; i < count; i++)
		hide_fault(dev, page, first + i);
	pcm_page_give_up(&dev->policy, pcm_device_lock(dev), page);
	pcm_device_unlock(dev);
}
