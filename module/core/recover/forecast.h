/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What a scheme tells fast-forward about one line: how fast its cells wear under random
 * writes, and how likely such a write is to fail, given the faults it has now.
 *
 * A forecast is an observer's view, not the controller's, so it alone may look at which
 * cells are stuck. It must change nothing.
 */
#ifndef PCM_RECOVER_FORECAST_H
#define PCM_RECOVER_FORECAST_H

#include "core/base/chance.h"
#include "core/cells/ageing.h"
#include "core/recover/recover.h"

#define PCM_MAX_LOADS 8

enum pcm_part {
	PCM_PART_PATTERN,
	PCM_PART_META,
	PCM_PART_PAGE_META
};

/**
 * struct pcm_forecast - how one line fares under random writes
 * @line: Given. The line.
 * @stuck: Given. The mask of the pattern's stuck cells; pcm_line_faults() has the metadata's.
 * @faults: Given. The bits set in @stuck.
 * @random_rate: Given. The rate of a cell that gets a fresh random value at every write.
 * @share: Given. How much of the line one write covers, out of ``PCM_RATE_ONE``.
 * @cell_rates: Given. NULL, unless a workload flips the line's data cells at rates of their own.
 *	A scheme that reads them sets ``wears_cell_by_cell``; for any other the simulator warns.
 * @rate: The rate of every data cell, with the encoder and @share allowed for. Preset; a scheme
 *	may change it, but to the same for all lines.
 * @failure: The chance that a write fails once the metadata has settled, out of ``PCM_CERTAIN``.
 * @unsettled: More writes will change the metadata for good. Fast-forward then makes some, and
 *	asks again, a limited number of times.
 * @retry_rate: The rate of every data cell in the retry of a write that finds a data fault. It is
 *	charged once for each new fault; retries that recur at every write are a load.
 * @patience: How many more tries than usual settling may take.
 * @partners: The other lines that share cells or metadata with this one; bit i is line i of the
 *	page. They are forecast again with it.
 *
 * A rate is flips per write, out of ``PCM_RATE_ONE``. The fields from @failure on start at zero,
 * and most schemes set only that one. Add other wear with pcm_forecast_load().
 */
struct pcm_forecast {
	const struct pcm_line *line;
	const u64 *stuck;
	u32 faults;
	u32 random_rate;
	u32 share;
	const u16 *cell_rates;

	u32 rate;

	u64 failure;
	bool unsettled;
	u32 retry_rate;
	u32 patience;
	u64 partners;

	/* private: for pcm_forecast_load() and fast-forward */
	u32 load_count;
	struct pcm_load loads[PCM_MAX_LOADS];
	u64 *masks; /* room for all the loads' masks */
	u32 mask_words;
};

/* Returns a zeroed mask over @part, whose cells wear at @rate on top of all else. */
u64 *pcm_forecast_load(struct pcm_forecast *forecast, enum pcm_part part, u32 rate);

/* The same for @count bits from bit @first. */
void pcm_forecast_load_run(struct pcm_forecast *forecast, enum pcm_part part, u32 first, u32 count,
			   u32 rate);

/* Fills @mask with the stuck cells of @part of any line, and returns their number. */
u32 pcm_line_faults(const struct pcm_line *line, enum pcm_part part, u64 *mask);

/* What the layers above do to a line, in each write. */
struct pcm_traffic {
	u32 data_rate, flag_rate;
	u32 share;
	const u16 *cell_rates; /* or NULL */
};

/* Returns -EINVAL, with the reason in @err, if the scheme has no forecast. */
int pcm_forecast_require(const struct pcm_scheme *scheme, struct pcm_text *err);

/* Words of room that a forecast needs at ->masks. */
u32 pcm_forecast_words(const struct pcm_scheme *scheme);

/* Asks the scheme. @forecast needs only its ->masks set. */
void pcm_forecast_line(struct pcm_forecast *forecast, const struct pcm_line *line,
		       const struct pcm_traffic *traffic);

#endif
