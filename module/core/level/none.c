// SPDX-License-Identifier: GPL-2.0
#include "core/level/level.h"

static u32 identity_map(const struct pcm_leveller *leveller, u32 page)
{
	return page;
}

const struct pcm_leveller_ops pcm_leveller_none = {
	.kind = {
		.name = "none",
		.summary = "No wear levelling",
		.guarantee = "With no faults, logical page i is physical page i",
		.examples = PCM_WORDS("level=none"),
	},
	.map = identity_map,
	.unmap = identity_map,
};
