/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Within the medium: cells of three or four levels.
 *
 * Such a cell takes two bits, and goes by the address of the even one, which holds its
 * lifetime, its stuck mark and its counter. Its steps up and down need not alternate, so
 * the counter holds wear itself: 1 for a step up, and reset_wear for a step down.
 */
#ifndef PCM_CELLS_MULTILEVEL_H
#define PCM_CELLS_MULTILEVEL_H

#include "core/cells/page.h"

/* What pcm_cells_program() does for these cells, within one row. */
bool pcm_multilevel_program(struct pcm_io *io, struct pcm_page *page, u32 word, u32 count,
			    const u64 *src);

#endif
