/* SPDX-License-Identifier: GPL-2.0 */
/* What row_template.h needs, for 64-bit registers. */
#ifndef PCM_CELLS_LOOPS_SCALAR_H
#define PCM_CELLS_LOOPS_SCALAR_H

#include "core/kernel.h"

#define vec u64
#define TARGET
#define OPAQUE(value) asm("" : "+r"(value))

static __always_inline vec weigh(vec bits)
{
	return hweight64(bits);
}

#endif
