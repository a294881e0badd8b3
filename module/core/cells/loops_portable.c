// SPDX-License-Identifier: GPL-2.0
#include "core/kernel.h"

#define vec u64
#define TARGET
/* A real load, since an emulator ignores a prefetch. */
#define FETCH(address) READ_ONCE(*(address))
#define AHEAD PCM_TILE_ROWS
#define OPAQUE(value) asm("" : "+r"(value))

static __always_inline bool any(vec bits)
{
	return bits;
}

static __always_inline vec weigh(vec bits)
{
	return hweight64(bits);
}

static __always_inline u64 total(vec words)
{
	return words;
}

#include "core/cells/loops_template.h"

const struct pcm_loops pcm_loops_portable = { "portable", NULL, store_rows, settle_rows,
					      copy_rows };
