/* SPDX-License-Identifier: GPL-2.0 */
/* Saving and loading what count=weak keeps of a page. */
#ifndef PCM_CELLS_WEAK_SNAPSHOT_H
#define PCM_CELLS_WEAK_SNAPSHOT_H

#include "core/cells/page.h"
#include "core/common/stream.h"

/* The page's cells come first. */
void pcm_weak_stream(struct pcm_page *page, struct pcm_stream *stream);

#endif
