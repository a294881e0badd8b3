// SPDX-License-Identifier: GPL-2.0
#include "core/encode/encode.h"

static u32 pattern_words(const struct pcm_encoder *encoder)
{
	return pcm_words(encoder->first_flag + encoder->flag_bits);
}

int pcm_encoder_init(struct pcm_encoder *encoder, struct pcm_env *env, struct pcm_scheme *scheme,
		     struct pcm_text *err)
{
	const struct pcm_choice *choice = &env->config.encode;
	const struct pcm_kind *kind;
	const struct pcm_list *cost;
	int ret;

	encoder->env = env;
	encoder->scheme = scheme;
	encoder->line_bits = env->config.line;
	encoder->levels = 2;
	encoder->width = 1;
	encoder->body_bits = encoder->line_bits;
	encoder->first_flag = ALIGN(encoder->body_bits, 64);

	ret = pcm_choice_open(choice, env, &kind, &encoder->state, err);
	if (ret)
		return pcm_choice_blame(choice, ret, err);
	encoder->ops = container_of(kind, const struct pcm_encoder_ops, kind);
	cost = encoder->state;
	encoder->cost = (struct pcm_cost){ cost->item[0], cost->item[1] };
	if (encoder->ops->init)
		ret = encoder->ops->init(encoder, err);
	if (encoder->flag_bits) {
		size_t words = PCM_PAGE_BITS / encoder->line_bits * pattern_words(encoder);

		encoder->patterns = pcm_scratch_reserve(env, words * sizeof(u64));
	}
	return pcm_choice_blame(choice, ret, err);
}

int pcm_page_read(struct pcm_encoder *encoder, struct pcm_io *io, u32 page, u64 *data)
{
	u64 *patterns = pcm_scratch(io, encoder->patterns);
	int ret;

	if (!encoder->flag_bits)
		return pcm_patterns_read(encoder->scheme, io, page, data);

	ret = pcm_patterns_read(encoder->scheme, io, page, patterns);
	for (u32 i = 0; i < PCM_PAGE_BITS / encoder->line_bits; i++)
		encoder->ops->decode(encoder, io, patterns + i * pattern_words(encoder),
				     data + i * pcm_words(encoder->line_bits));
	return ret;
}

int pcm_page_write(struct pcm_encoder *encoder, struct pcm_io *io, u32 page,
		   const struct pcm_write *write)
{
	u32 shift = ilog2(encoder->line_bits / 8);
	u32 first = write->start >> shift, end = ((write->end - 1) >> shift) + 1;
	u64 *patterns = pcm_scratch(io, encoder->patterns);

	if (!encoder->flag_bits)
		return pcm_patterns_write(encoder->scheme, io, page, write->data, first, end);

	/* Old patterns only steer the choice, so it does no harm if they read wrong. */
	pcm_patterns_read(encoder->scheme, io, page, patterns);
	for (u32 i = first; i < end; i++)
		encoder->ops->encode(encoder, io, write->data + i * pcm_words(encoder->line_bits),
				     patterns + i * pattern_words(encoder));
	return pcm_patterns_write(encoder->scheme, io, page, patterns, first, end);
}
