// SPDX-License-Identifier: GPL-2.0
#include "core/common/open_choice.h"
#include "core/encode/encode.h"
#include "core/encode/ternary.h"

static u32 pattern_words(const struct pcm_encoder *encoder)
{
	return pcm_words(encoder->first_flag + encoder->flag_bits);
}

static struct pcm_cost chosen_cost(const struct pcm_kind *kind, const struct pcm_list *cost)
{
	const struct pcm_param *option = pcm_param_find(kind->options, "cost");

	if (!option || option->type != &pcm_type_list || option->offset)
		return (struct pcm_cost){ 1, 1 };
	return (struct pcm_cost){ cost->item[0], cost->item[1] };
}

int pcm_encoder_init(struct pcm_encoder *encoder, struct pcm_env *env, struct pcm_scheme *scheme,
		     struct pcm_text *err)
{
	const struct pcm_choice *choice = &env->config.encode;
	const struct pcm_kind *kind;
	int ret;

	encoder->env = env;
	encoder->scheme = scheme;
	encoder->line_bits = env->config.line;
	encoder->levels = pcm_config_levels(&env->config);
	encoder->width = pcm_symbol_width(encoder->levels);
	encoder->body_bits = pcm_config_line_cells(&env->config) * encoder->width;
	encoder->first_flag = ALIGN(encoder->body_bits, 64);

	ret = pcm_choice_open(choice, env, &kind, &encoder->state, err);
	if (ret)
		return pcm_choice_blame(choice, ret, err);
	encoder->ops = container_of(kind, const struct pcm_encoder_ops, kind);
	encoder->cost = chosen_cost(kind, encoder->state);
	if (encoder->ops->init)
		ret = encoder->ops->init(encoder, err);
	env->allocating_for = NULL;

	encoder->stores_data_as_is = !encoder->flag_bits && encoder->levels != 3;
	if (!encoder->stores_data_as_is) {
		size_t words = PCM_PAGE_BITS / encoder->line_bits * pattern_words(encoder);

		encoder->patterns = pcm_scratch_reserve(env, words * sizeof(u64));
		encoder->packed = pcm_scratch_reserve(env, encoder->first_flag / 8);
	}
	return pcm_choice_blame(choice, ret, err);
}

void pcm_line_encode(const struct pcm_encoder *encoder, struct pcm_io *io, const u64 *data,
		     u64 *pattern)
{
	if (encoder->levels == 3) {
		u64 *packed = encoder->flag_bits ? pcm_scratch(io, encoder->packed) : pattern;

		pcm_ternary_pack(packed, data, encoder->line_bits);
		data = packed;
	}
	if (encoder->flag_bits)
		encoder->ops->encode(encoder, io, data, pattern);
}

static void decode_line(const struct pcm_encoder *encoder, struct pcm_io *io, const u64 *pattern,
			u64 *data)
{
	if (encoder->flag_bits) {
		u64 *plain = encoder->levels == 3 ? pcm_scratch(io, encoder->packed) : data;

		encoder->ops->decode(encoder, io, pattern, plain);
		pattern = plain;
	}
	if (encoder->levels == 3)
		pcm_ternary_unpack(data, pattern, encoder->line_bits);
}

int pcm_page_read(struct pcm_encoder *encoder, struct pcm_io *io, u32 page, u64 *data)
{
	u64 *patterns = pcm_scratch(io, encoder->patterns);
	int ret;

	if (encoder->stores_data_as_is)
		return pcm_patterns_read(encoder->scheme, io, page, data);

	ret = pcm_patterns_read(encoder->scheme, io, page, patterns);
	for (u32 i = 0; i < PCM_PAGE_BITS / encoder->line_bits; i++)
		decode_line(encoder, io, patterns + i * pattern_words(encoder),
			    data + i * pcm_words(encoder->line_bits));
	return ret;
}

int pcm_page_write(struct pcm_encoder *encoder, struct pcm_io *io, u32 page,
		   const struct pcm_write *write)
{
	u32 shift = ilog2(encoder->line_bits / 8);
	u32 first = write->start >> shift, end = ((write->end - 1) >> shift) + 1;
	u64 *patterns = pcm_scratch(io, encoder->patterns);

	/* A page has one time of writing, so every write must repair all that has drifted. */
	if (unlikely(encoder->env->config.drift.guard)) {
		first = 0;
		end = encoder->scheme->lines;
	}
	if (encoder->stores_data_as_is)
		return pcm_patterns_write(encoder->scheme, io, page, write->data, first, end);

	/* Old patterns only steer the choice, so it does no harm if they read wrong. */
	if (encoder->flag_bits)
		pcm_patterns_read(encoder->scheme, io, page, patterns);
	for (u32 i = first; i < end; i++)
		pcm_line_encode(encoder, io, write->data + i * pcm_words(encoder->line_bits),
				patterns + i * pattern_words(encoder));
	return pcm_patterns_write(encoder->scheme, io, page, patterns, first, end);
}
