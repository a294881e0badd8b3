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

/* Random writes to a page's first line, while the others rest. */
static struct pcm_jump wear_first_line(struct trial *trial, u32 page, u64 writes)
{
	static const struct pcm_line_use lines[PCM_PAGE_WORDS] = { { PCM_EVERY_WRITE,
								     PCM_RATE_ONE / 2 } };
	const struct pcm_page_use use = { lines };
	struct pcm_jump jump = { .writes = writes, .lookahead = PCM_MAX_AGE - writes };
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);

	need(pcm_device_jump(trial->dev, page, &use, &jump, &err), err.buf);
	return jump;
}

/* The writes that the first line of each page takes. */
void trial_line_lives(struct trial *trial)
{
	for (u32 page = 0; page < trial->pages; page++)
		print_item("%llu", wear_first_line(trial, page, PCM_MAX_AGE).taken);
}

static u32 faults_in(const struct pcm_line *line)
{
	u64 stuck[PCM_PAGE_WORDS];

	return pcm_line_faults(line, PCM_PART_PATTERN, stuck) +
	       pcm_line_faults(line, PCM_PART_META, stuck);
}

/* As trial_holds(), but the faults come from wear, which a scheme's retries may concentrate. */
void trial_wears(struct trial *trial)
{
	for (u32 page = 0; page < trial->pages; page++) {
		const struct pcm_line line = line_at(trial, page, 0);

		wear_first_line(trial, page, PCM_MAX_AGE);
		print_item("%u", faults_in(&line) - 1);
	}
}

/* Of some real writes. A second try leaves the polarity cell set, and that is the last. */
static double share_inverted(struct trial *trial, const struct pcm_line *line)
{
	u64 meta[PCM_PAGE_WORDS];
	u32 inverted = 0;

	for (u32 i = 0; i < WRITES_PER_LINE; i++) {
		write_fails(trial, line);
		pcm_line_read_meta(line, meta);
		inverted += pcm_bit(meta, line->scheme->meta_bits - 1);
	}
	return (double)inverted / WRITES_PER_LINE;
}

/*
 * FAULTS: the percent of writes that bch makes a second time, inverted, from when a line has more
 * faults than that until it dies.
 */
void trial_inversions(struct trial *trial)
{
	double writes = 0, inverted = 0;

	for (u32 page = 0; page < trial->pages; page++) {
		const struct pcm_line line = line_at(trial, page, 0);
		struct pcm_jump jump = {};

		while (!jump.given_up) {
			bool counts = faults_in(&line) > trial->numbers[0];
			double share = counts ? share_inverted(trial, &line) : 0;

			jump = wear_first_line(trial, page, jump.calm + 1);
			writes += counts * jump.taken;
			inverted += share * jump.taken;
		}
	}
	print_item("%.9g", 100 * inverted / writes);
}
