/* SPDX-License-Identifier: GPL-2.0 */
/* The processor's vector unit and a fine clock, in the kernel or in userspace. */
#ifndef PCM_BASE_CPU_H
#define PCM_BASE_CPU_H

#include "core/kernel.h"

/* sparse does not know the compiler's vector types. */
#if defined(__x86_64__) && !defined(__CHECKER__) && !defined(CONFIG_UML)
#define PCM_HAVE_X86_VECTORS
#endif

#ifdef __KERNEL__
#include <linux/timekeeping.h>
#else
#include <standin/time.h>
#endif

/*
 * Code built for AVX2 may also use POPCNT, and code for AVX-512 may use both. A hypervisor can
 * hide any one of them, so each test covers all that its code is allowed.
 */
#if defined(PCM_HAVE_X86_VECTORS) && defined(__KERNEL__)
#include <asm/fpu/api.h>

static inline bool pcm_cpu_has_avx2(void)
{
	return boot_cpu_has(X86_FEATURE_POPCNT) && boot_cpu_has(X86_FEATURE_AVX2) &&
	       cpu_has_xfeatures(XFEATURE_MASK_SSE | XFEATURE_MASK_YMM, NULL);
}

static inline bool pcm_cpu_has_avx512(void)
{
	return pcm_cpu_has_avx2() && boot_cpu_has(X86_FEATURE_AVX512F) &&
	       boot_cpu_has(X86_FEATURE_AVX512_VPOPCNTDQ) &&
	       cpu_has_xfeatures(XFEATURE_MASK_AVX512, NULL);
}

/* Nothing between these two may sleep. The loops use no floating-point state. */
static inline void pcm_vectors_begin(void)
{
	kernel_fpu_begin_mask(0);
}

static inline void pcm_vectors_end(void)
{
	kernel_fpu_end();
}
#else
#ifdef PCM_HAVE_X86_VECTORS
static inline bool pcm_cpu_has_avx2(void)
{
	return __builtin_cpu_supports("popcnt") && __builtin_cpu_supports("avx2");
}

static inline bool pcm_cpu_has_avx512(void)
{
	return pcm_cpu_has_avx2() && __builtin_cpu_supports("avx512f") &&
	       __builtin_cpu_supports("avx512vpopcntdq");
}
#endif

static inline void pcm_vectors_begin(void)
{
}

static inline void pcm_vectors_end(void)
{
}
#endif

#endif
