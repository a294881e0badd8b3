// SPDX-License-Identifier: GPL-2.0
/*
 * BCH codes, with data inversion (Maddah's dissertation, section 4.1).
 *
 * A line's metadata is its parity bits and then, with inversion, a polarity cell. A write
 * that leaves more than T cells wrong goes out again inverted, which rights them. An
 * integrated polarity cell is the last bit of the message, and the parity is that of the
 * inverted message. A separate one is outside the codeword, all of which is inverted.
 */
#include "core/recover/codes/bch_code.h"
#include "core/recover/codes/bch_limit.h"
#include "core/recover/forecast.h"
#include "core/recover/multilevel.h"

enum inversion {
	INVERT_OFF,
	INVERT_INTEGRATED,
	INVERT_SEPARATE
};

struct bch {
	u64 t;
	u64 invert, limit;
	struct pcm_bch_code code;
	u64 inverts[PCM_BCH_MAX_WORDS + 1]; /* the metadata cells that inversion changes */
	size_t buffers;
};

struct bch_buffers {
	u64 *meta, *found_meta, *inverse, *found;
	u16 *work;
};

static struct bch_buffers buffers_of(const struct pcm_line *line)
{
	const struct pcm_scheme *scheme = line->scheme;
	const struct bch *bch = scheme->state;
	u64 *meta = pcm_scratch(line->io, bch->buffers), *cells = meta + 2 * scheme->meta.words;

	return (struct bch_buffers){ meta, meta + scheme->meta.words, cells, cells + scheme->words,
				     (u16 *)(cells + 2 * scheme->words) };
}

static u32 polarity_bit(const struct bch *bch)
{
	return bch->code.parity_bits;
}

/* How many errors a wrong polarity cell is worth. */
static u32 polarity_weight(const struct bch *bch)
{
	return bch->invert == INVERT_SEPARATE ? bch->t + 1 : 1;
}

static void invert_pattern(const struct pcm_scheme *scheme, u64 *inverse, const u64 *pattern)
{
	for (u32 i = 0; i < scheme->words; i++)
		inverse[i] = pattern[i] ^ pcm_mask(scheme->bits - 64 * i);
}

static void invert_meta(const struct pcm_scheme *scheme, u64 *meta)
{
	const struct bch *bch = scheme->state;

	for (u32 i = 0; i < scheme->meta.words; i++)
		meta[i] ^= bch->inverts[i];
}

static int bch_read(const struct pcm_line *line, u64 *pattern)
{
	const struct pcm_scheme *scheme = line->scheme;
	const struct bch *bch = scheme->state;
	const struct pcm_bch_code *code = &bch->code;
	struct bch_buffers buf = buffers_of(line);
	int errors;

	pcm_line_read_meta(line, buf.found_meta);
	if (bch->invert && pcm_bit(buf.found_meta, polarity_bit(bch))) {
		invert_pattern(scheme, pattern, pattern);
		invert_meta(scheme, buf.found_meta);
	}
	pcm_bch_parity(code, pattern, scheme->words, buf.meta);
	for (u32 i = 0; i < code->parity_words; i++)
		buf.meta[i] ^= buf.found_meta[i];

	errors = pcm_bch_locate(code, buf.meta, buf.work);
	for (int i = 0; i < errors; i++) {
		if (buf.work[i] == code->parity_bits + scheme->bits)
			invert_pattern(scheme, pattern, pattern);
		else if (buf.work[i] >= code->parity_bits)
			pcm_bit_flip(pattern, buf.work[i] - code->parity_bits);
	}
	return min(errors, 0);
}

static u32 distance(const u64 *a, const u64 *b, u32 words)
{
	u32 bits = 0;

	for (u32 i = 0; i < words; i++)
		bits += a[i] != b[i] ? hweight64(a[i] ^ b[i]) : 0;
	return bits;
}

/* Whether the line is near enough to @cells and ->meta to decode as them. */
static bool holds(const struct pcm_line *line, const struct bch_buffers *buf, const u64 *cells)
{
	const struct pcm_scheme *scheme = line->scheme;
	const struct bch *bch = scheme->state;
	u32 errors, polarity = polarity_bit(bch);

	pcm_line_read_meta(line, buf->found_meta);
	errors = distance(buf->found_meta, buf->meta, scheme->meta.words);
	if (bch->invert && pcm_bit(buf->found_meta, polarity) != pcm_bit(buf->meta, polarity))
		errors += polarity_weight(bch) - 1;
	if (errors > bch->t)
		return false;
	pcm_line_read(line, buf->found);
	return errors + distance(buf->found, cells, scheme->words) <= bch->t;
}

/* A separate polarity cell goes first: if it is stuck, the rest would wear for nothing. */
static bool store_polarity(const struct pcm_line *line, const struct bch_buffers *buf)
{
	u32 polarity = polarity_bit(line->scheme->state);

	pcm_line_read_meta(line, buf->found_meta);
	if (pcm_bit(buf->found_meta, polarity) == pcm_bit(buf->meta, polarity))
		return true;
	pcm_bit_flip(buf->found_meta, polarity);
	return pcm_line_program_meta(line, buf->found_meta);
}

static bool store(const struct pcm_line *line, const struct bch_buffers *buf, const u64 *cells)
{
	const struct bch *bch = line->scheme->state;
	bool verified;

	if (bch->invert == INVERT_SEPARATE && !store_polarity(line, buf))
		return false;
	verified = pcm_line_program(line, cells);
	verified &= pcm_line_program_meta(line, buf->meta);
	return verified || holds(line, buf, cells);
}

static int bch_write(const struct pcm_line *line, const u64 *pattern)
{
	const struct pcm_scheme *scheme = line->scheme;
	const struct bch *bch = scheme->state;
	struct bch_buffers buf = buffers_of(line);

	buf.meta[scheme->meta.words - 1] = 0;
	pcm_bch_parity(&bch->code, pattern, scheme->words, buf.meta);
	if (!bch->invert)
		return store(line, &buf, pattern) ? 0 : -EIO;

	/* The plain try would wear a line that already holds this pattern inverted. */
	invert_pattern(scheme, buf.inverse, pattern);
	invert_meta(scheme, buf.meta);
	if (holds(line, &buf, buf.inverse))
		return 0;
	invert_meta(scheme, buf.meta);
	if (store(line, &buf, pattern))
		return 0;
	invert_meta(scheme, buf.meta);
	return store(line, &buf, buf.inverse) ? 0 : -EIO;
}

/* That at least @wrong of @faults stuck cells disagree with random data. */
static u64 chance_of_wrong(int wrong, u32 faults)
{
	return wrong <= 0 ? PCM_CERTAIN : pcm_chance_over(wrong - 1, faults, PCM_CERTAIN / 2);
}

static u64 chance_between(int least, int most, u32 faults)
{
	u64 from = chance_of_wrong(least, faults), beyond = chance_of_wrong(most + 1, faults);

	return from > beyond ? from - beyond : 0;
}

/*
 * Inversion swaps right and wrong for @swapped faults, and leaves @kept as they are. @room
 * is how many errors the plain and the inverted try can take.
 */
static u64 chance_both_fail(u32 swapped, u32 kept, const int *room)
{
	u64 chance = 0;

	for (int wrong = 0; wrong <= (int)kept; wrong++) {
		int least = room[0] + 1 - wrong, most = swapped - (room[1] + 1 - wrong);

		if (least <= most)
			chance += pcm_chance_both(chance_between(wrong, wrong, kept),
						  chance_between(least, most, swapped));
	}
	return min(chance, PCM_CERTAIN);
}

/* @stuck is a mask over the metadata, and @faults counts it and the pattern's. */
static void forecast_inversion(struct pcm_forecast *forecast, u64 *stuck, u32 faults)
{
	const struct pcm_scheme *scheme = forecast->line->scheme;
	const struct bch *bch = scheme->state;
	u32 polarity = polarity_bit(bch), kept = 0, retries;
	u64 *meta = buffers_of(forecast->line).meta;
	int room[2] = { bch->t, bch->t };

	if (pcm_bit(stuck, polarity)) {
		pcm_line_read_meta(forecast->line, meta);
		room[!pcm_bit(meta, polarity)] -= polarity_weight(bch);
		faults--;
	}
	for (u32 i = 0; i < scheme->meta.words; i++)
		kept += hweight64(stuck[i] & ~bch->inverts[i]);
	forecast->failure = chance_both_fail(faults - kept, kept, room);

	/* A retry flips every cell, and the next write flips back those that it does not change. */
	retries = pcm_chance_both(chance_of_wrong(room[0] + 1, faults), PCM_RATE_ONE);
	if (!retries || (bch->invert == INVERT_SEPARATE && pcm_bit(stuck, polarity)))
		return;
	pcm_forecast_load_run(forecast, PCM_PART_PATTERN, 0, scheme->bits,
			      2 * pcm_flips_in(retries, PCM_RATE_ONE - forecast->rate));
	pcm_words_copy(pcm_forecast_load(forecast, PCM_PART_META, retries), bch->inverts,
		       scheme->meta.words);
	pcm_forecast_load_run(forecast, PCM_PART_META, polarity, 1, retries);
}

static void bch_forecast(struct pcm_forecast *forecast)
{
	const struct bch *bch = forecast->line->scheme->state;
	u64 *stuck = buffers_of(forecast->line).found_meta;
	u32 faults = forecast->faults + pcm_line_faults(forecast->line, PCM_PART_META, stuck);
	u32 in_message = forecast->faults + (bch->limit && pcm_bit(stuck, polarity_bit(bch)));

	/* However little of the line changes, its parity is drawn anew. */
	pcm_forecast_load_run(forecast, PCM_PART_META, 0, bch->code.parity_bits,
			      forecast->random_rate);
	if (bch->invert)
		forecast_inversion(forecast, stuck, faults);
	else
		forecast->failure = chance_of_wrong(bch->t + 1, faults);
	if (pcm_bch_past_limit(forecast->line->scheme, bch->t, in_message, faults - in_message))
		forecast->failure = PCM_CERTAIN;
}

/* The code is linear, so inverting any message changes its parity by that of all ones. */
static void find_inverts(struct bch *bch)
{
	const struct pcm_bch_code *code = &bch->code;

	for (u32 bit = 0; bch->invert == INVERT_INTEGRATED && bit < code->message_bits; bit++) {
		pcm_bch_advance(code, bch->inverts);
		for (u32 i = 0; i < code->parity_words; i++)
			bch->inverts[i] ^= code->generator[i];
	}
	if (bch->invert == INVERT_SEPARATE)
		pcm_bits_set(bch->inverts, 0, code->parity_bits);
	pcm_bit_assign(bch->inverts, polarity_bit(bch), true);
}

static int bch_init(struct pcm_scheme *scheme, struct pcm_text *err)
{
	struct bch *bch = scheme->state;
	size_t words;
	int ret;

	ret = pcm_bch_limit_init(scheme, bch->limit, bch->invert == INVERT_INTEGRATED, err) ?:
		      pcm_bch_code_init(&bch->code, scheme->env,
					scheme->bits + (bch->invert == INVERT_INTEGRATED), bch->t,
					err);
	if (ret)
		return ret;
	if (bch->invert)
		find_inverts(bch);
	scheme->meta_bits = bch->code.parity_bits + !!bch->invert;
	scheme->tolerance = bch->invert == INVERT_SEPARATE ? 2 * bch->t + 1 : bch->t;
	scheme->tolerates_meta_faults = bch->invert != INVERT_SEPARATE;
	scheme->idempotent = true;

	words = 2 * pcm_words(scheme->meta_bits) + 2 * scheme->words;
	bch->buffers = pcm_scratch_reserve(scheme->env,
					   words * sizeof(u64) + pcm_bch_work_size(&bch->code));
	return 0;
}

static const struct pcm_param bch_options[] = {
	{
		.key = "invert",
		.help = "Retry a failed write inverted, with the polarity cell in or beside the codeword",
		.preset = "off",
		.type = &pcm_type_word,
		.offset = offsetof(struct bch, invert),
		.words = PCM_WORDS("off", "integrated", "separate"),
	},
	PCM_BCH_LIMIT_OPTION(offsetof(struct bch, limit)),
	{}
};

const struct pcm_scheme_ops pcm_scheme_bch = {
	.kind = {
		.name = "bch",
		.summary = "A BCH code that corrects T wrong cells, stuck or not",
		.guarantee = "T faults per line; 2T+1 with invert=separate",
		.arg = {
			.key = "T",
			.help = "Errors corrected per line",
			.type = &pcm_type_count,
			.offset = offsetof(struct bch, t),
			.min = 1,
			.max = PCM_BCH_MAX_T,
		},
		.options = bch_options,
		.state_size = sizeof(struct bch),
		.multilevel = &pcm_multilevel_bch.kind,
		.examples = PCM_WORDS("scheme=bch:6", "scheme=bch:6,invert=integrated",
				      "scheme=bch:20,invert=separate line=32768",
				      "scheme=bch:6,invert=separate cell=3lc",
				      "scheme=bch:4,invert=integrated cell=4lc drift=composite:2"),
	},
	.init = bch_init,
	.read = bch_read,
	.write = bch_write,
	.forecast = bch_forecast,
};
