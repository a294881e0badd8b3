/* SPDX-License-Identifier: GPL-2.0 */
/* Userspace stand-ins for the kernel's types, arithmetic and strings. */
#ifndef PCM_STANDIN_BASE_H
#define PCM_STANDIN_BASE_H

#include <ctype.h>
#include <errno.h>
#include <linux/types.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef __u8 u8;
typedef __u16 u16;
typedef __u32 u32;
typedef __u64 u64;
typedef __s8 s8;
typedef __s16 s16;
typedef __s32 s32;
typedef __s64 s64;

#define U8_MAX 0xff
#define U16_MAX 0xffff
#define U32_MAX 0xffffffffU
#define U64_MAX (~0ULL)

#ifndef __printf
#define __printf(a, b) __attribute__((format(printf, a, b)))
#endif
#define noinline __attribute__((__noinline__))
#define __aligned(bytes) __attribute__((aligned(bytes)))
#define ____cacheline_aligned __aligned(64)
#define fallthrough __attribute__((fallthrough))
#define likely(x) __builtin_expect(!!(x), 1)
#define unlikely(x) __builtin_expect(!!(x), 0)

#ifndef ARRAY_SIZE
#define ARRAY_SIZE(array) (sizeof(array) / sizeof((array)[0]))
#endif
#define container_of(ptr, type, member) ((type *)((char *)(ptr)-offsetof(type, member)))
#define struct_size(ptr, member, count) (sizeof(*(ptr)) + (count) * sizeof((ptr)->member[0]))

#define DIV_ROUND_UP(n, d) (((n) + (d)-1) / (d))
#define ALIGN(n, to) (DIV_ROUND_UP(n, to) * (to))
#define IS_ALIGNED(n, to) ((n) % (to) == 0)

#define min_t(type, a, b)                      \
	({                                     \
		type min_a = (a), min_b = (b); \
		min_a < min_b ? min_a : min_b; \
	})
#define max_t(type, a, b)                      \
	({                                     \
		type max_a = (a), max_b = (b); \
		max_a > max_b ? max_a : max_b; \
	})
#define min(a, b) min_t(typeof((a) + (b)), a, b)
#define max(a, b) max_t(typeof((a) + (b)), a, b)
#define swap(a, b)                       \
	do {                             \
		typeof(a) swapped = (a); \
		(a) = (b);               \
		(b) = swapped;           \
	} while (0)

#define check_add_overflow __builtin_add_overflow
#define check_mul_overflow __builtin_mul_overflow

/* A kernel warning fails a test run, so its stand-in does too. */
#define WARN_ON_ONCE(condition) standin_warn_on(condition, #condition, __FILE__, __LINE__)

static inline bool standin_warn_on(bool failed, const char *condition, const char *file, int line)
{
	if (unlikely(failed)) {
		fprintf(stderr, "%s:%d: broken invariant: %s\n", file, line, condition);
		abort();
	}
	return false;
}

static inline u64 mul_u64_u64_shr(u64 a, u64 b, unsigned int shift)
{
	return ((unsigned __int128)a * b) >> shift;
}

static inline u64 mul_u64_u64_div_u64(u64 a, u64 b, u64 divisor)
{
	return (unsigned __int128)a * b / divisor;
}

static inline void cond_resched(void)
{
}

__printf(3, 0) int vscnprintf(char *buf, size_t size, const char *format, va_list args);
long strscpy(char *dst, const char *src, size_t size);

#endif
