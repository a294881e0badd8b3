// SPDX-License-Identifier: GPL-2.0
#include "core/cells/loops/loops.h"

#ifdef PCM_HAVE_X86_VECTORS

/* The kernel cannot include the compiler's intrinsics, so what C lacks is in assembly. */
typedef u64 vec __attribute__((vector_size(32))) __aligned(8);

#define TARGET __attribute__((target("avx2")))
#define OPAQUE(value) asm("" : "+x"(value))

static __always_inline TARGET bool any(vec bits)
{
	bool found;

	asm("vptest %1, %1" : "=@ccnz"(found) : "x"(bits));
	return found;
}

static __always_inline TARGET vec weigh_nibbles(vec bits)
{
	const u64 low = 0x0302020102010100ULL, high = 0x0403030203020201ULL;
	const vec weights = { low, high, low, high };
	vec bytes;

	asm("vpshufb %2, %1, %0" : "=x"(bytes) : "x"(weights), "x"(bits & 0x0f0f0f0f0f0f0f0fULL));
	return bytes;
}

static __always_inline TARGET vec weigh(vec bits)
{
	vec bytes = weigh_nibbles(bits) + weigh_nibbles(bits >> 4), words;

	asm("vpsadbw %2, %1, %0" : "=x"(words) : "x"(bytes), "x"((vec){ 0 }));
	return words;
}

static __always_inline TARGET u64 total(vec words)
{
	return words[0] + words[1] + words[2] + words[3];
}

#include "core/cells/loops/loops_template.h"

const struct pcm_loops pcm_loops_avx2 = { "avx2", pcm_cpu_has_avx2, store_rows, settle_rows,
					  copy_rows };

#endif
