// SPDX-License-Identifier: GPL-2.0
#include "core/encode/traffic.h"

/* Bits to encode in measuring a rate, which is then good to about 0.05%. */
#ifndef PCM_SAMPLE_BITS
#define PCM_SAMPLE_BITS (1U << 22)
#endif
#define WARM_UP_LINES 16

/* The encoder itself is the only model of the encoder. */
int pcm_encoder_measure(struct pcm_encoder *encoder, struct pcm_io *io, u32 flip_rate,
			struct pcm_traffic *traffic)
{
	const struct pcm_scheme *scheme = encoder->scheme;
	u32 lines = PCM_SAMPLE_BITS / encoder->line_bits, body = scheme->data.words;
	/* A two-level cell's lifetime is held in flips, and any other's in wear. */
	const struct pcm_cost wear = { 1, encoder->levels > 2 ? io->env->config.reset_wear : 1 };
	u64 data_wear = 0, flag_wear = 0, random = 0, *data, *pattern, *old;

	data = kvzalloc(3 * scheme->words * sizeof(u64), GFP_NOIO);
	if (!data)
		return -ENOMEM;
	pattern = data + scheme->words;
	old = pattern + scheme->words;

	for (u32 line = 0; line < WARM_UP_LINES + lines; line++) {
		for (u32 i = 0; i < pcm_words(encoder->line_bits); i++)
			data[i] = flip_rate == PCM_RATE_ONE / 2 || !line ?
					  pcm_random(&random) :
					  data[i] ^ pcm_random_bits(&random, flip_rate);
		pcm_words_copy(old, pattern, scheme->words);
		if (encoder->stores_data_as_is)
			pcm_words_copy(pattern, data, scheme->words);
		else
			pcm_line_encode(encoder, io, data, pattern);
		for (u32 i = 0; line >= WARM_UP_LINES && i < scheme->words; i++)
			*(i < body ? &data_wear : &flag_wear) +=
				pcm_symbols_cost(encoder->levels, wear, old[i], pattern[i]);
		cond_resched();
	}
	kvfree(data);
	traffic->data_rate = (data_wear << PCM_RATE_SHIFT) /
			     (lines * encoder->body_bits / encoder->width);
	traffic->flag_rate = 0;
	if (encoder->flag_bits)
		traffic->flag_rate = (flag_wear << PCM_RATE_SHIFT) /
				     (lines * encoder->flag_bits / encoder->width);
	return 0;
}

int pcm_encoder_fast_forward_init(struct pcm_encoder *encoder, struct pcm_io *io, u32 share,
				  struct pcm_fast_forward *ff)
{
	struct pcm_traffic traffic = { encoder->scheme->medium->random_rate, 0, share };

	if (!encoder->stores_data_as_is &&
	    pcm_encoder_measure(encoder, io, PCM_RATE_ONE / 2, &traffic))
		return -ENOMEM;
	return pcm_fast_forward_init(ff, encoder->scheme, &traffic);
}
