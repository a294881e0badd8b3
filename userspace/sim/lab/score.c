// SPDX-License-Identifier: GPL-2.0
#include <math.h>

#include "core/retire/ageing.h"
#include "sim/lab/score.h"
#include "sim/timeline/mix.h"
#include "workload/memory.h"

void score_losses(struct score *score, double lost, double failed_writes)
{
	*score = (struct score){ .pages_retired_late = lost,
				 .uncorrectable_writes = failed_writes,
				 .bytes_moved = lost * PCM_PAGE_SIZE };
}

void score_sacrifices(struct score *score, const struct sacrifice *sacrifices, u32 count, u32 pages,
		      double bytes)
{
	score->pages_retired_early = count;
	score->pages_retired_late -= count;
	for (const struct sacrifice *page = sacrifices; page < sacrifices + count; page++) {
		/* One that took no writes was heading for no failure, and had no data to move. */
		score->uncorrectable_avoided += page->life_left != 1;
		score->bytes_moved -= page->life_left == 1 ? PCM_PAGE_SIZE : 0;
		score->capacity_given_up += page->life_left / pages;
	}
	for (u32 step = 0, done = 0; step <= SCORE_STEPS; step++) {
		while (done < count && (step == SCORE_STEPS ||
					sacrifices[done].bytes <= bytes * step / SCORE_STEPS))
			done++;
		score->given_up_curve[step] = (double)done / pages;
	}
}

/* Of the cells in one line's @area. Also gives each its own, in @flips. */
static double mean_flips(const struct pcm_page *page, const struct pcm_area *area, u32 line,
			 float *flips)
{
	u32 first = area->first + line * area->words, cells = 0, bit;
	double total = 0;

	memset(flips, 0, area->words * 64 * sizeof(*flips));
	for (u32 word = 0; word < area->words; word++) {
		pcm_for_each_bit(bit, page->medium->mortal[first + word]) {
			flips[word * 64 + bit] = pcm_cell_flips(page, (first + word) * 64 + bit);
			total += flips[word * 64 + bit];
			cells++;
		}
	}
	return cells ? total / cells : 0;
}

/* The use that would have left the page as worn as it is. */
static const struct pcm_page_use *past_use(const struct pcm_scheme *scheme,
					   const struct pcm_page *page, struct use_buffer *buffer)
{
	const u32 bits = scheme->data.words * 64, random_rate = scheme->medium->random_rate;
	float *flips = new_array(float, max(bits, scheme->flags.words * 64));

	buffer->use = (struct pcm_page_use){ buffer->lines, buffer->cell_rates };
	for (u32 i = 0; i < scheme->lines; i++) {
		double flags = mean_flips(page, &scheme->flags, i, flips);
		double data = mean_flips(page, &scheme->data, i, flips), peak = 0, changes, scale;

		for (u32 bit = 0; bit < bits; bit++)
			peak = fmax(peak, flips[bit]);
		changes = fmin(peak * PCM_RATE_ONE / random_rate, page->writes);
		scale = changes ? PCM_RATE_ONE / changes : 0;
		buffer->lines[i] = (struct pcm_line_use){
			.frequency = changes / page->writes * PCM_EVERY_WRITE,
			.data_rate = fmin(data * scale, 2 * random_rate),
			.flag_rate = fmin(flags * scale, 2 * random_rate),
			.has_cell_rates = scheme->levels == 2,
		};
		for (u32 bit = 0; bit < bits && scheme->levels == 2; bit++)
			buffer->cell_rates[i * bits + bit] = fmin(flips[bit] * scale, 65535);
	}
	free(flips);
	return &buffer->use;
}

static double life_left_in(const struct pcm_page *page, struct pcm_ageing *twin, struct pcm_io *io,
			   struct use_buffer *buffer)
{
	struct pcm_jump jump = { .writes = PCM_MAX_AGE };

	if (!page || !page->writes)
		return 1;
	pcm_fast_forward_jump(&twin->ff, io, page->index,
			      buffer ? past_use(twin->ff.scheme, page, buffer) : NULL, &jump);
	pcm_medium_forget_page(twin->ff.scheme->medium, page->index);
	return jump.given_up ? 1 - fmin((double)page->writes / jump.taken, 1) : 1;
}

void score_find_life_left(const struct pcm_device *dev, struct sacrifice *sacrifices, u32 count,
			  bool evenly)
{
	PCM_DEFINE_TEXT(ignored, PCM_ERROR_SIZE);
	struct pcm_config config = dev->env.config;
	struct use_buffer *buffer;
	struct pcm_ageing ageing;
	struct pcm_device *twin;
	struct pcm_io *io;
	int ret;

	config.mem_limit = PCM_MEM_LIMIT_NONE;
	if (!count || !dev->scheme.ops->forecast ||
	    pcm_device_create(&config, NULL, NULL, &twin, &ignored))
		return;
	buffer = evenly ? NULL : new_array(struct use_buffer, 1);
	io = pcm_device_lock(twin);
	ret = pcm_ageing_init(&ageing, &twin->policy, io, PCM_RATE_ONE);
	for (struct sacrifice *page = sacrifices; !ret && page < sacrifices + count; page++)
		if (isnan(page->life_left))
			page->life_left = life_left_in(pcm_medium_peek(&dev->medium, page->page),
						       &ageing, io, buffer);
	pcm_ageing_exit(&ageing);
	pcm_device_unlock(twin);
	pcm_device_destroy(twin);
	free(buffer);
}
