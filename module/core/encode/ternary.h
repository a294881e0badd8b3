/* SPDX-License-Identifier: GPL-2.0 */
/* Bytes in three-level cells: three bits of value v go to two cells, as v % 3 and v / 3. */
#ifndef PCM_ENCODE_TERNARY_H
#define PCM_ENCODE_TERNARY_H

#include "core/base/bits.h"

/* Each converts @bits of data. Packing fills whole words, and pads with zeros. */
void pcm_ternary_pack(u64 *cells, const u64 *data, u32 bits);
void pcm_ternary_unpack(u64 *data, const u64 *cells, u32 bits);

#endif
