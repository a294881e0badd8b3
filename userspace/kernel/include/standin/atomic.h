/* SPDX-License-Identifier: GPL-2.0 */
/* Userspace stand-ins for the kernel's atomics, with the kernel's ordering. */
#ifndef PCM_STANDIN_ATOMIC_H
#define PCM_STANDIN_ATOMIC_H

#include <standin/base.h>

#define READ_ONCE(x) __atomic_load_n(&(x), __ATOMIC_ACQUIRE)
#define WRITE_ONCE(x, value) __atomic_store_n(&(x), value, __ATOMIC_RELAXED)
#define xchg(ptr, value) __atomic_exchange_n(ptr, value, __ATOMIC_SEQ_CST)
#define cmpxchg __sync_val_compare_and_swap

typedef struct {
	long counter;
} atomic_long_t;

static inline long atomic_long_read(const atomic_long_t *v)
{
	return __atomic_load_n(&v->counter, __ATOMIC_RELAXED);
}

static inline void atomic_long_set(atomic_long_t *v, long value)
{
	__atomic_store_n(&v->counter, value, __ATOMIC_RELAXED);
}

static inline long atomic_long_add_return(long n, atomic_long_t *v)
{
	return __atomic_add_fetch(&v->counter, n, __ATOMIC_SEQ_CST);
}

#define atomic_long_add(n, v) ((void)atomic_long_add_return(n, v))
#define atomic_long_sub(n, v) atomic_long_add(-(long)(n), v)
#define atomic_long_inc(v) atomic_long_add(1, v)
#define atomic_long_dec(v) atomic_long_add(-1, v)
#define atomic_long_inc_return(v) atomic_long_add_return(1, v)

#endif
