// SPDX-License-Identifier: GPL-2.0
/* Single lines under their scheme. */
#include "core/recover/fast_forward.h"
#include "trial.h"

#define WRITES_PER_LINE 16
#define MOST_FAULTS 128

static struct pcm_line line_at(struct trial *trial, u32 page, u32 index)
{
	return (struct pcm_line){ &trial->dev->scheme, trial->io,
				  pcm_medium_page(&trial->dev->medium, trial->io, page), index };
}

/* At a random cell and level. Metadata cells, of two levels only, are drawn too if they wear. */
static void add_fault(const struct pcm_line *line, u64 *random)
{
	const struct pcm_scheme *scheme = line->scheme;
	u32 data = pcm_config_line_cells(&scheme->env->config), cell;
	u32 meta = scheme->env->config.meta_wear ? scheme->meta_bits : 0;

	need(meta && scheme->levels > 2, "multi-level cells need meta_wear=off");
	do {
		cell = pcm_random_below(random, data + meta);
		if (cell < data)
			cell = pcm_cell_address(scheme->medium, line->index * data + cell);
		else
			cell += 64 * (scheme->meta.first + line->index * scheme->meta.words) - data;
	} while (!pcm_cell_stick(line->io, line->page, cell,
				 pcm_random_below(random, scheme->levels), PCM_FAULT_INJECTED));
}

static bool write_fails(struct trial *trial, const struct pcm_line *line)
{
	u64 pattern[PCM_PAGE_WORDS];

	fill_random(pattern, line->scheme->words, &trial->random);
	return line->scheme->ops->write(line, pattern);
}

/* FAULTS: the percent of real writes that fail on a line with so many. */
void trial_failures(struct trial *trial)
{
	u32 failed = 0;

	for (u32 page = 0; page < trial->pages; page++) {
		const struct pcm_line line = line_at(trial, page, 0);

		for (u32 i = 0; i < trial->numbers[0]; i++)
			add_fault(&line, &trial->random);
		for (u32 i = 0; i < WRITES_PER_LINE; i++)
			failed += write_fails(trial, &line);
	}
	print_item("%.9g", 100.0 * failed / trial->pages / WRITES_PER_LINE);
}

/* WRITES: the faults that each line holds until one of so many fails. All schemes meet the same. */
void trial_holds(struct trial *trial)
{
	for (u32 page = 0; page < trial->pages; page++) {
		const struct pcm_line line = line_at(trial, page, 0);
		u64 random = pcm_random_fork(trial->dev->env.config.seed, page);
		bool failed = false;
		u32 held = 0;

		while (!failed) {
			add_fault(&line, &random);
			for (u32 i = 0; i < trial->numbers[0] && !failed; i++)
				failed = write_fails(trial, &line);
			held += !failed;
		}
		print_item("%u", held);
	}
}

/*
 * FAULTS: for each number from 0 to that, the scheme's own forecast of the chance that a write
 * fails, and the share of lines on which any can.
 */
void trial_forecasts(struct trial *trial)
{
	const struct pcm_traffic traffic = { PCM_RATE_ONE / 2, 0, PCM_RATE_ONE };
	const struct pcm_scheme *scheme = &trial->dev->scheme;
	struct pcm_forecast forecast = { .masks = calloc(pcm_forecast_words(scheme), sizeof(u64)) };
	double chance[MOST_FAULTS] = {}, defective[MOST_FAULTS] = {};
	u32 lines = trial->pages * scheme->lines;

	need(!forecast.masks || trial->numbers[0] >= MOST_FAULTS, "too many faults");
	for (u32 i = 0; i < lines; i++) {
		const struct pcm_line line = line_at(trial, i / scheme->lines, i % scheme->lines);

		for (u32 faults = 1; faults <= trial->numbers[0]; faults++) {
			add_fault(&line, &trial->random);
			pcm_forecast_line(&forecast, &line, &traffic);
			chance[faults] += (double)forecast.failure / PCM_CERTAIN;
			defective[faults] += !!forecast.failure;
		}
	}
	for (u32 faults = 0; faults <= trial->numbers[0]; faults++)
		print_item("[%.9g, %.9g]", chance[faults] / lines, defective[faults] / lines);
	free(forecast.masks);
}

/* The random writes that each page takes on its first line, while the others rest. */
void trial_line_lives(struct trial *trial)
{
	static const struct pcm_line_use lines[PCM_PAGE_WORDS] = { { PCM_EVERY_WRITE,
								     PCM_RATE_ONE / 2 } };
	const struct pcm_page_use use = { lines };
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);

	for (u32 page = 0; page < trial->pages; page++) {
		struct pcm_jump jump = { .writes = PCM_MAX_AGE };

		need(pcm_device_jump(trial->dev, page, &use, &jump, &err), err.buf);
		print_item("%llu", jump.taken);
	}
}
