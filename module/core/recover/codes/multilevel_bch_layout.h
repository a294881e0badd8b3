/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A symbol code over multi-level cells, with symbol shifting and provision for drift
 * (Maddah's dissertation, 2015, section 6.3).
 *
 * The scheme works on an image: the line's pattern and its metadata as one string of cells.
 *
 *	plain		pattern | parity
 *	integrated	pattern | shift | parity
 *	separate	pattern | parity | shift
 *
 * With drift=composite, the parity of a second code follows. It covers all of the above as
 * the cells really hold it, so stuck cells there take none of its strength.
 */
#ifndef PCM_RECOVER_CODES_MULTILEVEL_BCH_LAYOUT_H
#define PCM_RECOVER_CODES_MULTILEVEL_BCH_LAYOUT_H

#include "core/recover/codes/bch_limit.h"
#include "core/recover/codes/symbol_code.h"
#include "core/recover/forecast.h"
#include "core/recover/multilevel.h"

enum pcm_shifting {
	PCM_SHIFT_OFF,
	PCM_SHIFT_INTEGRATED,
	PCM_SHIFT_SEPARATE
};

struct pcm_multilevel_bch {
	u64 t;
	u64 shifting, limit;
	struct pcm_symbol_code code, drift_code; /* the second has t = 0 if there is none */
	u32 allowed; /* wrong cells that a write may leave in the codeword */
	u32 allowed_in_drift_parity;
	u32 shift_bit; /* of the image */
	u32 drift_bit; /* where the drift parity starts */
	u32 words; /* of an image */
	u64 *shifted; /* an image with a one in each cell that a shift moves */
	size_t buffers; /* three images */
};

void pcm_multilevel_bch_forecast(struct pcm_forecast *forecast);

#endif
