// SPDX-License-Identifier: GPL-2.0
#include "core/cells/loops/loops.h"

#ifdef PCM_HAVE_X86_VECTORS

/* The kernel cannot include the compiler's intrinsics, so what C lacks is in assembly. */
typedef u64 vec __attribute__((vector_size(64))) __aligned(8);

#define TARGET __attribute__((target("avx512f,avx512vpopcntdq")))
#define OPAQUE(value) asm("" : "+v"(value))

static __always_inline TARGET bool any(vec bits)
{
	bool found;

	asm("vptestmq %1, %1, %%k1\n\tkortestw %%k1, %%k1" : "=@ccnz"(found) : "v"(bits) : "k1");
	return found;
}

static __always_inline TARGET vec weigh(vec bits)
{
	vec words;

	asm("vpopcntq %1, %0" : "=v"(words) : "v"(bits));
	return words;
}

static __always_inline TARGET u64 total(vec words)
{
	u64 sum = 0;

	for (u32 i = 0; i < PCM_ROW_WORDS; i++)
		sum += words[i];
	return sum;
}

#include "core/cells/loops/loops_template.h"

const struct pcm_loops pcm_loops_avx512 = { "avx512", pcm_cpu_has_avx512, store_rows, settle_rows,
					    copy_rows };

#endif
