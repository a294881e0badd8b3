/* SPDX-License-Identifier: GPL-2.0 */
/* Makes a profile out of counts, one page after another, and keeps detail only where it tells. */
#ifndef PCM_WORKLOAD_BUILDER_H
#define PCM_WORKLOAD_BUILDER_H

#include "workload/profile.h"

/* Starts as zeros, but for the first two. */
struct builder {
	struct profile *profile;
	/*
	 * The counts are a sample of what will come, as a live disk's are, so their chance
	 * scatter means nothing. A trace's data comes again exactly as it was.
	 */
	bool sampled;

	u64 least_detailed; /* changes that a row needs for its detail to be kept */
	double ones[PROFILE_ROWS];
	u32 pages_with_data;
};

/* How often each bit of a row flipped: plane k holds bit k of all the counts. */
struct row_flips {
	const u64 *planes; /* NULL for random data */
	u32 count, stride; /* in words, from one plane to the next */
};

/* Pages must come in rising order. @flips has an entry for each row. Returns the new page. */
struct profile_page *builder_add(struct builder *builder, const struct pcm_recorded_page *page,
				 const struct row_flips *flips);
/* The same for a record of the kernel's, which its planes follow. */
void builder_add_record(struct builder *builder, const struct pcm_recorded_page *record);
/* The caller has set the head's size, seconds and most_held. */
void builder_finish(struct builder *builder);

#endif
