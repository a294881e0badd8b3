/* SPDX-License-Identifier: GPL-2.0 */
/* Userspace stand-ins for the kernel's bit operations. */
#ifndef PCM_STANDIN_BITOPS_H
#define PCM_STANDIN_BITOPS_H

#include <standin/atomic.h>

#define BIT(n) (1UL << (n))
#define BIT_ULL(n) (1ULL << (n))
#define BITS_TO_LONGS(bits) DIV_ROUND_UP(bits, 64)

static inline unsigned int hweight64(u64 word)
{
#ifdef __x86_64__
	/* Distributions build for processors without it, and the fallback is a slow call. */
	if (likely(__builtin_cpu_supports("popcnt"))) {
		/* Unless it is volatile, the compiler may run it ahead of the test. */
		asm volatile("popcnt %0, %0" : "+r"(word) : : "cc");
		return word;
	}
#endif
	return __builtin_popcountll(word);
}

static inline unsigned long __ffs64(u64 word)
{
	return __builtin_ctzll(word);
}

static inline int fls64(u64 word)
{
	return word ? 64 - __builtin_clzll(word) : 0;
}

static inline int ilog2(u64 n)
{
	return fls64(n) - 1;
}

static inline int order_base_2(u64 n)
{
	return n > 1 ? fls64(n - 1) : 0;
}

static inline bool is_power_of_2(u64 n)
{
	return n && !(n & (n - 1));
}

static inline bool test_bit(unsigned long bit, const unsigned long *map)
{
	return READ_ONCE(map[bit / 64]) >> (bit % 64) & 1;
}

static inline bool test_and_set_bit_lock(unsigned long bit, unsigned long *map)
{
	return __atomic_fetch_or(&map[bit / 64], BIT(bit % 64), __ATOMIC_ACQUIRE) & BIT(bit % 64);
}

static inline void clear_bit_unlock(unsigned long bit, unsigned long *map)
{
	__atomic_fetch_and(&map[bit / 64], ~BIT(bit % 64), __ATOMIC_RELEASE);
}

static inline unsigned long find_next_zero_bit(const unsigned long *map, unsigned long size,
					       unsigned long bit)
{
	for (; bit < size; bit = (bit | 63) + 1) {
		unsigned long zeros = ~READ_ONCE(map[bit / 64]) >> (bit % 64);

		if (zeros)
			return min(bit + __ffs64(zeros), size);
	}
	return size;
}

#endif
