/* SPDX-License-Identifier: GPL-2.0 */
/* The whole of the kernel API that core/ may use; userspace supplies stand-ins. */
#ifndef PCM_KERNEL_H
#define PCM_KERNEL_H

#ifdef __KERNEL__
#include <linux/atomic.h>
#include <linux/bitmap.h>
#include <linux/bitops.h>
#include <linux/ctype.h>
#include <linux/errno.h>
#include <linux/kernel.h>
#include <linux/log2.h>
#include <linux/math64.h>
#include <linux/mm.h>
#include <linux/module.h>
#include <linux/mutex.h>
#include <linux/overflow.h>
#include <linux/sched.h>
#include <linux/sched/mm.h>
#include <linux/sched/signal.h>
#include <linux/slab.h>
#include <linux/string.h>
#include <linux/types.h>
#else
#include <standin/alloc.h>
#include <standin/atomic.h>
#include <standin/base.h>
#include <standin/bitops.h>
#include <standin/module.h>
#include <standin/mutex.h>
#include <standin/task.h>
#endif

#include "uapi/pcmemu_types.h"

/* Cell C is bit C % 8 of byte C / 8, and also bit C % 64 of word C / 64. */
#if !defined(__LP64__) || __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "pcmemu needs a 64-bit little-endian machine"
#endif

/* For paths that run once for each faulty line, where it is measured to save instructions. */
#ifndef __flatten
#define __flatten __attribute__((__flatten__))
#endif

/* For the path of an ordinary write, whose functions then share a few pages of text. */
#ifndef __hot
#define __hot __attribute__((__hot__))
#endif

/* For long loops: gives up the CPU if need be, and tells whether the caller has been killed. */
static inline bool pcm_killed(void)
{
	cond_resched();
	return fatal_signal_pending(current);
}

#define PCM_PAGE_BITS (PCM_PAGE_SIZE * 8)
#define PCM_PAGE_WORDS (PCM_PAGE_SIZE / 8)

/* A row is what the chip reads or writes at once. */
#define PCM_ROW_BITS 512
#define PCM_ROW_WORDS (PCM_ROW_BITS / 64)

#endif
