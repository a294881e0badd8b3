/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Corrected errors, whatever the scheme. A fault is known from the first time that it reads back
 * wrong. A page write that succeeds is a corrected error if it found a fault, or if a known one
 * in the data of its lines holds the wrong value. Locking: the caller owns the page.
 */
#ifndef PCM_RECOVER_ERRORS_CORRECTED_H
#define PCM_RECOVER_ERRORS_CORRECTED_H

#include "core/base/chance.h"
#include "core/cells/ageing.h"
#include "core/recover/recover.h"

/* Takes a report, and answers as the policy's ->corrected does. */
typedef u64 pcm_hear_fn(void *context, struct pcm_io *io, struct pcm_corrected *error);

/* Ends a write of lines @first to @end - 1 to a page with stuck cells, which returned @ret. */
void pcm_errors_note_write(const struct pcm_line *any, const u64 *patterns, u32 first, u32 end,
			   int ret);

/* In its place, for a real write that found no fault, and whose first wrong line is known. */
void pcm_errors_note_repeat(const struct pcm_line *any, u32 index);

/* The corrected errors of one jump of fast-forward, where repeats come at their mean rate. */
struct pcm_error_tally {
	pcm_hear_fn *hear; /* may be NULL */
	void *context;

	u64 clean; /* the chance that a write meets no fault */
	__uint128_t untold; /* errors since the last report, times PCM_CERTAIN */
	u64 patience; /* errors after which the listener wants the next */
	u32 line; /* of the last one */
	bool condemned; /* the listener wants the page retired */
};

void pcm_tally_start(struct pcm_error_tally *tally, const struct pcm_line *any);
/* For a line that this @frequency of the writes change, whose faults rise from @old to @new. */
void pcm_tally_faults(struct pcm_error_tally *tally, u32 levels, u32 frequency, u32 old, u32 new);

static inline void pcm_tally_writes(struct pcm_error_tally *tally, u64 writes)
{
	tally->untold += (__uint128_t)writes * (PCM_CERTAIN - tally->clean);
}

/* The writes until a report is due though no cell fails, up to @most. */
u64 pcm_tally_wait(const struct pcm_error_tally *tally, u64 most);
/* Counts and reports what has happened since the last call, @writes into the jump. */
void pcm_tally_report(struct pcm_error_tally *tally, const struct pcm_line *any, u64 writes);
/* The last report. If the jump was @cut_short, and not by the listener, a write has failed. */
void pcm_tally_end(struct pcm_error_tally *tally, const struct pcm_line *any, u64 writes,
		   bool cut_short);

#endif
