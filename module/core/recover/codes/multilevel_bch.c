// SPDX-License-Identifier: GPL-2.0
#include "core/recover/codes/multilevel_bch_layout.h"

enum buffer {
	WANTED,
	FOUND,
	META
};

static u64 *buffer(const struct pcm_line *line, enum buffer which)
{
	const struct pcm_multilevel_bch *bch = line->scheme->state;

	return (u64 *)pcm_scratch(line->io, bch->buffers) + which * bch->words;
}

/* Completes an image whose pattern is in place. */
static void read_meta(const struct pcm_line *line, u64 *image)
{
	u64 *meta = buffer(line, META);

	pcm_line_read_meta(line, meta);
	pcm_bits_copy(image, line->scheme->bits, meta, 0, line->scheme->meta_bits);
}

/* Programs bits @first to @end - 1 of the image, which lie in the metadata. */
static void program_meta(const struct pcm_line *line, const u64 *image, u32 first, u32 end)
{
	u64 *meta = buffer(line, META);

	pcm_line_read_meta(line, meta);
	pcm_bits_copy(meta, first - line->scheme->bits, image, first, end - first);
	pcm_line_program_meta(line, meta);
}

static void extract_pattern(const struct pcm_scheme *scheme, u64 *pattern, const u64 *image)
{
	for (u32 i = 0; i < scheme->words; i++)
		pattern[i] = image[i] & 3 * pcm_pattern_cells(scheme, i);
}

static void shift_image(const struct pcm_scheme *scheme, u64 *image, u32 shift)
{
	const struct pcm_multilevel_bch *bch = scheme->state;

	for (u32 i = 0; shift && i < bch->words; i++)
		image[i] = pcm_symbols_add(scheme->levels, image[i], shift * bch->shifted[i]);
}

static void unshift_image(const struct pcm_scheme *scheme, u64 *image)
{
	const struct pcm_multilevel_bch *bch = scheme->state;

	shift_image(scheme, image,
		    pcm_symbols_negate(scheme->levels, pcm_field(image, bch->shift_bit, 2)));
}

static int bch_read(const struct pcm_line *line, u64 *pattern)
{
	const struct pcm_scheme *scheme = line->scheme;
	const struct pcm_multilevel_bch *bch = scheme->state;
	u64 *image = buffer(line, FOUND);
	int ret = 0;

	pcm_words_copy(image, pattern, scheme->words);
	read_meta(line, image);
	if (bch->drift_code.t)
		ret = pcm_symbol_code_correct(&bch->drift_code, line->io, image);
	if (bch->shifting == PCM_SHIFT_SEPARATE)
		unshift_image(scheme, image);
	if (pcm_symbol_code_correct(&bch->code, line->io, image))
		ret = -EIO;
	if (bch->shifting == PCM_SHIFT_INTEGRATED)
		unshift_image(scheme, image);
	extract_pattern(scheme, pattern, image);
	return ret;
}

/* Leaves what was meant in WANTED, and what the cells took in FOUND. */
static void attempt(const struct pcm_line *line, const u64 *pattern, u32 shift)
{
	const struct pcm_scheme *scheme = line->scheme;
	const struct pcm_multilevel_bch *bch = scheme->state;
	u64 *wanted = buffer(line, WANTED), *found = buffer(line, FOUND);

	memset(wanted, 0, bch->words * sizeof(u64));
	pcm_words_copy(wanted, pattern, scheme->words);
	if (bch->shifting == PCM_SHIFT_INTEGRATED)
		shift_image(scheme, wanted, shift);
	pcm_symbol_code_encode(&bch->code, line->io, wanted);
	if (bch->shifting == PCM_SHIFT_SEPARATE)
		shift_image(scheme, wanted, shift);

	extract_pattern(scheme, found, wanted);
	if (!pcm_line_program(line, found))
		pcm_line_read(line, found);
	program_meta(line, wanted, scheme->bits, bch->drift_bit);
	read_meta(line, found);
}

/* Counts the cells that did not take, from bit @first to @end - 1 of the image. */
static u32 wrong_cells(const struct pcm_line *line, u32 first, u32 end)
{
	const u64 *wanted = buffer(line, WANTED), *found = buffer(line, FOUND);
	u32 wrong = 0;

	for (u32 at = first; at < end; at += 64) {
		u32 width = min(end - at, 64U);

		wrong += hweight64(pcm_symbols_differ(line->scheme->levels,
						      pcm_field(wanted, at, width),
						      pcm_field(found, at, width)));
	}
	return wrong;
}

static bool lost_its_shift(const struct pcm_line *line)
{
	const struct pcm_multilevel_bch *bch = line->scheme->state;

	return bch->shifting == PCM_SHIFT_SEPARATE &&
	       wrong_cells(line, bch->shift_bit, bch->shift_bit + 2);
}

/* The @untried shift that would put right most of the cells now wrong, or PCM_NONE. */
static u32 next_shift(const struct pcm_line *line, u32 shift, u32 untried)
{
	const struct pcm_multilevel_bch *bch = line->scheme->state;
	const u64 *wanted = buffer(line, WANTED), *found = buffer(line, FOUND);
	const u32 levels = line->scheme->levels;
	u32 votes[PCM_MAX_LEVELS] = {}, best = PCM_NONE, bit;

	if (lost_its_shift(line))
		untried &= BIT(pcm_field(found, bch->shift_bit, 2));
	for (u32 i = 0; i < bch->words; i++) {
		u64 offsets = pcm_symbols_subtract(levels, found[i], wanted[i]);

		pcm_for_each_bit(bit, pcm_symbols_differ(levels, offsets, 0) & bch->shifted[i])
			votes[(shift + (offsets >> bit & 3)) % levels]++;
	}
	pcm_for_each_bit(shift, untried)
		if (best == PCM_NONE || votes[shift] > votes[best])
			best = shift;
	return best;
}

/* A write starts from the shift now stored, or a stuck shift cell would force a retry every time. */
static u32 stored_shift(const struct pcm_line *line)
{
	const struct pcm_multilevel_bch *bch = line->scheme->state;
	u64 *meta = buffer(line, META);

	if (!bch->shifting)
		return 0;
	pcm_line_read_meta(line, meta);
	return pcm_field(meta, bch->shift_bit - line->scheme->bits, 2);
}

static int write_codeword(const struct pcm_line *line, const u64 *pattern)
{
	const struct pcm_multilevel_bch *bch = line->scheme->state;
	u32 untried = bch->shifting ? pcm_mask(line->scheme->levels) : 0;
	u32 shift = stored_shift(line);

	for (; shift != PCM_NONE; shift = next_shift(line, shift, untried)) {
		attempt(line, pattern, shift);
		if (wrong_cells(line, 0, 2 * pcm_symbol_code_length(&bch->code)) <= bch->allowed &&
		    !lost_its_shift(line))
			return 0;
		untried &= ~BIT(shift);
	}
	return -EIO;
}

static int write_drift_parity(const struct pcm_line *line)
{
	const struct pcm_multilevel_bch *bch = line->scheme->state;
	const u32 end = 2 * pcm_symbol_code_length(&bch->drift_code);
	u64 *wanted = buffer(line, WANTED), *found = buffer(line, FOUND);

	pcm_words_copy(wanted, found, bch->words);
	pcm_symbol_code_encode(&bch->drift_code, line->io, wanted);
	program_meta(line, wanted, bch->drift_bit, end);
	read_meta(line, found);
	return wrong_cells(line, bch->drift_bit, end) > bch->allowed_in_drift_parity ? -EIO : 0;
}

static int bch_write(const struct pcm_line *line, const u64 *pattern)
{
	const struct pcm_multilevel_bch *bch = line->scheme->state;
	int ret = write_codeword(line, pattern);

	if (bch->drift_code.t && write_drift_parity(line))
		ret = -EIO;
	return ret;
}

static int provide_for_drift(struct pcm_scheme *scheme, struct pcm_text *err)
{
	const struct pcm_drift *drift = &scheme->env->config.drift;
	struct pcm_multilevel_bch *bch = scheme->state;

	bch->allowed = bch->t;
	scheme->corrects_drift = true;
	if (drift->guard == PCM_DRIFT_COMPOSITE) {
		bch->allowed_in_drift_parity = drift->strength / 2;
		return pcm_symbol_code_init(&bch->drift_code, scheme->env, bch->drift_bit / 2,
					    drift->strength, err);
	}
	if (drift->guard == PCM_DRIFT_OFF)
		return 0;
	if (bch->shifting == PCM_SHIFT_SEPARATE)
		return pcm_refuse(err,
				  "the code does not cover the shift cell; use drift=composite");
	if (drift->strength >= bch->t)
		return pcm_refuse(err, "drift=reserved:%u leaves no strength for stuck cells",
				  drift->strength);
	bch->allowed -= drift->strength;
	return 0;
}

static int mark_shifted_cells(struct pcm_scheme *scheme)
{
	struct pcm_multilevel_bch *bch = scheme->state;

	bch->shifted = pcm_env_alloc(scheme->env, bch->words * sizeof(u64));
	if (!bch->shifted)
		return -ENOMEM;
	for (u32 i = 0; i < scheme->words; i++)
		bch->shifted[i] = pcm_pattern_cells(scheme, i);
	for (u32 bit = scheme->bits; bch->shifting && bit <= bch->shift_bit; bit += 2)
		pcm_bit_assign(bch->shifted, bit, true);
	return 0;
}

static int bch_init(struct pcm_scheme *scheme, struct pcm_text *err)
{
	struct pcm_multilevel_bch *bch = scheme->state;
	bool integrated = bch->shifting == PCM_SHIFT_INTEGRATED;
	int ret;

	ret = pcm_bch_limit_init(scheme, bch->limit, integrated, err) ?:
		      pcm_symbol_code_init(&bch->code, scheme->env, scheme->bits / 2 + integrated,
					   bch->t, err);
	if (ret)
		return ret;
	bch->shift_bit = integrated ? scheme->bits : 2 * pcm_symbol_code_length(&bch->code);
	bch->drift_bit = scheme->bits + 2 * (bch->code.parity + !!bch->shifting);
	ret = provide_for_drift(scheme, err);
	if (ret)
		return ret;

	scheme->meta_bits = bch->drift_bit - scheme->bits + 2 * bch->drift_code.parity;
	scheme->tolerance = bch->allowed;
	scheme->tolerates_meta_faults = !bch->drift_code.t && bch->shifting != PCM_SHIFT_SEPARATE;
	/* Under drift, a line that still decodes must be written all the same. */
	scheme->idempotent = !integrated || scheme->env->config.drift.guard;
	bch->words = pcm_words(scheme->bits + scheme->meta_bits);
	bch->buffers = pcm_scratch_reserve(scheme->env, 3 * bch->words * sizeof(u64));
	return mark_shifted_cells(scheme);
}

static const struct pcm_param bch_options[] = {
	{
		.key = "invert",
		.preset = "off",
		.type = &pcm_type_word,
		.offset = offsetof(struct pcm_multilevel_bch, shifting),
		.words = PCM_WORDS("off", "integrated", "separate"),
	},
	PCM_BCH_LIMIT_OPTION(offsetof(struct pcm_multilevel_bch, limit)),
	{}
};

const struct pcm_scheme_ops pcm_multilevel_bch = {
	.kind = {
		.name = "bch",
		.arg = {
			.key = "T",
			.type = &pcm_type_count,
			.offset = offsetof(struct pcm_multilevel_bch, t),
			.min = 1,
			.max = PCM_SYMBOL_CODE_MAX_T,
		},
		.options = bch_options,
		.state_size = sizeof(struct pcm_multilevel_bch),
	},
	.init = bch_init,
	.read = bch_read,
	.write = bch_write,
	.forecast = pcm_multilevel_bch_forecast,
};
