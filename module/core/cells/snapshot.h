/* SPDX-License-Identifier: GPL-2.0 */
/* The medium in a snapshot. */
#ifndef PCM_CELLS_SNAPSHOT_H
#define PCM_CELLS_SNAPSHOT_H

#include "core/cells/medium.h"
#include "core/common/stream.h"

void pcm_medium_stream(struct pcm_medium *medium, struct pcm_stream *stream);

#endif
