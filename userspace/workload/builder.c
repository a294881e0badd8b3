// SPDX-License-Identifier: GPL-2.0
#include <math.h>

#include "workload/builder.h"
#include "workload/memory.h"

/* 64 MiB. Past this the colder rows lose their detail; they are not the ones that fail first. */
#define MOST_DETAILS 65536
/* Standard deviations beyond which a difference is not put down to chance. */
#define SIGNIFICANT 4
/* A difference below this share of a rate is not worth keeping. */
#define NEGLIGIBLE 0.02

static void count_flips(const struct row_flips *flips, double counts[PCM_ROW_BITS])
{
	u32 bit;

	memset(counts, 0, PCM_ROW_BITS * sizeof(*counts));
	for (u32 k = 0; k < flips->count; k++)
		for (u32 i = 0; i < PCM_ROW_WORDS; i++)
			pcm_for_each_bit(bit, flips->planes[k * flips->stride + i])
				counts[64 * i + bit] += BIT_ULL(k);
}

static double rate_of(const struct row_flips *flips, u64 changes)
{
	double total = 0;

	if (!flips->planes)
		return PROFILE_RANDOM_RATE;
	for (u32 k = 0; k < flips->count; k++)
		total += ldexp(pcm_words_weight(flips->planes + k * flips->stride, PCM_ROW_WORDS),
			       k);
	return fmin(total / PCM_ROW_BITS / changes, 1);
}

/*
 * The share of the bits' differences that is real. In a sample, bits with equal rates would
 * scatter binomially; taking that for wear would halve the life of a page written once.
 */
static double credence(const struct builder *builder, const double *counts, u64 changes,
		       double rate)
{
	double mean = rate * changes, variance = 0;
	double by_chance = builder->sampled ? mean * (1 - rate) : 0;

	for (u32 i = 0; i < PCM_ROW_BITS; i++)
		variance += (counts[i] - mean) * (counts[i] - mean) / PCM_ROW_BITS;
	if (variance <= by_chance * (1 + SIGNIFICANT * sqrt(2.0 / PCM_ROW_BITS)) ||
	    variance - by_chance <= pow(NEGLIGIBLE * mean, 2))
		return 0;
	return 1 - by_chance / variance;
}

static void drop_colder_details(struct builder *builder)
{
	struct profile *profile = builder->profile;

	while (profile->head.details > MOST_DETAILS / 2) {
		builder->least_detailed = 2 * builder->least_detailed + 2;
		profile->head.details = 0;
		for (u32 i = 0; i < profile->head.spans; i++) {
			struct profile_span *span = &profile->spans[i];

			if (span->changes < builder->least_detailed)
				span->detail = PCM_NONE;
			if (span->detail == PCM_NONE)
				continue;
			profile->details[profile->head.details] = profile->details[span->detail];
			span->detail = profile->head.details++;
		}
	}
}

static u32 add_detail(struct builder *builder, const struct row_flips *flips, u64 changes,
		      double rate)
{
	struct profile *profile = builder->profile;
	double counts[PCM_ROW_BITS], real;
	struct profile_detail detail;

	if (profile->head.details == MOST_DETAILS)
		drop_colder_details(builder);
	if (!flips->planes || changes < builder->least_detailed)
		return PCM_NONE;
	count_flips(flips, counts);
	real = credence(builder, counts, changes, rate);
	if (!real)
		return PCM_NONE;
	for (u32 i = 0; i < PCM_ROW_BITS; i++)
		detail.rates[i] =
			fmin(round((rate + real * (counts[i] / changes - rate)) * PCM_RATE_ONE),
			     PCM_RATE_ONE - 1);
	append_to(profile->details, profile->head.details, detail);
	return profile->head.details - 1;
}

static bool is_about(const struct builder *builder, double rate, double other, double bits)
{
	double by_chance = builder->sampled ? sqrt(other * (1 - other) / bits) : 0;

	return fabs(rate - other) <= SIGNIFICANT * by_chance + NEGLIGIBLE * other;
}

static void add_row(struct builder *builder, struct profile_page *page, struct profile_span row)
{
	struct profile *profile = builder->profile;
	struct profile_span *last = page->spans ? &profile->spans[profile->head.spans - 1] : NULL;
	double bits = (double)row.changes * PCM_ROW_BITS;

	if (row.detail == PCM_NONE && is_about(builder, row.rate, PROFILE_RANDOM_RATE, bits))
		row.rate = PROFILE_RANDOM_RATE;
	if (last && last->first + last->rows == row.first && last->changes == row.changes &&
	    last->detail == PCM_NONE && row.detail == PCM_NONE &&
	    is_about(builder, row.rate, last->rate, bits)) {
		last->rate += (row.rate - last->rate) / ++last->rows;
		return;
	}
	append_to(profile->spans, profile->head.spans, row);
	page->spans++;
}

struct profile_page *builder_add(struct builder *builder, const struct pcm_recorded_page *counts,
				 const struct row_flips *flips)
{
	struct profile *profile = builder->profile;
	struct profile_page page = { .page = counts->page,
				     .flags = counts->flags,
				     .writes = counts->writes,
				     .bytes = counts->bytes,
				     .first_span = profile->head.spans };
	bool any_ones = false;

	for (u32 row = 0; row < PROFILE_ROWS; row++) {
		u64 changes = counts->changes[row];
		double rate = changes ? rate_of(&flips[row], changes) : 0;

		builder->ones[row] += (double)counts->ones[row] / PCM_ROW_BITS;
		any_ones |= counts->ones[row];
		if (changes)
			add_row(builder, &page,
				(struct profile_span){
					changes, rate,
					add_detail(builder, &flips[row], changes, rate), row, 1 });
	}
	builder->pages_with_data += any_ones || counts->flags & PCM_RECORDED_HELD;
	append_to(profile->pages, profile->head.pages, page);
	return &profile->pages[profile->head.pages - 1];
}

void builder_add_record(struct builder *builder, const struct pcm_recorded_page *record)
{
	const u64 *planes = (const u64 *)(record + 1);
	struct row_flips flips[PROFILE_ROWS];
	struct profile_page *page;

	for (u32 row = 0; row < PROFILE_ROWS; row++)
		flips[row] = (struct row_flips){ planes + row * PCM_ROW_WORDS, record->planes,
						 PCM_PAGE_WORDS };
	page = builder_add(builder, record, flips);
	/* The recording has not kept how many zeros they stored. */
	if (record->flags & PCM_RECORDED_PART_DISCARDED)
		page->flags |= PROFILE_UNCOUNTED_DISCARDS;
	page->flags &= ~PCM_RECORDED_PART_DISCARDED;
}

void builder_finish(struct builder *builder)
{
	struct profile_head *head = &builder->profile->head;

	for (u32 row = 0; row < PROFILE_ROWS; row++)
		head->ones[row] = builder->ones[row] / max(builder->pages_with_data, 1U);
	head->most_held = min(head->most_held, head->pages);
	profile_total(builder->profile);
}
