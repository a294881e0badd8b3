/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Arithmetic in GF(2^m). An element is a polynomial in alpha, one bit a coefficient, so
 * addition is xor. The tables never change after creation, and need no lock.
 */
#ifndef PCM_RECOVER_CODES_GF_H
#define PCM_RECOVER_CODES_GF_H

#include "core/common/env.h"

#define PCM_GF_MIN_BITS 2
#define PCM_GF_MAX_BITS 16

struct pcm_gf {
	u32 bits; /* m */
	u32 order; /* of alpha: 2^m - 1 */
	u16 *exp; /* alpha^i, for i below 2 * @order */
	u16 *log; /* of a nonzero element */
	u16 *quadratic; /* for each nonzero c, a y with y^2 + y = c, or zero if there is none */
};

/* The tables last as long as @env. Returns -ENOMEM, or -EINVAL if @bits is out of range. */
int pcm_gf_init(struct pcm_gf *gf, struct pcm_env *env, u32 bits);

/* @a * alpha^@power, for a power of at most the order. */
static inline u16 pcm_gf_scale(const struct pcm_gf *gf, u16 a, u32 power)
{
	return a ? gf->exp[gf->log[a] + power] : 0;
}

static inline u16 pcm_gf_mul(const struct pcm_gf *gf, u16 a, u16 b)
{
	return b ? pcm_gf_scale(gf, a, gf->log[b]) : 0;
}

/* @b must not be zero. */
static inline u16 pcm_gf_div(const struct pcm_gf *gf, u16 a, u16 b)
{
	return pcm_gf_scale(gf, a, gf->order - gf->log[b]);
}

/* alpha^@power, for any power. */
static inline u16 pcm_gf_alpha(const struct pcm_gf *gf, u32 power)
{
	return gf->exp[power % gf->order];
}

#endif
