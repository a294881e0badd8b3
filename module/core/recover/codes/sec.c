// SPDX-License-Identifier: GPL-2.0
/*
 * The (71,64) Hamming code of DRAM, on each word of the pattern, with a verifying read
 * (Schechter et al., ISCA 2010, section 5.1). An encoder's flags are words like any other.
 */
#include "core/recover/forecast.h"

#define CHECK_BITS 7

struct sec {
	u64 covers[CHECK_BITS]; /* the data bits that each check bit sums */
	u8 bit_after[1 << CHECK_BITS]; /* for each syndrome, 1 + the data bit that it blames */
	size_t buffers; /* a pattern, then metadata */
};

static u32 checks_of(const struct sec *sec, u64 word)
{
	u32 checks = 0;

	for (u32 i = 0; i < CHECK_BITS; i++)
		checks |= (hweight64(word & sec->covers[i]) & 1) << i;
	return checks;
}

static u64 *meta_buffer(const struct pcm_line *line)
{
	const struct sec *sec = line->scheme->state;

	return (u64 *)pcm_scratch(line->io, sec->buffers) + line->scheme->words;
}

static int sec_read(const struct pcm_line *line, u64 *pattern)
{
	const struct pcm_scheme *scheme = line->scheme;
	const struct sec *sec = scheme->state;
	u64 *meta = meta_buffer(line);
	int ret = 0;

	pcm_line_read_meta(line, meta);
	for (u32 i = 0; i < scheme->words; i++) {
		u32 syndrome = checks_of(sec, pattern[i]) ^
			       pcm_field(meta, i * CHECK_BITS, CHECK_BITS);
		u32 bit = i * 64 + sec->bit_after[syndrome] - 1;

		if (sec->bit_after[syndrome] && bit < scheme->bits)
			pcm_bit_flip(pattern, bit);
		else if (syndrome & (syndrome - 1))
			ret = -EIO;
	}
	return ret;
}

static int sec_write(const struct pcm_line *line, const u64 *pattern)
{
	const struct pcm_scheme *scheme = line->scheme;
	const struct sec *sec = scheme->state;
	u64 *stored = pcm_scratch(line->io, sec->buffers), *meta = meta_buffer(line);
	bool verified = pcm_line_program(line, pattern);

	meta[scheme->meta.words - 1] = 0;
	for (u32 i = 0; i < scheme->words; i++)
		pcm_field_assign(meta, i * CHECK_BITS, CHECK_BITS, checks_of(sec, pattern[i]));
	if (pcm_line_program_meta(line, meta) && verified)
		return 0;
	if (pcm_line_decode(line, stored) || !pcm_words_equal(stored, pattern, scheme->words))
		return -EIO;
	return 0;
}

static void sec_forecast(struct pcm_forecast *forecast)
{
	const struct pcm_scheme *scheme = forecast->line->scheme;
	u32 touched = max(forecast->share, PCM_RATE_ONE / scheme->data.words);
	u64 *stuck_meta = meta_buffer(forecast->line);

	/* However little of a word a write changes, its check bits change at random. */
	pcm_forecast_load_run(forecast, PCM_PART_META, 0, scheme->meta_bits,
			      pcm_flips_in(forecast->random_rate, touched));
	pcm_line_faults(forecast->line, PCM_PART_META, stuck_meta);
	for (u32 i = 0; i < scheme->words; i++) {
		u32 faults = hweight64(forecast->stuck[i]) +
			     hweight64(pcm_field(stuck_meta, i * CHECK_BITS, CHECK_BITS));

		if (faults > 1)
			forecast->failure =
				pcm_chance_either(forecast->failure,
						  pcm_chance_over(1, faults, PCM_CERTAIN / 2));
	}
}

static void add_column(struct sec *sec, u32 bit, u32 syndrome)
{
	u32 check;

	sec->bit_after[syndrome] = bit + 1;
	pcm_for_each_bit(check, syndrome)
		sec->covers[check] |= BIT_ULL(bit);
}

static int sec_init(struct pcm_scheme *scheme, struct pcm_text *err)
{
	struct sec *sec = scheme->state;

	/* Neighbours get opposite columns, so every byte feeds every check bit, as in the paper. */
	for (u32 bit = 0, syndrome = 0; bit < 64; syndrome++) {
		if (hweight64((u64)syndrome) != 3)
			continue;
		add_column(sec, bit++, syndrome);
		add_column(sec, bit++, syndrome ^ pcm_mask(CHECK_BITS));
	}
	scheme->meta_bits = scheme->words * CHECK_BITS;
	scheme->tolerance = 1;
	scheme->tolerates_meta_faults = true;
	scheme->idempotent = true;
	sec->buffers =
		pcm_scratch_reserve(scheme->env,
				    (scheme->words + pcm_words(scheme->meta_bits)) * sizeof(u64));
	return 0;
}

const struct pcm_scheme_ops pcm_scheme_sec = {
	.kind = {
		.name = "sec",
		.summary = "The (71,64) Hamming code of DRAM, on each 64-bit word",
		.guarantee = "1 fault per word",
		.state_size = sizeof(struct sec),
		.examples = PCM_WORDS("scheme=sec"),
	},
	.init = sec_init,
	.read = sec_read,
	.write = sec_write,
	.forecast = sec_forecast,
};
