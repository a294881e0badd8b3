/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The marked lines of a page under fast-forward. Their clocks stand still, and at the end of a
 * jump wear.h takes each through the writes that it has missed.
 */
#ifndef PCM_RECOVER_REMAP_MARKED_LINES_H
#define PCM_RECOVER_REMAP_MARKED_LINES_H

#include "core/recover/clocks/workspace.h"

/* Which line it was, when a failed write has been drawn for the page. */
u32 pcm_marked_lines_draw(struct pcm_fast_forward *ff);

/* Hands a line that has failed to the remapper. If that cannot help it, the page's write fails. */
void pcm_marked_lines_add(struct pcm_fast_forward *ff, u32 index);

/* Brings them up to the present, which it puts back to the moment at which any of them dies. */
void pcm_marked_lines_age(struct pcm_fast_forward *ff);

/* The writes for which the page may be left alone, as far as they are concerned. */
u64 pcm_marked_lines_calm(const struct pcm_fast_forward *ff);

#endif
