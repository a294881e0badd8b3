/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A profile: what one pass of a workload does to each logical page, whatever the chip.
 * It keeps how often things happen, and not in which order. A row is 64 bytes of a page.
 */
#ifndef PCM_WORKLOAD_PROFILE_H
#define PCM_WORKLOAD_PROFILE_H

#include "core/base/text.h"
#include "core/cells/ageing.h"

#define PROFILE_VERSION 1
#define PROFILE_ROWS PCM_RECORDED_ROWS
#define PROFILE_RANDOM_RATE 0.5f
#define PROFILE_STORED_STEPS 8 /* to a byte */
/* Parts of the page were discarded more often than its writes can say. */
#define PROFILE_UNCOUNTED_DISCARDS 0x80U

/* Neighbouring rows that are written alike. Rows that never change have no span. */
struct profile_span {
	u64 changes; /* writes that changed each of them */
	float rate; /* the share of their bits that such a write flips */
	u32 detail; /* for one row whose bits differ, an index into the details; or PCM_NONE */
	u32 first, rows;
};

struct profile_detail {
	u16 rates[PCM_ROW_BITS]; /* of each bit, out of PCM_RATE_ONE */
};

struct profile_page {
	u32 page;
	u16 flags; /* PCM_RECORDED_*, and PROFILE_UNCOUNTED_DISCARDS */
	/* What a write sends to the medium on average, if discards add zeros to @bytes; or 0. */
	u16 stored;
	u64 writes, bytes;
	u32 first_span, spans;
};

/* As it stands at the start of a file. */
struct profile_head {
	u64 size; /* of the disk that it was recorded on, or that just holds its trace */
	double seconds; /* that a pass took; 0 if unknown */
	u32 most_held; /* pages that hold data at once */
	u32 pages, spans, details;
	float ones[PROFILE_ROWS]; /* the share of bits that are set, over the pages with data */
};

struct profile {
	struct profile_head head;
	struct profile_page *pages; /* in rising order */
	struct profile_span *spans;
	struct profile_detail *details;

	/* Worked out by profile_total(). */
	u64 writes, bytes;
	u64 digest; /* of all the above */
};

#define for_each_profile_page(page, profile)                     \
	for (const struct profile_page *page = (profile)->pages; \
	     page < (profile)->pages + (profile)->head.pages; page++)

#define for_each_span(span, profile, page)                                            \
	for (const struct profile_span *span = (profile)->spans + (page)->first_span; \
	     span < (profile)->spans + (page)->first_span + (page)->spans; span++)

void profile_total(struct profile *profile);
void profile_free(struct profile *profile);

/* The least size of a disk that holds all of its pages. */
u64 profile_extent(const struct profile *profile);

/* Whether every write gives the whole page new, random data. */
bool profile_page_is_even(const struct profile *profile, const struct profile_page *page);
/* In a pass: the flips of all its bits, and of the one that flips most. */
double profile_page_flips(const struct profile *profile, const struct profile_page *page);
double profile_page_peak(const struct profile *profile, const struct profile_page *page);

/* To and from the bytes of a file. Each returns 0, or -EINVAL or -ENOMEM with the reason. */
int profile_encode(const struct profile *profile, void **bytes, size_t *size, struct pcm_text *err);
int profile_decode(struct profile *profile, const void *bytes, size_t size, struct pcm_text *err);

#endif
