// SPDX-License-Identifier: GPL-2.0
#include "core/cells/loops/scalar.h"

static __always_inline bool any(vec bits)
{
	return bits;
}

static __always_inline u64 total(vec words)
{
	return words;
}

#include "core/cells/loops/loops_template.h"

const struct pcm_loops pcm_loops_portable = { "portable", NULL, store_rows, settle_rows,
					      copy_rows };
