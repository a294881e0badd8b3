/* SPDX-License-Identifier: GPL-2.0 */
/* The real writes that fast-forward makes, so that a scheme meets a line's faults. */
#ifndef PCM_RECOVER_CLOCKS_PROBE_H
#define PCM_RECOVER_CLOCKS_PROBE_H

#include "core/recover/clocks/workspace.h"

/* Probes in which a line's metadata should settle, unless its forecast asks for more. */
#define PCM_MOST_PROBES 32

static inline struct pcm_line pcm_ff_line(const struct pcm_fast_forward *ff, u32 index)
{
	return (struct pcm_line){ ff->scheme, ff->io, ff->page, index };
}

/* Draws a @pattern or, for the @opposite, changes its every cell. */
void pcm_probe_next(const struct pcm_scheme *scheme, u64 *pattern, u64 *random, bool opposite);

/*
 * Writes a pattern and its opposite, so each stuck cell is wrong for one.
 * Returns how many of the two writes failed.
 */
u32 pcm_ff_probe(struct pcm_fast_forward *ff, u32 index);

/* A line that the workload leaves alone is still written once, and always with the same data. */
void pcm_ff_store_once(struct pcm_fast_forward *ff, u32 index);

/* A write to the line has failed, in a probe or by the forecast's chance. */
void pcm_ff_note_failure(struct pcm_fast_forward *ff, u32 index);

#endif
