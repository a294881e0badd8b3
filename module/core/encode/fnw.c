// SPDX-License-Identifier: GPL-2.0
/*
 * Flip-N-Write, with the cost model and the symbol shifts of Maddah's dissertation (2015,
 * sections 3.2.1.2 and 6.2.1). Each group of cells is stored shifted by the level in its
 * flag cell. The last group of a line may be short.
 */
#include "core/encode/fields.h"
#include "core/encode/shift.h"

struct fnw {
	struct pcm_list cost;
	u64 group; /* cells */
};

struct group {
	u32 first, end; /* bits of the line */
	u32 flag; /* bit of the pattern */
};

static bool next_group(const struct pcm_encoder *encoder, struct group *group)
{
	const struct fnw *fnw = encoder->state;

	group->first = group->end;
	group->end = min_t(u32, group->first + fnw->group * encoder->width, encoder->body_bits);
	group->flag = group->first ? group->flag + encoder->width : encoder->first_flag;
	return group->first < group->end;
}

static void copy_shifted(const struct pcm_encoder *encoder, const struct group *group, u64 *dst,
			 const u64 *src, u32 shift)
{
	for (u32 at = group->first; at < group->end; at += 64) {
		u32 bits = min(group->end - at, 64U);

		pcm_field_assign(dst, at, bits,
				 pcm_symbols_add(encoder->levels, pcm_field(src, at, bits),
						 pcm_symbols_all(encoder->levels, shift)));
	}
}

static void encode_by_groups(const struct pcm_encoder *encoder, const u64 *data, u64 *pattern)
{
	struct group group = {};

	while (next_group(encoder, &group)) {
		u32 costs[PCM_MAX_LEVELS] = {}, shift;

		for (u32 at = group.first; at < group.end; at += 64) {
			u32 bits = min(group.end - at, 64U);
			struct pcm_change change = { pcm_field(pattern, at, bits),
						     pcm_field(data, at, bits), pcm_mask(bits) };

			pcm_add_shift_costs(encoder, &change, costs);
		}
		pcm_add_flag_costs(encoder, pcm_field(pattern, group.flag, encoder->width), 0,
				   costs);
		shift = pcm_cheapest_shift(encoder, costs);
		copy_shifted(encoder, &group, pattern, data, shift);
		pcm_field_assign(pattern, group.flag, encoder->width, shift);
	}
}

static void decode_by_groups(const struct pcm_encoder *encoder, const u64 *pattern, u64 *data)
{
	struct group group = {};

	while (next_group(encoder, &group))
		copy_shifted(encoder, &group, data, pattern,
			     pcm_symbols_negate(encoder->levels,
						pcm_field(pattern, group.flag, encoder->width)));
}

/* Returns the new flags of one word, which were the lowest of @flags. */
static __always_inline u64 encode_word(u64 word, u64 *cells, u64 flags, u32 width)
{
	u64 invert = pcm_fields_to_invert(*cells ^ word,
					  pcm_flags_spread(flags & pcm_mask(64 / width), width),
					  width);

	*cells = word ^ invert * pcm_mask(width);
	return pcm_flags_gather(invert, width);
}

/* A word of flags serves @width words. */
static __always_inline void encode_by_words(const struct pcm_encoder *encoder, const u64 *data,
					    u64 *pattern, u32 width)
{
	const u32 words = encoder->body_bits / 64, count = 64 / width;
	u64 *flags = pattern + words;

	for (u32 first = 0; first < words; first += width, flags++) {
		unsigned long i = min(words - first, width);
		u64 old = *flags, new = 0;

		while (i--)
			new = new << count | encode_word(data[first + i], &pattern[first + i],
							 old >> i * count, width);
		*flags = new;
	}
}

static __always_inline void decode_by_words(const struct pcm_encoder *encoder, const u64 *pattern,
					    u64 *data, u32 width)
{
	const u32 words = encoder->body_bits / 64, count = 64 / width;

	for (u32 i = 0; i < words; i++) {
		u64 flags = pattern[words + i / width] >> i % width * count & pcm_mask(count);

		data[i] = pattern[i] ^ pcm_flags_spread(flags, width) * pcm_mask(width);
	}
}

/* The size of a group, if the shortcut by words may serve. */
static u64 shortcut_width(const struct pcm_encoder *encoder)
{
	return pcm_flips_cost_alike(encoder) ? ((const struct fnw *)encoder->state)->group : 0;
}

static void fnw_encode(const struct pcm_encoder *encoder, struct pcm_io *io, const u64 *data,
		       u64 *pattern)
{
	u64 width = shortcut_width(encoder);

	if (width == 8)
		encode_by_words(encoder, data, pattern, 8);
	else if (width == 16)
		encode_by_words(encoder, data, pattern, 16);
	else if (width == 32)
		encode_by_words(encoder, data, pattern, 32);
	else if (width == 64)
		encode_by_words(encoder, data, pattern, 64);
	else
		encode_by_groups(encoder, data, pattern);
}

static void fnw_decode(const struct pcm_encoder *encoder, struct pcm_io *io, const u64 *pattern,
		       u64 *data)
{
	u64 width = shortcut_width(encoder);

	if (width == 8)
		decode_by_words(encoder, pattern, data, 8);
	else if (width == 16)
		decode_by_words(encoder, pattern, data, 16);
	else if (width == 32)
		decode_by_words(encoder, pattern, data, 32);
	else if (width == 64)
		decode_by_words(encoder, pattern, data, 64);
	else
		decode_by_groups(encoder, pattern, data);
}

static int fnw_init(struct pcm_encoder *encoder, struct pcm_text *err)
{
	const struct fnw *fnw = encoder->state;
	u32 cells = encoder->body_bits / encoder->width;

	if (fnw->group > cells)
		return pcm_refuse(err, "a group of %llu is more than the %u cells of line=%u",
				  fnw->group, cells, encoder->line_bits);
	encoder->flag_bits = DIV_ROUND_UP(cells, fnw->group) * encoder->width;
	return 0;
}

const struct pcm_encoder_ops pcm_encoder_fnw = {
	.kind = {
		.name = "fnw",
		.summary = "Flip-N-Write: each group of cells is inverted or shifted if that is cheaper",
		.guarantee = "At equal costs, at most half of a group and its flag flip (cell=slc)",
		.arg = {
			.key = "BITS",
			.help = "Cells that share a flag",
			.type = &pcm_type_count,
			.offset = offsetof(struct fnw, group),
			.min = 2,
			.max = PCM_PAGE_BITS,
		},
		.options = (const struct pcm_param[]){ PCM_COST_OPTION, {} },
		.state_size = sizeof(struct fnw),
		.multilevel = &pcm_encoder_fnw.kind,
		.examples = PCM_WORDS("encode=fnw:32", "encode=fnw:100,cost=1:3 reset_wear=3",
				      "encode=fnw:16,cost=1:2 cell=4lc reset_wear=2"),
	},
	.init = fnw_init,
	.encode = fnw_encode,
	.decode = fnw_decode,
};
