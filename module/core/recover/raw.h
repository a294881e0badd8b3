/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The data cells of a page, with no scheme and no encoder in between: for pages that their
 * scheme has given up on. Needs two-level cells.
 *
 * A faulty-byte vector has one bit for each byte of the page. A bit is set when the byte
 * reads back wrong, and is never cleared. Locking: the caller owns the page.
 */
#ifndef PCM_RECOVER_RAW_H
#define PCM_RECOVER_RAW_H

#include "core/recover/recover.h"

#define PCM_VECTOR_WORDS (PCM_PAGE_SIZE / 64)
#define PCM_VECTOR_SIZE (PCM_VECTOR_WORDS * sizeof(u64))

#define PCM_EACH_BYTE(byte) (0x0101010101010101ULL * (byte))

/* 1 in each byte that is not zero. */
static inline u64 pcm_nonzero_bytes(u64 word)
{
	const u64 low = PCM_EACH_BYTE(0x7f);

	return (((word & low) + low) | word) >> 7 & PCM_EACH_BYTE(1);
}

/* All ones in the faulty bytes of one word of the page. */
static inline u64 pcm_vector_mask(const u64 *vector, u32 word)
{
	u64 spread = PCM_EACH_BYTE(((const u8 *)vector)[word]) & 0x8040201008040201ULL;

	return pcm_nonzero_bytes(spread) * 0xff;
}

/* The cells of a page that has been written. */
static inline const u64 *pcm_raw_cells(const struct pcm_scheme *scheme, u32 page)
{
	return pcm_cells_at(pcm_medium_peek(scheme->medium, page), 0);
}

/* Returns how many faulty bytes it has added to @vector. */
u32 pcm_raw_write(struct pcm_scheme *scheme, struct pcm_io *io, u32 page, const u64 *data,
		  u64 *vector);

/* The same, with the opposite of what each cell holds, which shows up every stuck cell. */
u32 pcm_raw_probe(struct pcm_scheme *scheme, struct pcm_io *io, u32 page, u64 *buffer, u64 *vector);

#endif
