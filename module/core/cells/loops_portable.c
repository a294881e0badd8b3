// SPDX-License-Identifier: GPL-2.0
#include "core/kernel.h"

#define vec u64
#define TARGET
#define PREFETCHES false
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

const struct pcm_loops pcm_loops_portable = { "portable", NULL, store_rows, copy_rows };
