// SPDX-License-Identifier: GPL-2.0
#include "core/cells/faults.h"
#include "core/recover/errors/corrected.h"

static u32 found_in_area(const struct pcm_line *line, const struct pcm_area *area)
{
	u32 found = 0;

	for (u32 i = 0; i < area->words; i++)
		found += hweight64(
			pcm_found_in_word(line->page, area->first + line->index * area->words + i));
	return found;
}

/* Fills in what is known of one line, and returns the answer. */
static u64 report_line(const struct pcm_line *any, u32 index, struct pcm_corrected *error,
		       pcm_hear_fn *hear, void *context)
{
	const struct pcm_line line = pcm_sibling(any, index);
	const struct pcm_scheme *scheme = line.scheme;
	u32 in_meta = found_in_area(&line, &scheme->meta);

	error->page = line.page->index;
	error->line = index;
	error->page_faults = pcm_known_faults(line.page);
	error->line_faults = found_in_area(&line, &scheme->data) +
			     found_in_area(&line, &scheme->flags) + in_meta;
	if (scheme->tolerance == PCM_NONE)
		error->margin = PCM_NONE;
	else if (in_meta && !scheme->tolerates_meta_faults)
		error->margin = 0;
	else
		error->margin = scheme->tolerance - min(scheme->tolerance, error->line_faults);
	return hear(context, line.io, error);
}

/* The page's own metadata goes with its first line. */
static u32 line_of_word(const struct pcm_scheme *scheme, u32 word)
{
	const struct pcm_area *area = &scheme->data;

	if (word >= scheme->page_meta.first)
		return 0;
	if (word >= scheme->meta.first)
		area = &scheme->meta;
	else if (word >= scheme->flags.first)
		area = &scheme->flags;
	return (word - area->first) / area->words;
}

/* Reports each line that has news. Returns 0 if any answer was, and otherwise the last. */
static u64 report_news(const struct pcm_line *any, struct pcm_corrected *error, pcm_hear_fn *hear,
		       void *context)
{
	const struct pcm_news *news = pcm_news_of(any->io, any->page);
	u64 told[PCM_PAGE_WORDS / 64] = {}, patience = PCM_NEVER;
	u32 bit;

	for (u32 row = 0; row < any->scheme->medium->rows; row++) {
		pcm_for_each_bit(bit, news->words[row]) {
			u32 index = line_of_word(any->scheme, row * PCM_ROW_WORDS + bit);
			u64 answer;

			if (pcm_bit(told, index))
				continue;
			pcm_bit_flip(told, index);
			answer = report_line(any, index, error, hear, context);
			patience = patience ? answer : 0;
			error->errors = 0;
			error->new_faults = 0;
		}
	}
	return patience;
}

/* Returns the number of newly found faults. Their words stay listed until the next is found. */
static u32 take_news(const struct pcm_line *any)
{
	struct pcm_news *news = pcm_news_of(any->io, any->page);
	u32 cells = news->page == any->page->index ? news->cells : 0;

	news->cells = 0;
	return cells;
}

/* The first line in a row of data in which a known fault holds the wrong value, or PCM_NONE. */
static u32 wrong_line_in_row(const struct pcm_line *any, const u64 *patterns, u32 word, u32 end)
{
	const struct pcm_scheme *scheme = any->scheme;
	const u32 words = scheme->data.words;
	const u64 *stuck = pcm_stuck_mask(&any->page->tiles[word / PCM_TILE_WORDS],
					  word % PCM_TILE_WORDS / PCM_ROW_WORDS);

	for (; word < end; word++) {
		u64 found = stuck[word % PCM_ROW_WORDS];
		u32 at = word;

		if (!found)
			continue;
		if (any->page->unfound_cells)
			found = pcm_found_in_word(any->page, word);
		if (scheme->words != words)
			at = word / words * scheme->words + word % words;
		if (found & pcm_symbols_differ(scheme->levels, *pcm_cells_at(any->page, word),
					       READ_ONCE(patterns[at])))
			return word / words;
	}
	return PCM_NONE;
}

static u32 first_wrong_line(const struct pcm_line *any, const u64 *patterns, u32 first, u32 end)
{
	u32 word = first * any->scheme->data.words, end_word = end * any->scheme->data.words;

	while (word < end_word) {
		u32 row = word / PCM_ROW_WORDS, next = (row + 1) * PCM_ROW_WORDS, index;
		u64 ahead = any->page->tiles[row / PCM_TILE_ROWS].stuck_rows >> row % PCM_TILE_ROWS;

		if (ahead & 1) {
			index = wrong_line_in_row(any, patterns, word, min(next, end_word));
			if (index != PCM_NONE)
				return index;
		} else {
			next = ahead ? (row + __ffs64(ahead)) * PCM_ROW_WORDS :
				       ALIGN(next, PCM_TILE_WORDS);
		}
		word = next;
	}
	return PCM_NONE;
}

static u64 send_up(void *context, struct pcm_io *io, struct pcm_corrected *error)
{
	return io->env->signal(io, error);
}

static noinline void report_write(const struct pcm_line *any, u32 new_faults, u32 index)
{
	struct pcm_corrected error = { .new_faults = new_faults,
				       .errors = 1,
				       .page_writes = any->page->writes };

	if (!(new_faults ? report_news(any, &error, send_up, NULL) :
			   report_line(any, index, &error, send_up, NULL)))
		any->io->condemned = any->page->index + 1;
}

static __always_inline void note_corrected(const struct pcm_line *any, u32 new_faults, u32 index)
{
	struct pcm_io *io = any->io;

	pcm_count(io, PCM_CORRECTED_ERRORS, 1);
	if (io->env->is_heard(io->env))
		report_write(any, new_faults, index);
}

__hot void pcm_errors_note_repeat(const struct pcm_line *any, u32 index)
{
	note_corrected(any, 0, index);
}

void pcm_errors_note_write(const struct pcm_line *any, const u64 *patterns, u32 first, u32 end,
			   int ret)
{
	struct pcm_io *io = any->io;
	u32 new_faults = take_news(any), index = PCM_NONE;

	if (ret) {
		pcm_count(io, PCM_UNCORRECTABLE_WRITES, !io->weightless);
		return;
	}
	/* Fast-forward has counted the repeats that a weightless write stands for. */
	if (!new_faults && !io->weightless)
		index = first_wrong_line(any, patterns, first, end);
	if (new_faults || index != PCM_NONE)
		note_corrected(any, new_faults, index);
}

void pcm_tally_start(struct pcm_error_tally *tally, const struct pcm_line *any)
{
	/* The listener's patience is not known until it has heard something. */
	*tally = (struct pcm_error_tally){ tally->hear, tally->context, PCM_CERTAIN,
					   .patience = tally->hear ? 1 : PCM_NEVER };
	take_news(any);
}

static u64 line_is_clean(u32 levels, u32 frequency, u32 faults)
{
	return PCM_CERTAIN - mul_u64_u64_shr(PCM_CERTAIN - pcm_chance_of_matches(levels, faults),
					     frequency, ilog2(PCM_EVERY_WRITE));
}

void pcm_tally_faults(struct pcm_error_tally *tally, u32 levels, u32 frequency, u32 old, u32 new)
{
	u64 before = tally->clean && new > old ? line_is_clean(levels, frequency, old) : 0;

	if (before)
		tally->clean = mul_u64_u64_div_u64(tally->clean,
						   line_is_clean(levels, frequency, new), before);
}

u64 pcm_tally_wait(const struct pcm_error_tally *tally, u64 most)
{
	u64 chance = PCM_CERTAIN - tally->clean;

	if (tally->patience > pcm_chance_both(most, chance))
		return most;
	return min(mul_u64_u64_div_u64(tally->patience, PCM_CERTAIN, chance) + 1, most);
}

void pcm_tally_report(struct pcm_error_tally *tally, const struct pcm_line *any, u64 writes)
{
	struct pcm_corrected error = { .new_faults = take_news(any),
				       .page_writes = any->page->writes + writes };

	error.errors = (u64)(tally->untold >> PCM_CHANCE_SHIFT) + !!error.new_faults;
	tally->untold &= PCM_CERTAIN - 1;
	pcm_count(any->io, PCM_CORRECTED_ERRORS, error.errors);
	if (!tally->hear || !error.errors || tally->condemned)
		return;
	if (error.new_faults)
		tally->patience = report_news(any, &error, tally->hear, tally->context);
	else
		tally->patience = report_line(any, tally->line, &error, tally->hear,
					      tally->context);
	tally->line = error.line;
	tally->condemned = !tally->patience;
}

void pcm_tally_end(struct pcm_error_tally *tally, const struct pcm_line *any, u64 writes,
		   bool cut_short)
{
	if (cut_short && !tally->condemned) {
		take_news(any);
		pcm_count(any->io, PCM_UNCORRECTABLE_WRITES, 1);
		pcm_count(any->io, PCM_CORRECTED_ERRORS, tally->untold >> PCM_CHANCE_SHIFT);
	} else {
		pcm_tally_report(tally, any, writes);
	}
}
