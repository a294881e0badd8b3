// SPDX-License-Identifier: GPL-2.0
/* Differential write alone. The medium always skips cells that hold the wanted value. */
#include "core/encode/encode.h"

const struct pcm_encoder_ops pcm_encoder_dw = {
	.kind = {
		.name = "dw",
		.summary = "Differential write: data is stored as it is",
		.guarantee = "Only cells whose value changes are worn",
		.options = (const struct pcm_param[]){ PCM_COST_OPTION, {} },
		.state_size = sizeof(struct pcm_list),
		.multilevel = &pcm_encoder_dw.kind,
		.examples = PCM_WORDS("encode=dw"),
	},
};
