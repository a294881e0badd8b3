/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Seeded randomness: the SplitMix64 generator, whose whole state is one word.
 * The lifetimes of every chip depend on it, so its output must never change.
 */
#ifndef PCM_BASE_RANDOM_H
#define PCM_BASE_RANDOM_H

#include "core/kernel.h"

static inline u64 pcm_random(u64 *state)
{
	u64 x = *state += 0x9e3779b97f4a7c15ULL;

	x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9ULL;
	x = (x ^ x >> 27) * 0x94d049bb133111ebULL;
	return x ^ x >> 31;
}

/* The state of an independent generator, one for each @key. */
static inline u64 pcm_random_fork(u64 seed, u64 key)
{
	u64 state = pcm_random(&seed) ^ key;

	return pcm_random(&state);
}

static inline u32 pcm_random_below(u64 *state, u32 bound)
{
	return mul_u64_u64_shr(pcm_random(state) >> 1, bound, 63);
}

/* A word whose bits are each set with a chance of @share, out of 65536. */
static inline u64 pcm_random_bits(u64 *state, u32 share)
{
	u64 bits = share >> 16 ? U64_MAX : 0;

	/* Each step halves the chance so far, and adds a half if that bit of @share is set. */
	for (u32 k = share ? __ffs64(share) : 16; k < 16; k++)
		bits = share >> k & 1 ? bits | pcm_random(state) : bits & pcm_random(state);
	return bits;
}

#define PCM_EXPONENTIAL_SHIFT 56

/* Mean 1, in fixed point. Von Neumann's method is exact, and needs no logarithm. */
static inline u64 pcm_random_exponential(u64 *random)
{
	for (u64 whole = 0;; whole++) {
		u64 first = pcm_random(random), last = first, next;
		bool odd_run = true;

		while ((next = pcm_random(random)) < last) {
			last = next;
			odd_run = !odd_run;
		}
		if (odd_run)
			return whole << PCM_EXPONENTIAL_SHIFT |
			       first >> (64 - PCM_EXPONENTIAL_SHIFT);
	}
}

#endif
