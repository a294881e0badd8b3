// SPDX-License-Identifier: GPL-2.0
#include "core/base/text.h"
#include "trace/detect/candidates.h"

#define for_each_format(format) for (u32 index = 0; (format = trace_format_at(index)); index++)

/* In rows. */
struct score {
	u32 fit, clear;
	bool fits_first;
};

static bool has_same_letters(const char *heading, const char *name)
{
	for (;; heading++, name++) {
		heading += strspn(heading, " _");
		name += strspn(name, "_");
		if (!*heading || *heading != *name)
			return !*heading && (!*name || *name == ',');
	}
}

static bool has_header(const struct trace_format *format, const struct trace_row *header)
{
	const char *name = format->header;

	for (u32 i = 0; i < header->count; i++, name = strchrnul(name, ',') + 1)
		if (i == format->layout.width || !has_same_letters(header->words[i], name))
			return false;
	return header->count == format->layout.width;
}

const struct trace_format *format_with_header(const struct trace_row *header)
{
	const struct trace_format *format;

	for_each_format(format)
		if (header && format->header && has_header(format, header))
			break;
	return format;
}

/* A spreadsheet turns commas into semicolons or tabs, but nothing turns them into spaces. */
static bool has_separator_of(const struct sample *sample, const struct trace_format *format)
{
	return format->separator == CUT_AT_ANY || sample->separator == '\t' ||
	       (format->separator == CUT_AT_BLANKS) == (sample->separator == CUT_AT_BLANKS);
}

static struct score score_of(struct sample *sample, const struct trace_format *format)
{
	struct score score = {};

	for (u32 i = sample->first; format->recognises && i < sample->count; i++) {
		enum fit fit = format->recognises(sample_row(sample, i, format));

		if (fit == FIT_SURE && i == sample->first)
			return (struct score){ U32_MAX, U32_MAX, true };
		score.fits_first |= fit && i == sample->first;
		score.fit += fit >= FIT_PERHAPS;
		score.clear += fit >= FIT_YES;
	}
	return score.clear || has_separator_of(sample, format) ? score : (struct score){};
}

static bool is_most(const struct sample *sample, struct score score)
{
	return 2ULL * score.fit >= sample->count - sample->first;
}

static u64 rank_of(const struct sample *sample, struct score score)
{
	return score.fits_first || is_most(sample, score) ? 2ULL * score.fit + !!score.clear : 0;
}

bool mostly_fits(struct sample *sample, const struct trace_format *format)
{
	return is_most(sample, score_of(sample, format));
}

bool starts_surely(struct sample *sample)
{
	const struct trace_format *format;

	for_each_format(format)
		if (format->recognises &&
		    format->recognises(sample_row(sample, sample->first, format)) == FIT_SURE)
			break;
	return format;
}

/* Also counts those that are as good as the best, and lists all that come close. */
static const struct trace_format *weigh(struct sample *sample, u32 *equals, struct pcm_text *list)
{
	const struct trace_format *format, *best = NULL;
	u64 best_rank = 0;

	for_each_format(format) {
		u64 rank = rank_of(sample, score_of(sample, format));

		if (rank)
			pcm_print(list, "--format %s (%s), ", format->name, format->summary);
		*equals += rank && rank == best_rank;
		if (rank <= best_rank)
			continue;
		best = format;
		best_rank = rank;
		*equals = 1;
	}
	return best;
}

const struct trace_format *best_candidate(struct sample *sample)
{
	PCM_DEFINE_TEXT(list, 1);
	u32 equals = 0;

	return weigh(sample, &equals, &list);
}

const struct trace_format *choose_candidate(struct sample *sample,
					    const struct trace_format *earlier, bool strictly)
{
	PCM_DEFINE_TEXT(list, PCM_ERROR_SIZE);
	u32 equals = 0;
	const struct trace_format *best = weigh(sample, &equals, &list);
	const char *doubt;
	bool is_clear;

	if (!best || (strictly && !mostly_fits(sample, best)))
		return NULL;
	is_clear = score_of(sample, best).clear;
	if (earlier && mostly_fits(sample, earlier) &&
	    (!is_clear || score_of(sample, earlier).clear))
		return earlier;
	if (equals > 1)
		doubt = "more than one format fits";
	else if (!is_clear)
		doubt = "other tables have such rows too";
	else if (!has_separator_of(sample, best))
		doubt = "the rows fit a format, but their separator does not";
	else
		return best;
	sample_fail(sample, sample->first, "%s; give %sor --columns for a table of your own", doubt,
		    list.buf);
}
