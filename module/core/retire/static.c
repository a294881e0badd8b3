// SPDX-License-Identifier: GPL-2.0
/* Static sparing is what every operation does by default. */
#include "core/retire/retire.h"

const struct pcm_policy_ops pcm_policy_static = {
	.kind = {
		.name = "static",
		.summary = "Retires a page at its first failed write, and moves on to a free one",
		.guarantee = "No acknowledged write is lost",
		.multilevel = &pcm_policy_static.kind,
		.examples = PCM_WORDS("retire=static"),
	},
};
