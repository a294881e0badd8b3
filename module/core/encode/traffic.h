/* SPDX-License-Identifier: GPL-2.0 */
/* What an encoder tells fast-forward: the wear that random writes cause below it. */
#ifndef PCM_ENCODE_TRAFFIC_H
#define PCM_ENCODE_TRAFFIC_H

#include "core/encode/encode.h"
#include "core/recover/fast_forward.h"

/* Fills in @traffic's rates, for writes that flip each bit with the chance @flip_rate. */
int pcm_encoder_measure(struct pcm_encoder *encoder, struct pcm_io *io, u32 flip_rate,
			struct pcm_traffic *traffic);

/* @share is the part of a line that one write covers, out of PCM_RATE_ONE. */
int pcm_encoder_fast_forward_init(struct pcm_encoder *encoder, struct pcm_io *io, u32 share,
				  struct pcm_fast_forward *ff);

#endif
