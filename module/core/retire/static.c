// SPDX-License-Identifier: GPL-2.0
#include "core/retire/retire.h"

const struct pcm_policy_ops pcm_policy_static = {
	.kind = {
		.name = "static",
		.summary = "Retires a page at its first failed write, and moves on to a free one",
		.guarantee = "No acknowledged write is lost",
		.multilevel = &pcm_policy_static.kind,
		.examples = PCM_WORDS("retire=static"),
	},
	.passes_through = true,
	.only_spares = true,
	.read = pcm_sparing_read,
	.write = pcm_default_write,
	.release = pcm_sparing_release,
};
