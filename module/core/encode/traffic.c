// SPDX-License-Identifier: GPL-2.0
#include "core/encode/traffic.h"

/* Bits to encode in measuring a rate, which is then good to about 0.05%. */
#define SAMPLE_BITS (1U << 22)
#define WARM_UP_LINES 16

/* The encoder itself is the only model of the encoder. */
static int measure(struct pcm_encoder *encoder, struct pcm_io *io, struct pcm_traffic *traffic)
{
	const struct pcm_scheme *scheme = encoder->scheme;
	u32 lines = SAMPLE_BITS / encoder->line_bits, body = scheme->data.words;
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
			data[i] = pcm_random(&random);
		pcm_words_copy(old, pattern, scheme->words);
		pcm_line_encode(encoder, io, data, pattern);
		for (u32 i = 0; line >= WARM_UP_LINES && i < scheme->words; i++)
			*(i < body ? &data_wear : &flag_wear) +=
				pcm_symbols_cost(encoder->levels, wear, old[i], pattern[i]);
		cond_resched();
	}
	kvfree(data);
	traffic->data_rate = (data_wear << PCM_RATE_SHIFT) /
			     (lines * encoder->body_bits / encoder->width);
	if (encoder->flag_bits)
		traffic->flag_rate = (flag_wear << PCM_RATE_SHIFT) /
				     (lines * encoder->flag_bits / encoder->width);
	return 0;
}

int pcm_encoder_fast_forward_init(struct pcm_encoder *encoder, struct pcm_io *io, u32 share,
				  struct pcm_fast_forward *ff)
{
	struct pcm_traffic traffic = { encoder->scheme->medium->random_rate, 0, share };

	if (!encoder->stores_data_as_is && measure(encoder, io, &traffic))
		return -ENOMEM;
	return pcm_fast_forward_init(ff, encoder->scheme, &traffic);
}
