// SPDX-License-Identifier: GPL-2.0
/*
 * Additive masking, with a partitioned linear code (Heegard, IEEE Trans. Inf. Theory, 1983).
 *
 * A line stores its pattern xor A*d, and its metadata is d. Each known stuck cell is one
 * linear equation in d, and a stuck cell of d is an unknown that cannot change. The line
 * takes any data for as long as the equations are independent.
 *
 * Row i of A is the parity of message bit i in the strongest BCH code that fits, so that
 * any 2t faults are independent. Columns that are left over are random.
 */
#include "core/base/random.h"
#include "core/recover/cache_forecast.h"
#include "core/recover/codes/bch_code.h"

#define MAX_BITS 512
#define MAX_WORDS pcm_words(MAX_BITS)

struct mask {
	u64 bits;
	u32 words; /* of d */
	struct pcm_fail_cache cache;
	u64 *rows, *columns; /* of A */
	size_t cells, equations;
};

/* Equations in echelon form. Each is filed under its lowest unknown, its pivot. */
struct system {
	u64 *equations;
	u64 pivots[MAX_WORDS], sums[MAX_WORDS];
	u32 words;
};

static void add_product(const struct pcm_scheme *scheme, u64 *cells, const u64 *d)
{
	const struct mask *mask = scheme->state;
	u32 bit;

	for (u32 i = 0; i < mask->words; i++)
		pcm_for_each_bit(bit, d[i])
			pcm_words_xor(cells, mask->columns + (i * 64 + bit) * scheme->words,
				      scheme->words);
}

static int mask_read(const struct pcm_line *line, u64 *pattern)
{
	u64 d[MAX_WORDS];

	pcm_line_read_meta(line, d);
	add_product(line->scheme, pattern, d);
	return 0;
}

/* Returns false if it contradicts the others. */
static bool add_equation(struct system *system, u64 *row, bool sum)
{
	u32 words = system->words;

	for (u32 i = 0; i < words; i++) {
		while (row[i]) {
			u32 pivot = i * 64 + __ffs64(row[i]);
			u64 *filed = system->equations + pivot * words;

			if (!pcm_bit(system->pivots, pivot)) {
				pcm_words_copy(filed, row, words);
				pcm_bit_flip(system->pivots, pivot);
				pcm_bit_assign(system->sums, pivot, sum);
				return true;
			}
			pcm_words_xor(row, filed, words);
			sum ^= pcm_bit(system->sums, pivot);
		}
	}
	return !sum;
}

/* Asks for a change to d, outside @fixed, that flips just the @wrong ones of the @stuck cells. */
static bool eliminate(const struct pcm_line *line, struct system *system, const u64 *stuck,
		      const u64 *wrong, const u64 *fixed)
{
	const struct mask *mask = line->scheme->state;
	u64 row[MAX_WORDS];
	u32 bit;

	*system = (struct system){ pcm_scratch(line->io, mask->equations), .words = mask->words };
	for (u32 word = 0; word < line->scheme->words; word++) {
		pcm_for_each_bit(bit, stuck[word]) {
			u32 cell = word * 64 + bit;

			for (u32 i = 0; i < mask->words; i++)
				row[i] = mask->rows[cell * mask->words + i] & ~fixed[i];
			if (!add_equation(system, row, wrong && pcm_bit(wrong, cell)))
				return false;
		}
	}
	return true;
}

/* Only pivots change, so the other cells of d stay fresh until they are needed. */
static void substitute(const struct system *system, u64 *change)
{
	memset(change, 0, system->words * sizeof(u64));
	for (u32 word = system->words; word--;) {
		for (u64 left = system->pivots[word]; left; left ^= BIT_ULL(fls64(left) - 1)) {
			u32 pivot = word * 64 + fls64(left) - 1;
			u64 sum = pcm_bit(system->sums, pivot);

			for (u32 i = word; i < system->words; i++)
				sum ^= system->equations[pivot * system->words + i] & change[i];
			pcm_bit_assign(change, pivot, hweight64(sum) & 1);
		}
	}
}

/* Keeps @d if it fits the known faults. Fills @cells with what to store beside it. */
static bool plan(const struct pcm_line *line, const struct pcm_known *known, const u64 *pattern,
		 u64 *d, u64 *cells)
{
	const struct pcm_scheme *scheme = line->scheme;
	u64 *wrong = cells + scheme->words, change[MAX_WORDS];
	struct system system;

	pcm_words_copy(cells, pattern, scheme->words);
	add_product(scheme, cells, d);
	if (!known->faults)
		return true;
	for (u32 i = 0; i < scheme->words; i++)
		wrong[i] = (cells[i] ^ known->value[i]) & known->stuck[i];
	if (pcm_words_zero(wrong, scheme->words))
		return true;
	if (!eliminate(line, &system, known->stuck, wrong, known->meta_stuck))
		return false;
	substitute(&system, change);
	pcm_words_xor(d, change, system.words);
	add_product(scheme, cells, change);
	return true;
}

static int mask_write(const struct pcm_line *line, const u64 *pattern)
{
	struct mask *mask = line->scheme->state;
	u64 *cells = pcm_scratch(line->io, mask->cells), d[MAX_WORDS];
	struct pcm_known known;

	pcm_fail_cache_recall(&mask->cache, line, &known);
	do {
		pcm_line_read_meta(line, d);
		if (!plan(line, &known, pattern, d, cells))
			return -EIO;
	} while (!pcm_fail_cache_program_meta(&mask->cache, line, &known, d) ||
		 !pcm_fail_cache_program(&mask->cache, line, &known, cells));
	return 0;
}

static void mask_forecast(struct pcm_forecast *forecast)
{
	const struct pcm_line *line = forecast->line;
	u64 fixed[MAX_WORDS], kept = PCM_CERTAIN;
	struct system system;
	u32 rank, changes, retries;

	forecast->retry_rate = forecast->random_rate;
	if (!forecast->faults)
		return;
	pcm_line_faults(line, PCM_PART_META, fixed);
	eliminate(line, &system, forecast->stuck, NULL, fixed);
	rank = pcm_words_weight(system.pivots, system.words);
	/* Each dependent equation holds by luck for half of all data. */
	forecast->failure = PCM_CERTAIN - pcm_chance_of_heads(forecast->faults - rank);
	if (!rank)
		return;

	/* A change to d is any nonzero set of pivots, and gives the whole line new random values. */
	for (u32 i = 0; i < rank; i++)
		kept = pcm_flips_in(kept, PCM_RATE_ONE - forecast->rate);
	changes = pcm_chance_both(PCM_CERTAIN - kept, PCM_RATE_ONE);
	/* Faults that the cache has lost cause no change at first, but one in each retry. */
	changes -= pcm_flips_in(changes, pcm_forecast_misses(forecast));
	retries = pcm_flips_in(pcm_forecast_retries(forecast), forecast->random_rate);
	pcm_forecast_load_run(forecast, PCM_PART_PATTERN, 0, line->scheme->bits,
			      retries + pcm_flips_in(changes, forecast->random_rate -
								      min(forecast->rate,
									  forecast->random_rate)));
	changes = mul_u64_u64_div_u64(changes, PCM_CERTAIN,
				      PCM_CERTAIN - pcm_chance_of_heads(rank));
	pcm_words_copy(pcm_forecast_load(forecast, PCM_PART_META,
					 retries + pcm_flips_in(changes, forecast->random_rate)),
		       system.pivots, system.words);
}

static void fill_matrix(const struct pcm_scheme *scheme, const struct pcm_bch_code *code)
{
	const struct mask *mask = scheme->state;
	u64 parity[MAX_WORDS] = {}, random = 0; /* the matrix is the same on every chip */

	pcm_words_copy(parity, code->generator, code->parity_words);
	for (u32 cell = 0; cell < scheme->bits; cell++) {
		u64 *row = mask->rows + cell * mask->words;

		pcm_words_copy(row, parity, mask->words);
		do {
			for (u32 bit = code->parity_bits; bit < mask->bits; bit++)
				pcm_bit_assign(row, bit, pcm_random(&random) & 1);
		} while (pcm_words_zero(row, mask->words));
		for (u32 bit = 0; bit < mask->bits; bit++)
			pcm_bit_assign(mask->columns + bit * scheme->words, cell,
				       pcm_bit(row, bit));
		if (code->t)
			pcm_bch_advance(code, parity);
		cond_resched();
	}
}

static int mask_init(struct pcm_scheme *scheme, struct pcm_text *err)
{
	struct mask *mask = scheme->state;
	struct pcm_env *env = scheme->env;
	u32 t = mask->bits / order_base_2(scheme->bits + mask->bits + 1);
	struct pcm_bch_code code = {};
	int ret;

	ret = t ? pcm_bch_code_init(&code, env, scheme->bits, t, err) : 0;
	if (ret)
		return ret;
	mask->words = pcm_words(mask->bits);
	mask->rows = pcm_env_alloc(env, scheme->bits * mask->words * sizeof(u64));
	mask->columns = pcm_env_alloc(env, mask->bits * scheme->words * sizeof(u64));
	if (!mask->rows || !mask->columns)
		return -ENOMEM;
	fill_matrix(scheme, &code);
	mask->cells = pcm_scratch_reserve(env, 2 * scheme->words * sizeof(u64));
	mask->equations = pcm_scratch_reserve(env, mask->bits * mask->words * sizeof(u64));

	scheme->meta_bits = mask->bits;
	scheme->tolerance = max(2 * t, 1U);
	scheme->tolerates_meta_faults = true;
	scheme->blank_reads_plain = true;
	scheme->blank_writes_plain = true;
	scheme->idempotent = true;
	return pcm_fail_cache_init(&mask->cache, scheme, err);
}

static void mask_exit(struct pcm_scheme *scheme)
{
	struct mask *mask = scheme->state;

	pcm_fail_cache_exit(&mask->cache, scheme);
}

static const struct pcm_param mask_options[] = { PCM_FAIL_CACHE_OPTION(struct mask, cache, "ideal"),
						 {} };

const struct pcm_scheme_ops pcm_scheme_mask = {
	.kind = {
		.name = "mask",
		.summary = "Additive masking: BITS cells choose a mask that agrees with the stuck cells",
		.guarantee = "2 faults per log2(line + BITS) bits; about BITS - 2 on average",
		.arg = {
			.key = "BITS",
			.help = "Metadata cells per line",
			.type = &pcm_type_count,
			.offset = offsetof(struct mask, bits),
			.min = 1,
			.max = MAX_BITS,
		},
		.options = mask_options,
		.state_size = sizeof(struct mask),
		.examples = PCM_WORDS("scheme=mask:64", "scheme=mask:72 line=8192"),
	},
	.init = mask_init,
	.exit = mask_exit,
	.read = mask_read,
	.write = mask_write,
	.forecast = mask_forecast,
};
