// SPDX-License-Identifier: GPL-2.0
#include "core/recover/codes/gf.h"

/* A primitive polynomial of each degree. */
static const u32 moduli[PCM_GF_MAX_BITS + 1] = {
	[2] = 0x7,     [3] = 0xb,     [4] = 0x13,    [5] = 0x25,    [6] = 0x43,
	[7] = 0x83,    [8] = 0x11d,   [9] = 0x211,   [10] = 0x409,  [11] = 0x805,
	[12] = 0x1053, [13] = 0x201b, [14] = 0x402b, [15] = 0x8003, [16] = 0x1100b,
};

int pcm_gf_init(struct pcm_gf *gf, struct pcm_env *env, u32 bits)
{
	u32 size, element = 1;

	if (bits < PCM_GF_MIN_BITS || bits > PCM_GF_MAX_BITS)
		return -EINVAL;
	size = 1U << bits;
	gf->bits = bits;
	gf->order = size - 1;
	gf->exp = pcm_env_alloc(env, 4 * size * sizeof(u16));
	if (!gf->exp)
		return -ENOMEM;
	gf->log = gf->exp + 2 * size;
	gf->quadratic = gf->log + size;

	for (u32 power = 0; power < gf->order; power++) {
		gf->exp[power] = element;
		gf->exp[power + gf->order] = element;
		gf->log[element] = power;
		element <<= 1;
		if (element & size)
			element ^= moduli[bits];
	}
	for (u32 y = 2; y < size; y += 2)
		gf->quadratic[pcm_gf_mul(gf, y, y) ^ y] = y;
	return 0;
}
