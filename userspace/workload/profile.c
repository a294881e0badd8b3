// SPDX-License-Identifier: GPL-2.0
#include <math.h>

#include "core/base/random.h"
#include "workload/profile.h"

static u64 digest_of(u64 digest, const void *array, size_t size)
{
	for (size_t at = 0; at < size; at += sizeof(u64)) {
		u64 word;

		memcpy(&word, array + at, sizeof(word));
		digest = pcm_random_fork(digest, word);
	}
	return digest;
}

void profile_total(struct profile *profile)
{
	const struct profile_head *head = &profile->head;
	u64 digest = digest_of(0, head, sizeof(*head));

	digest = digest_of(digest, profile->pages, head->pages * sizeof(*profile->pages));
	digest = digest_of(digest, profile->spans, head->spans * sizeof(*profile->spans));
	profile->digest = digest_of(digest, profile->details,
				    head->details * sizeof(*profile->details));
	profile->writes = 0;
	profile->bytes = 0;
	for_each_profile_page(page, profile) {
		profile->writes += page->writes;
		profile->bytes += page->bytes;
	}
}

void profile_free(struct profile *profile)
{
	free(profile->pages);
	free(profile->spans);
	free(profile->details);
	*profile = (struct profile){};
}

u64 profile_extent(const struct profile *profile)
{
	u32 pages = profile->head.pages;

	return pages ? (profile->pages[pages - 1].page + 1ULL) * PCM_PAGE_SIZE : 0;
}

bool profile_page_is_even(const struct profile *profile, const struct profile_page *page)
{
	const struct profile_span *span = profile->spans + page->first_span;

	return page->spans == 1 && span->rows == PROFILE_ROWS && span->changes == page->writes &&
	       span->rate == PROFILE_RANDOM_RATE;
}

double profile_page_flips(const struct profile *profile, const struct profile_page *page)
{
	double flips = 0;

	for_each_span(span, profile, page)
		flips += (double)span->changes * span->rate * span->rows * PCM_ROW_BITS;
	return flips;
}

double profile_page_peak(const struct profile *profile, const struct profile_page *page)
{
	double peak = 0;

	for_each_span(span, profile, page) {
		double rate = span->rate;

		for (u32 i = 0; span->detail != PCM_NONE && i < PCM_ROW_BITS; i++)
			rate = fmax(rate,
				    (double)profile->details[span->detail].rates[i] / PCM_RATE_ONE);
		peak = fmax(peak, rate * span->changes);
	}
	return peak;
}
