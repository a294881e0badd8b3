/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Counts a trace's accesses in one pass, for a profile of the trace repeated for ever.
 * Its memory follows the pages that are touched, not the length.
 */
#ifndef PCM_WORKLOAD_TALLY_H
#define PCM_WORKLOAD_TALLY_H

#include "workload/access.h"
#include "workload/profile.h"

struct tally *tally_new(void);
/* The access must end within PCM_MAX_SIZE. */
void tally_add(struct tally *tally, const struct access *access);
/* Writes of random data that covered only a part of some row. They count for all of it. */
u64 tally_ragged_writes(struct tally *tally);
/* Fills @profile, but for its seconds, and frees @tally. */
void tally_finish(struct tally *tally, struct profile *profile);

#endif
